import { profileOf } from "../../experiments/profiles.js";
import type { Run } from "../../experiments/record.js";
import { sample } from "../../experiments/sample.js";
import { countersBetween } from "../../experiments/timeline.js";
import { loadMissRates } from "../../model/loads.js";
import { UNIT } from "../../model/recording.js";
import { bbda, type BbdaEstimate, type BbdaOptions } from "../../samplers/bbda/bbda.js";
import { type Cycle, findCycle } from "../../samplers/bbda/cycle.js";

/** The IPC, the RUU's occupancy, and five miss rates. */
export const METRICS = ["IPC", "RUU", "branch", "L1I", "L1D", "value", "address"] as const;

export type Metric = (typeof METRICS)[number];
export type Metrics = Record<Metric, number>;

/** A point of the difference graph spans this many of its steps. */
const STEPS_IN_A_POINT = 4;

/** What BBDA finds in one run. */
export interface Analysis extends BbdaEstimate {
  run: Run;
  program: string;
  options: BbdaOptions;
  cycle: Cycle;
  /** The metrics over the same stretches as the points of the difference graph. */
  course: Metrics[];
}

export function metricsBetween(run: Run, start: number, end: number): Metrics {
  const timing = countersBetween(run.recording, start / UNIT, Math.ceil(end / UNIT));
  const loads = loadMissRates(profileOf(run, "loads"), start, end);
  return {
    IPC: timing.ipc,
    RUU: timing.robOccupancy / run.machine.core.rob,
    branch: timing.branchMissRate,
    L1I: timing.l1iMissRate,
    L1D: timing.l1dMissRate,
    value: loads.valueMissRate,
    address: loads.addressMissRate,
  };
}

/** Of the whole run. */
export const trueMetrics = (run: Run): Metrics => metricsBetween(run, 0, run.truth.instructions);

/** Runs BBDA with these options, and measures the metrics along its difference graph. */
export function analyse(run: Run, options: BbdaOptions): Analysis {
  const found = sample(run, bbda(options));
  const { graph, step } = found;
  const endOf = (point: number): number => Math.min((point + STEPS_IN_A_POINT) * step, run.truth.instructions);
  return {
    ...found,
    run,
    program: run.program.name,
    options,
    cycle: findCycle(graph, { match: options.match }),
    course: graph.map((_, point) => metricsBetween(run, point * step, endOf(point))),
  };
}

export const withPeriod = (analyses: readonly Analysis[]): Analysis[] =>
  analyses.filter(({ period }) => period !== null);
