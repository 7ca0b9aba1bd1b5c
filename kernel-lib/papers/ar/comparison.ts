// SMARTS and AR's two modes, on the same runs.
import { type ColumnTable, op } from "arquero";
import { mean, sum } from "simple-statistics";
import { tabulate } from "../../display/data/tabulate.js";
import { formatCount } from "../../display/words.js";
import { analyseAll } from "../../experiments/published/analyse-all.js";
import type { Run } from "../../experiments/record.js";
import type { ArOptions } from "../../samplers/ar/options.js";
import type { SmartsOptions } from "../../samplers/smarts.js";
import type { OptionsFor, Reading } from "./options.js";

export const MODES = ["AR Mode 1", "AR Mode 2"] as const;

/** What `compare` gives. */
export interface Comparison {
  /** A row for each run and method. Its `samples` and `detailedShare` are of all the units that the method asked for. */
  results: ColumnTable;
  /** Says where a published recording lacks some of those units. */
  shortfalls: string;
}

/** Samples every run with each of the three methods. */
export async function compare(
  runs: readonly Run[],
  methods: { SMARTS: SmartsOptions } & Record<(typeof MODES)[number], ArOptions>,
): Promise<Comparison> {
  const names = ["SMARTS", ...MODES];
  const requests = [
    { method: "smarts", options: { ...methods.SMARTS } },
    ...MODES.map((mode) => ({ method: "ar", options: { ...methods[mode] }, laps: 1 })),
  ];
  const estimates = await analyseAll("estimate", runs, requests);
  const results = tabulate(estimates, ({ run, request, samples, wanted, detailedShare, ...estimate }) => ({
    machine: run.machine.name,
    method: names[requests.indexOf(request)],
    samples: wanted,
    error: estimate.error,
    margin: estimate.margin ?? 0,
    covered: estimate.covered,
    passes: estimate.passes,
    detailedShare: wanted === samples ? detailedShare : Math.min(1, detailedShare * (Number(wanted) / Number(samples))),
  }));

  const starved = estimates.filter(({ samples, wanted }) => samples !== wanted);
  const measured = sum(starved.map(({ samples }) => Number(samples)));
  const asked = sum(starved.map(({ wanted }) => Number(wanted)));
  const ofAr =
    `In ${starved.length} of its ${MODES.length * runs.length} runs, AR asks for units that are not kept: it measures ` +
    `${formatCount(measured)} of ${formatCount(asked)}. With \`simulate = true\` it would measure them all.`;
  const ofSmarts = estimates
    .filter(({ warning }) => warning)
    .map(
      ({ run, warning }) =>
        `⚠ SMARTS on ${run.program.name} and ${run.machine.name}: ${warning}, so its count is too low.`,
    );
  return { results, shortfalls: [ofAr, ...ofSmarts].join("\n\n") };
}

export const overHalf = (results: ColumnTable): ColumnTable => results.filter((d) => d.detailedShare > 0.5);

export const pairsIn = (results: ColumnTable): number => results.dedupe("program", "machine").numRows();

/** Without each pair of a program and a machine on which some method is over half in detail, and a text that says so. */
export function judgedRuns(results: ColumnTable, reading: Reading): { judged: ColumnTable; text: string } {
  const pair = ["program", "machine"];
  const judged = reading.isUndone("over-half") ? results : results.antijoin(overHalf(results), [pair, pair]);
  const text =
    `**${overHalf(results).numRows()} of these ${results.numRows()} runs ask for more than half of their program in detail.** ` +
    `The verdicts leave out ${pairsIn(results) - pairsIn(judged)} of the ${pairsIn(results)} pairs of a program and a machine for that.`;
  return { judged, text };
}

/** Each method's units, errors and intervals, over some results. */
export function summary(results: ColumnTable): ColumnTable {
  return results.groupby("method").rollup({
    runs: op.count(),
    "mean units": op.mean("samples"),
    "mean error": (d) => op.mean(op.abs(d.error)),
    "worst error": (d) => op.max(op.abs(d.error)),
    "mean interval": op.mean("margin"),
    "widest interval": op.max("margin"),
    "intervals that miss": (d) => op.sum(d.covered ? 0 : 1),
  });
}

/** NaN if no program is on two machines. */
export function machineGap(results: ColumnTable): number {
  const gaps = results
    .filter((d) => d.method !== "SMARTS")
    .groupby("program", "method")
    .rollup({ machines: op.count(), gap: (d) => op.max(op.abs(d.error)) - op.min(op.abs(d.error)) })
    .filter((d) => d.machines > 1);
  return gaps.rollup({ gap: op.mean("gap") }).get("gap") ?? NaN;
}

/** The mean difference between AR's errors on two machines, and with two seeds on one. */
export async function errorGaps(
  runs: readonly Run[],
  results: ColumnTable,
  optionsFor: OptionsFor,
  seeds: readonly [number, number],
): Promise<{ machines: number; seeds: number }> {
  const errorsWith = async (seed: number): Promise<number[]> => {
    const requests = ([1, 2] as const).map((mode) => ({
      method: "ar",
      options: { ...optionsFor({ mode, seed }) },
      laps: 1,
    }));
    return (await analyseAll("estimate", runs, requests)).map(({ error }) => Math.abs(error));
  };
  const first = await errorsWith(seeds[0]);
  const second = await errorsWith(seeds[1]);
  return { machines: machineGap(results), seeds: mean(first.map((error, place) => Math.abs(error - second[place]))) };
}
