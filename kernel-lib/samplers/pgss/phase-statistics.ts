import { sum, sumNthPowerDeviations } from "simple-statistics";
import { InputError } from "../../base/input-error.js";
import { addScaled, dot } from "../../stats/vectors.js";
import { angleBetween } from "./phase-table.js";

export interface PhaseStatistics {
  phases: number;
  /** How often a period is in another phase than the one before. */
  changes: number;
  /** The standard deviation of the values about the mean of their own phase. */
  deviation: number;
}

/**
 * How finely some labels divide a run, and how much of a value's variation they leave within the phases (Kihm, Strom
 * and Connors, Figure 10).
 *
 * @example phaseStatistics([0, 0, 1, 1], [1, 3, 7, 9]) // 2 phases, 1 change and a deviation of 1
 */
export function phaseStatistics(labels: readonly number[], values: readonly number[]): PhaseStatistics {
  if (labels.length === 0 || labels.length !== values.length)
    throw new InputError(`phaseStatistics: it needs a value for each label, not ${values.length} for ${labels.length}`);
  const phases = new Map<number, number[]>(labels.map((label) => [label, []]));
  labels.forEach((label, period) => phases.get(label)?.push(values[period]));
  return {
    phases: phases.size,
    changes: labels.filter((label, period) => period > 0 && label !== labels[period - 1]).length,
    deviation: Math.sqrt(sum([...phases.values()].map((own) => sumNthPowerDeviations(own, 2))) / labels.length),
  };
}

/** How many phases end up, as the sum of their vectors, a threshold or more from the vector that began them. */
export function driftedPhases(vectors: readonly Float64Array[], labels: readonly number[], threshold: number): number {
  const phases: { first: Float64Array; total: Float64Array }[] = [];
  vectors.forEach((vector, period) => {
    const { total } = (phases[labels[period]] ??= { first: vector, total: new Float64Array(vector.length) });
    addScaled(total, vector, 1 / (Math.sqrt(dot(vector, vector)) || 1));
  });
  return phases.filter(({ first, total }) => angleBetween(first, total) >= threshold).length;
}
