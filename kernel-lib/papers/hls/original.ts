// Original HLS: its calibration, and the shape of its graph.
import { type ColumnTable, escape } from "arquero";
import { max, median } from "simple-statistics";
import { valuesWhere, valueWhere } from "../../display/data/where.js";
import { formatPercent } from "../../display/words.js";
import type { OriginalHlsOptions } from "../../hls/options.js";
import { calibrateOriginalHls, type HlsCalibration } from "./calibration.js";
import { errorsBySuite } from "./means.js";
import type { Reading } from "./programs.js";
import { type HlsError, hlsErrors, type HlsSubject, type HlsVariant } from "./subjects.js";

/** Turns the original processor's knobs to fit these programs, from `simplescalar`. */
export function calibrate(subjects: readonly HlsSubject[], options: OriginalHlsOptions): Promise<HlsCalibration> {
  const targets = subjects.map(({ profile, truth }) => ({ profile, ipc: truth.ipc }));
  return calibrateOriginalHls(targets, "simplescalar", options);
}

/** Each variant's mean error in each suite, and whether it is among those that the calibration saw. */
export function calibrationGains(results: readonly HlsError[], fitted: readonly string[] = ["integer"]): ColumnTable {
  const partOf = ({ suite }: { suite: string }): string => {
    if (suite === "all") return "";
    return fitted.includes(suite) ? "fitted" : "untouched";
  };
  return errorsBySuite(results)
    .groupby("suite")
    .pivot("variant", "error", { sort: false })
    .derive({ "in calibration": escape(partOf) });
}

/** The IPC at one value of an option, two standard errors to either side, and its change from that at HLS's default. */
export interface Variation extends Record<"ipc" | "low" | "high" | "change", number> {
  program: string;
  option: string;
  variant: string;
}

/** A variant at each of some values of one option. `standard` is HLS's default, and must be among them. */
export async function vary(
  subjects: readonly HlsSubject[],
  base: HlsVariant,
  { option, values, standard }: { option: string; values: readonly (string | number)[]; standard: string | number },
): Promise<Variation[]> {
  const variants = values.map((value) => [value, { ...base, options: { ...base.options, [option]: value } }]);
  const results = await hlsErrors(subjects, Object.fromEntries(variants));
  return results.map(({ program, variant, ipc, noise }) => {
    const change = Math.abs(ipc / valueWhere(results, "ipc", { program, variant: String(standard) }) - 1);
    return { program, option, variant, ipc, low: ipc - 2 * noise, high: ipc + 2 * noise, change };
  });
}

/** The largest change of IPC with the wiring, the share of backward branches and the distances; and the paper's. */
export interface GraphChanges {
  ours: number[];
  papers: number[];
  text: string;
}

export const listed = (shares: readonly number[], between: string = ", "): string =>
  shares.map((share) => formatPercent(share)).join(between);

/** How far the shape of the graph moves the IPC. */
export function graphChanges(
  reading: Reading,
  { wirings, shares, distances }: Record<"wirings" | "shares" | "distances", readonly Variation[]>,
): GraphChanges {
  const { wiringChange, backwardShareChange, jumpDistanceChange } = reading.data.numbers;
  const papers = [wiringChange, backwardShareChange, jumpDistanceChange];
  const ours = [wirings, shares, distances].map((rows) => max(valuesWhere(rows, "change")));
  const typicalBar = median([...shares, ...distances].map(({ high, ipc }) => high / ipc - 1));
  const text =
    `The largest changes for the wiring, the share and the distances are ${listed(ours)}; the paper's are ${listed(papers)}. ` +
    `A typical bar is ±${formatPercent(typicalBar)}.`;
  return { ours, papers, text };
}
