import type { Report } from "../../executors/job.js";
import type { EventSource, LeadIn } from "../../model/events.js";
import { withReports } from "../../model/part-report.js";
import type { Machine } from "../../timing/machine-type.js";
import { machineFingerprint } from "../../timing/machine.js";
import { stretchesOf } from "../../timing/stretches/cutting.js";
import { StretchTimer } from "../../timing/stretches/timer.js";
import { warmedPartsOf, Warmer } from "../../timing/stretches/warmer.js";
import type { PointTimings } from "./point-timing.js";
import { StretchDraws } from "./stretch-draws.js";
import type { Task } from "./task.js";
import { throughRun, type WholeRun } from "./whole-run.js";

/** One round of a sweep on some designs. The events on `machine` steer its draws. */
export interface RoundOfStretches extends WholeRun {
  machine: Machine;
  designs: readonly Machine[];
  /** Of the store sets of all the sweep's designs that have any. */
  clearEvery?: number;
  seed: number;
  round: number;
}

/** It gives no timings if the program's stretches are too long to hold, or its region has gaps, which a stretch can't. */
export const stretchTimingTask: Task<RoundOfStretches, PointTimings[]> = {
  name: "stretchTiming",
  identity: ({ snapshot, machine, designs, clearEvery, seed, round }) => [
    snapshot.fingerprint,
    warmedPartsOf(machine),
    designs.map(machineFingerprint),
    { clearEvery, seed, round },
  ],
  compute(input, { report }) {
    const hasGaps = (input.snapshot.visits?.length ?? 0) > 2;
    return hasGaps ? [] : throughRun(input, {}, (process) => timeRound(input, process, report));
  },
};

function timeRound(input: RoundOfStretches, source: EventSource, report: Report): PointTimings[] {
  const byParts = new Map([input.machine, ...input.designs].map((one) => [warmedPartsOf(one), one]));
  const warmers = [...byParts.values()].map((one) => new Warmer(one));
  const designs = input.designs.map((design) => ({
    warmer: [...byParts.keys()].indexOf(warmedPartsOf(design)),
    timer: new StretchTimer(design),
  }));
  const draws = new StretchDraws(designs, input);

  const leadIn: LeadIn = (batch) => warmers.forEach((warmer) => warmer.leadIn(batch));
  let done = 0;
  for (const stretch of stretchesOf(source, input.clearEvery, leadIn)) {
    if (stretch === null) {
      source.skip(Infinity);
      return [];
    }
    const warmed = warmers.map((warmer) => warmer.warm(stretch));
    draws.see(stretch.instructions, warmed);
    report((done += stretch.instructions));
  }
  return draws.timings().map((timings, index) => withReports(timings, warmers[designs[index].warmer].reports()));
}
