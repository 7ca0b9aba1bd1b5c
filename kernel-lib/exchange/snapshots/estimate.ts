import { skewAllowance, tScore } from "../../stats/intervals.js";
import type { Manifest, ManifestSample } from "./manifest.js";

export interface StudyEstimate {
  cpi: number;
  interval: [number, number] | null;
  /** The share by which Phaselab's cycles for the snapshots exceed those for the same instructions in its full run. */
  coldStart?: number;
}

export type Study = Pick<Manifest, "draws" | "control"> & {
  samples: readonly Pick<ManifestSample, "weight" | "control">[];
};

/**
 * The draws say nothing of a phase that none of them met. So, as in a sweep, the variance has one more draw than was made,
 * which is off by this many times the mean: of a CPI, or of the ratio of two simulators' cycles.
 */
const UNSEEN = { cpi: 2, ratio: 0.5 };

/**
 * A cold start need not cost the other simulator what it costs ours. In gem5, the two were 8% apart on both mcf and SQLite.
 */
export const LEAST_COLD_START = 0.1;

/**
 * The program's CPI, from the other simulator's for each sample.
 *
 * With a control, samples were drawn in proportion to Phaselab's cycles. The mean ratio of the two simulators' cycles for
 * the snapshots then scales Phaselab's full run (Hansen and Hurwitz's estimator). Both start cold, so that error
 * may cancel; but how much is not known, and the interval is widened by all of it, or by `leastColdStart` if that is more.
 */
export function estimateCpi(
  { draws, control, samples }: Study,
  cpis: readonly number[],
  confidence: number,
  leastColdStart: number = 0,
): StudyEstimate {
  const meanOf = (values: readonly number[]): number =>
    values.reduce((sum, value, index) => sum + samples[index].weight * value, 0);
  const values = cpis.map((cpi, index) => cpi / (samples[index].control?.snapshotCpi ?? 1));
  const mean = meanOf(values);
  const cpi = mean * (control?.cpi ?? 1);
  if (draws === 0) return { cpi, interval: null };

  const moment = (power: number): number => meanOf(values.map((value) => (value / mean - 1) ** power));
  const variance = moment(2) / (draws - 1) + (UNSEEN[control ? "ratio" : "cpi"] / draws) ** 2;
  const skewness = moment(3) / draws ** 2 / variance ** 1.5;
  const coldStart = meanOf(samples.map(({ control: own }) => (own ? own.snapshotCpi / own.fullRunCpi - 1 : 0)));
  const score = tScore(confidence, draws - 1) + skewAllowance(confidence, skewness);
  const margin = score * Math.sqrt(variance) + Math.max(Math.abs(coldStart), leastColdStart);
  return { cpi, interval: [cpi * Math.max(0, 1 - margin), cpi * (1 + margin)], ...(control && { coldStart }) };
}
