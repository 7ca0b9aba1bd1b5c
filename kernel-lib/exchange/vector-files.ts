import { AUTOMATIC, oneOf, type OptionTable, readOptions } from "../base/options.js";
import { analyseVectors, type VectorPhases } from "../samplers/simpoint/analyse.js";
import { CLUSTERING_OPTIONS, type ClusteringOptions } from "../samplers/simpoint/choose.js";
import { projectVectorFile } from "./project-vectors.js";

/** The options of `clusterVectorFile`. */
export interface VectorFileOptions extends Omit<ClusteringOptions, "sampleSize"> {
  /** Whether all intervals weigh the same (default), or each as much as its counts. */
  fixedLength?: boolean;
}

const { maxK, k, search, bicThreshold, dimensions, starts, iterations, seed } = CLUSTERING_OPTIONS;
const OPTIONS: OptionTable<VectorFileOptions> = {
  maxK,
  k,
  search,
  bicThreshold,
  dimensions,
  starts,
  iterations,
  seed,
  fixedLength: oneOf(true, false),
};

/**
 * SimPoint's choice of points from a file of basic block vectors, plain or packed.
 *
 * @example clusterVectorFile("gcc.bb.gz", { maxK: 30 }).points
 */
export function clusterVectorFile(path: string, options: VectorFileOptions = {}): VectorPhases {
  const settings = readOptions(path, OPTIONS, options);
  const points = projectVectorFile(path, settings.dimensions, settings.seed);
  if (settings.fixedLength) points.weights.fill(1);
  return analyseVectors(points, { ...settings, listed: settings.k === AUTOMATIC ? [] : [settings.k] });
}
