import { basename, dirname, join } from "node:path";
import { InputError } from "../../base/input-error.js";
import { readClusterValues } from "../../formats/simpoint-files.js";

export interface Point {
  cluster: number;
  weight: number;
}

/** What SimPoint chose. */
export interface Plan {
  weightsPath: string;
  /** In the order of the weights file. */
  points: Point[];
  coverage: number;
  /** Each cluster's interval, in the order of the .simpoints file. */
  simpoints?: { path: string; intervals: Map<number, number> };
}

/** Without a .simpoints file, it takes one that lies beside the weights and has the same clusters. */
export function readPoints(weightsPath: string, simpointsPath: string | undefined): Plan {
  const points = [...readClusterValues(weightsPath, "weight")].map(([cluster, weight]) => ({ cluster, weight }));
  const coverage = points.reduce((total, { weight }) => total + weight, 0);
  if (!(coverage > 0 && coverage < 1.01))
    throw new InputError(`${weightsPath}: the weights sum to ${coverage}, not to 1 or less`);
  const planWith = (path: string): Plan => {
    const intervals = readClusterValues(path, "interval");
    if (intervals.size !== points.length || points.some(({ cluster }) => !intervals.has(cluster)))
      throw new InputError(`${path}: its clusters are not those of ${weightsPath}`);
    return { weightsPath, points, coverage, simpoints: { path, intervals } };
  };
  if (simpointsPath !== undefined) return planWith(simpointsPath);
  for (const word of ["simpoints", "simpoint", "simpts", "points"]) {
    const name = basename(weightsPath).replace(/weights?(?!.*weight)/i, word);
    try {
      if (name !== basename(weightsPath)) return planWith(join(dirname(weightsPath), name));
    } catch (error) {
      // It is missing, or is some other file.
      if (!(error instanceof InputError)) throw error;
    }
  }
  return { weightsPath, points, coverage };
}
