import { InputError } from "../base/input-error.js";
import { totalOf } from "../formats/intervals/runs.js";
import { zeroCounters } from "../model/counters.js";
import type { ProfileName } from "../model/profiles.js";
import { UNIT } from "../model/recording.js";
import { storedTracker } from "../model/replay.js";
import type { Estimate, Sampler } from "../model/sampler.js";
import { type Cost, type Pass, type ProfileSource, SamplingTarget } from "../model/target.js";
import { drive } from "../experiments/drive.js";
import { type Score, score } from "../experiments/score.js";
import { looksCutByTime, withEqualLengths } from "./recut.js";
import type { TimedIntervals } from "./timing.js";

/** What an estimate from another tool's timing cost. */
export interface TimingAccounting {
  /** Over all passes. */
  measuredIntervals: number;
  passes: number;
  /** Whether the file's intervals were of about equal time, and so were cut again into as many of equal instructions. */
  isRecut?: boolean;
  /** What was measured over the whole. */
  detailedShare: number;
  /** In the file's own instructions; null if it does not give them. The file knows nothing of warm-up, so it counts as warming. */
  cost: Cost | null;
}

const NEEDS: Readonly<Record<ProfileName | "census", string>> = {
  census: "the misses and mispredictions of each unit, which takes the program itself or a ChampSim trace",
  blocks:
    "basic block vectors; for simpoint and bbda, a file of them for the same intervals will do, as vectors (--vectors)",
  takenBranches: "the program's taken branches, which takes the program itself or a ChampSim trace",
  fineBranches: "the program's taken branches, which takes the program itself or a ChampSim trace",
  loops: "the program's loops, which takes the program itself or a ChampSim trace",
  loads: "the program's loads, which takes the program itself",
};

/** Its vectors are the file's, however many there are. */
class IntervalTarget extends SamplingTarget {
  override readonly finestPeriod: number = UNIT;
}

/**
 * Samples another tool's timing. A unit is one of the file's intervals: the sampler sees each as 1,000 instructions, in
 * its options and its result, and sees its cycles scaled by the mean length. So the mean over all units is the file's
 * CPI even if lengths differ. Intervals of equal time, as perf's are, are first cut again into ones of equal length.
 *
 * @example sampleTiming(readTiming("cpi.csv"), smarts({ initialSamples: 100 }))
 */
export function sampleTiming<Result extends Estimate>(
  timing: TimedIntervals,
  sampler: Sampler<Result>,
): Result & TimingAccounting & Score {
  if (timing?.hasLengths === undefined)
    throw new InputError("sampleTiming: the first argument must be timing, as `readTiming(path)` gives");
  const { name, blocks } = timing;
  const isRecut = !blocks && (timing.isCutByTimer || looksCutByTime(timing));
  const { cycles, instructions } = isRecut ? withEqualLengths(timing) : timing;
  const length = totalOf(instructions);
  const scale = (UNIT * cycles.length) / length;
  const spent = { skipped: 0, warmed: 0, detailed: 0 };
  let measuredIntervals = 0;

  const missing = (profile: keyof typeof NEEDS): never => {
    throw new InputError(`${name} holds only timing, and this method needs ${NEEDS[profile]}`);
  };
  const startPass = (): Pass => {
    let row = 0;
    const advance = (account: keyof typeof spent) => (count: number) => {
      for (const end = row + count / UNIT; row < end; row++) spent[account] += instructions[row];
    };
    return {
      skip: advance("skipped"),
      warm: advance("warmed"),
      warmUp: advance("warmed"),
      measure(count) {
        const measured = totalOf(cycles.subarray(row, row + count / UNIT));
        advance("detailed")(count);
        measuredIntervals += count / UNIT;
        return { ...zeroCounters(), instructions: count, cycles: measured * scale };
      },
      track: (kind) => (kind === "blocks" && blocks ? storedTracker(blocks, () => row * UNIT) : missing(kind)),
      census: () => missing("census"),
      close: () => undefined,
    };
  };
  const profileOf = ((profile: ProfileName) => (profile === "blocks" && blocks) || missing(profile)) as ProfileSource;
  const target = new IntervalTarget(UNIT * cycles.length, startPass, profileOf);
  const result = drive(sampler, target);
  const { passes, profiled } = result.cost;
  const cost = timing.hasLengths ? { ...spent, profiled: (profiled / target.instructions) * length, passes } : null;
  return {
    ...(result as Result),
    ...score(result, timing.cpi),
    measuredIntervals,
    passes,
    isRecut,
    detailedShare: spent.detailed / length,
    cost,
  };
}
