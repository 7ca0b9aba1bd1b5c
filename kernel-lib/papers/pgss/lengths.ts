import { max, min } from "simple-statistics";
import { profileAll } from "../../experiments/profiles.js";
import type { Run } from "../../experiments/record.js";
import { finestPeriod } from "../../model/vectors.js";
import type { PgssOptions } from "../../samplers/pgss/pgss.js";
import type { TurboSmartsOptions } from "../../samplers/turbo-smarts.js";
import type { PaperReading } from "../reading.js";

const PAPERS_SHORTEST_PERIOD = 100_000;
const PAPERS_MIDDLE_PERIOD = 1_000_000;

/** In instructions. They are the paper's, or shorter where the programs are too short for those. */
export interface Lengths {
  /** The shortest period that the profiles allow. */
  finest: number;
  periods: number[];
  middlePeriod: number;
  /** Of SimPoint. */
  intervals: number[];
  /** Whether SimPoint can have so many points of this length, and still leave half of every program out. */
  fits(interval: number, points: number): boolean;
  shortestProgram: number;
}

const lengthsOf = (runs: readonly Run[]): number[] => runs.map(({ truth }) => truth.instructions);

/** Counts the branches and the blocks of each run, on all cores. */
export async function gatherProfiles(runs: readonly Run[]): Promise<void> {
  const needsFine = finestPeriod(max(lengthsOf(runs))) > PAPERS_SHORTEST_PERIOD;
  await profileAll(runs, ["takenBranches", needsFine ? "fineBranches" : "takenBranches", "blocks"]);
}

/** PGSS's three periods and SimPoint's three intervals, for these runs. */
export function lengthsFor(runs: readonly Run[], reading: PaperReading<unknown>): Lengths {
  const ofBlocks = finestPeriod(max(lengthsOf(runs)));
  const finest = Math.min(ofBlocks, PAPERS_SHORTEST_PERIOD);
  const middlePeriod = Math.min(PAPERS_MIDDLE_PERIOD, 10 * Math.max(finest, 10_000));
  const shortestProgram = min(lengthsOf(runs));
  const hasOldIntervals = reading.isUndone("simpoint-intervals");
  return {
    finest,
    periods: [middlePeriod / 10, middlePeriod, 10 * middlePeriod].filter((period) => period >= finest),
    middlePeriod,
    intervals: [1, 10, 100].map((multiple) => multiple * (hasOldIntervals ? ofBlocks : middlePeriod)),
    fits: (interval, points) => hasOldIntervals || interval * points <= shortestProgram / 2,
    shortestProgram,
  };
}

/** The options that the parameter `earlier` brings back, to lay over today's. By default there are none. */
export function undoneBy(reading: PaperReading<unknown>): { pgss: PgssOptions; turboSmarts: TurboSmartsOptions } {
  return {
    pgss: reading.isUndone("phase-bound") ? { bound: "each-phase" } : {},
    turboSmarts: reading.isUndone("turbo-samples") ? { spacing: undefined } : {},
  };
}
