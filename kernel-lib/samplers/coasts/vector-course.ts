import { principalComponent } from "../../stats/principal-component.js";
import { InputError } from "../../base/input-error.js";
import { readOptions } from "../../base/options.js";
import type { VectorProfile } from "../../model/vectors.js";
import { CLUSTERING_OPTIONS, type ClusteringOptions } from "../simpoint/choose.js";
import { projectIntervals } from "../simpoint/project.js";

/**
 * One number for each interval between these boundaries, to draw a program's phases with: the first principal component
 * of the projected vectors, which are what clustering sees.
 *
 * @example vectorCourse(profileOf(run, "blocks"), sample(run, coasts()).boundaries)
 */
export function vectorCourse(
  profile: VectorProfile,
  boundaries: readonly number[],
  options: Pick<ClusteringOptions, "dimensions" | "seed"> = {},
): number[] {
  const table = { dimensions: CLUSTERING_OPTIONS.dimensions, seed: CLUSTERING_OPTIONS.seed };
  const { dimensions, seed } = readOptions("vectorCourse", table, options);
  const { period, instructions } = profile;
  const fits = (boundary: number, index: number): boolean =>
    boundary > (boundaries[index - 1] ?? -1) &&
    (boundary === instructions || (boundary < instructions && boundary % period === 0));
  if (!(boundaries.length > 1 && boundaries.every(fits))) {
    throw new InputError(
      `vectorCourse: boundaries must be two or more rising multiples of ${period}, from 0 to the program's end at ${instructions}`,
    );
  }
  return principalComponent(projectIntervals(profile, boundaries, dimensions, seed));
}
