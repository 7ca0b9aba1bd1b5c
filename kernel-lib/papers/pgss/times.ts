// Figure 13: wall-clock time.
import { type ColumnTable, from, op } from "arquero";
import { rowsWhere } from "../../display/data/where.js";
import type { Run } from "../../experiments/record.js";
import { trials } from "../../experiments/trials/trials.js";
import type { NamedSetting } from "../named-settings.js";
import { publishedTable } from "../published-table.js";
import type { PaperReading } from "../reading.js";
import { methodTimings, secondsByMode } from "./time-methods.js";
import { type ModeSpeed, modeSpeeds } from "./time-modes.js";

/** Those of which times are published. */
export const TIMED_PROGRAMS: readonly string[] = ["debian/gzip", "debian/bzip2", "debian/perl"];

/** What Figure 13 draws. */
export interface Times {
  isPublished: boolean;
  programs: readonly string[];
  /** Of each mode, with and without PGSS's counters, on the program `speedsOf`. */
  speeds: ModeSpeed[];
  speedsOf: string;
  /** The `seconds` of each method that drove the simulator. */
  live: ColumnTable;
  /** Every method's instructions, at the prices of those runs. None is published. */
  modelled: { method: string; mode: string; seconds: number }[];
}

/** The times that come with Phaselab. */
export function publishedTimes(): Times {
  return {
    isPublished: true,
    programs: TIMED_PROGRAMS,
    speeds: publishedTable("debian", "pgss", "speeds") as unknown as ModeSpeed[],
    speedsOf: `${TIMED_PROGRAMS[0]}, as published`,
    live: from(publishedTable("debian", "pgss", "live-runs")),
    modelled: [],
  };
}

export interface TimingChoices {
  /** The names of the methods that really drive the simulator. The others are priced. */
  live: readonly string[];
  /** The program on which to measure the speeds, or else the first. */
  focus: string;
  seed: number;
  retime: boolean;
}

/** Times these methods on this computer. */
export async function takeTimes(
  runs: readonly Run[],
  methods: readonly NamedSetting[],
  reading: PaperReading<unknown>,
  { live, focus, seed, retime }: TimingChoices,
): Promise<Times> {
  const focusRun = runs.find(({ program }) => program.name === focus) ?? runs[0];
  const speeds = await modeSpeeds(focusRun, { seed });
  const timed = reading.isUndone("total-time") ? [focusRun] : runs;
  const timings = await methodTimings(timed, rowsWhere(methods, { name: live }), { seed, retime });
  const prices = { profilingMips: speeds[0].tracking, ownPrice: ["PGSS"] };
  return {
    isPublished: false,
    programs: timed.map(({ program }) => program.name),
    speeds,
    speedsOf: focusRun.program.name,
    live: from(timings)
      .groupby("method")
      .rollup({ seconds: op.sum("seconds"), "live against replay": (d) => op.max(op.abs(d.moved)) }),
    modelled: secondsByMode(timings, await trials(timed, methods, [seed]), prices),
  };
}
