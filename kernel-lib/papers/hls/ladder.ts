// The improved model's errors, rung by rung.
import { max, mean } from "simple-statistics";
import { mostBy, rowsWhere, valueWhere } from "../../display/data/where.js";
import { formatPercent } from "../../display/words.js";
import { simulateWindows } from "../../experiments/hls/stored.js";
import type { WindowOptions } from "../../experiments/hls/windows.js";
import { workload } from "../../programs/workloads.js";
import type { Machine } from "../../timing/machine-type.js";
import { meanError } from "./means.js";
import type { Reading } from "./programs.js";
import { type HlsError, hlsErrors, type HlsSubject, type HlsVariant } from "./subjects.js";
import { HLS_RUNGS, withRungs } from "./variants.js";

export const rungBefore = (rung: string): string => HLS_RUNGS[HLS_RUNGS.indexOf(rung) - 1] ?? "baseline";

/** The share of the mean error that a rung removes. */
export const gainOf = (ladder: readonly HlsError[], rung: string, only: { suite?: string } = {}): number =>
  1 - meanError(ladder, rung, only) / meanError(ladder, rungBefore(rung), only);

/** Table 2: the instructions of each STREAM loop's hottest block. */
export function streamLoops(subjects: readonly HlsSubject[], reading: Reading): object[] {
  return rowsWhere(subjects, { suite: "stream" }).map(({ program: loop, profile }) => {
    const { kinds } = mostBy(profile.blocks, ({ executions }) => executions);
    return {
      loop,
      equation: workload(loop).description,
      "paper's (PISA)": reading.data.table2[loop],
      instructions: kinds.length,
      sequence: kinds.join(" "),
    };
  });
}

/** The mean error at each `step` of the ladder in the paper's order, with the `paper`'s. */
export function ladderMeans(
  ladder: readonly HlsError[],
  reading: Reading,
): { variant: string; step: number; error: number; paper: number | undefined }[] {
  return ["baseline", ...HLS_RUNGS].map((variant, step) => ({
    variant,
    step,
    error: meanError(ladder, variant),
    paper: reading.data.numbers.ladderError[variant],
  }));
}

/** These variants against the truth of another machine. A trace has no write-backs, so only that truth changes. */
export async function againstWriteBacks(
  subjects: readonly HlsSubject[],
  variants: Readonly<Record<string, HlsVariant>>,
  machine: Machine,
  window: WindowOptions,
): Promise<HlsError[]> {
  const sources = subjects.map(({ source }) => source);
  const detailed = await simulateWindows(sources, [machine], window);
  const retimed = subjects.map((subject, place) => ({ ...subject, truth: detailed[place].truth }));
  return hlsErrors(retimed, variants);
}

/** The headline in a sentence, from the errors of the variants with and without merging. */
export function whatItTakes(results: readonly HlsError[], merged: string, notMerged: string): string {
  const large = results.filter(({ suite }) => suite !== "stream");
  const isMixed = large.length > 0 && large.length < results.length;
  const withoutLoops = isMixed ? `, or ${formatPercent(meanError(large, merged))} without the STREAM loops` : "";
  return (
    `With the paper's merging of dependencies it is ${formatPercent(meanError(results, merged))}${withoutLoops}; ` +
    `with no merging it is ${formatPercent(meanError(results, notMerged))}.`
  );
}

/** The mean error from the published profiles, beside that from before they were thinned. */
export async function thinningErrors(subjects: readonly HlsSubject[]): Promise<object[]> {
  const rows = [];
  for (const { variant, options } of subjects[0].unthinned ?? []) {
    const thinned = await hlsErrors(subjects, { [variant]: withRungs(HLS_RUNGS, options) });
    const full = subjects.map(({ unthinned = [], truth }) => valueWhere(unthinned, "ipc", { variant }) / truth.ipc - 1);
    rows.push({
      variant,
      full: mean(full.map(Math.abs)),
      thinned: meanError(thinned, variant),
      "most that a program moves": max(thinned.map(({ error }, place) => Math.abs(error - full[place]))),
    });
  }
  return rows;
}

/** The `fall` in mean error when each `rung` `joins` each of the 32 models that lack it. */
export async function anyOrder(
  subjects: readonly HlsSubject[],
  modelWith: (rungs: readonly string[]) => HlsVariant,
): Promise<{ rung: string; joins: string; fall: number }[]> {
  const subsets = HLS_RUNGS.reduce<string[][]>((some, rung) => some.flatMap((set) => [set, [...set, rung]]), [[]]);
  const results = await hlsErrors(subjects, Object.fromEntries(subsets.map((set) => [set.join(), modelWith(set)])));
  const errorWith = (set: readonly string[]): number =>
    meanError(results, HLS_RUNGS.filter((rung) => set.includes(rung)).join());
  return HLS_RUNGS.flatMap((rung) =>
    subsets
      .filter((set) => !set.includes(rung))
      .map((set) => ({ rung, joins: set.join(", ") || "none", fall: errorWith(set) - errorWith([...set, rung]) })),
  );
}
