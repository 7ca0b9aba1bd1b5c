import { sumSimple } from "simple-statistics";
import { remembered } from "../../base/remembered.js";
import { type PartReport, withReports } from "../../model/part-report.js";
import { type Draw, POINT_EVENTS } from "../../model/point-events.js";
import { CHECKED, drawnFor } from "../../samplers/paired/draws.js";
import { blocksIn } from "../../timing/live-points/block-table.js";
import { warmUpFor } from "../../timing/live-points/bounds.js";
import { pointReader } from "../../timing/live-points/library.js";
import { causesOn, reportsOn } from "../../timing/live-points/meanings.js";
import { PointTimer } from "../../timing/live-points/point-timer.js";
import { Signals } from "../../timing/live-points/signals.js";
import type { Machine } from "../../timing/machine-type.js";
import { machineFingerprint } from "../../timing/machine.js";
import { LONG_WARM_UP } from "../../timing/warming-error.js";
import { revisionsOf } from "../revisions.js";
import { type Extent, familyOf, livePointsTask, type Source } from "./live-points.js";
import { keyOf, obtain, type Task } from "./task.js";

export interface RoundOnDesign {
  source: Source;
  round: number;
  machine: Machine;
}

/** Each typed array has one number for each draw, and `events` as many as there are POINT_EVENTS. */
export interface PointTimings {
  units: Float64Array;
  weights: Float64Array;
  cycles: Float64Array;
  events: Uint32Array;
  totalEvents: number[];
  /** How many of the draws were for every design. */
  landed: number;
  /** For each draw that is checked: what a long warm-up adds to the weighted cycles of the draws that it stands for. */
  lackingCycles: number[];
  /** Only if the draws are of stretches: the instructions of each, and the mispredictions that it had in detail. */
  stretches?: { lengths: number[]; mispredictions: number[] };
  /** Only if the design has typed parts: what they said after the whole program. */
  parts?: readonly PartReport[];
}

/** Every library that holds the design gives the same, so which one is read is no part of this. */
export const timingIdentity = ({ source, round, machine }: RoundOnDesign): unknown[] => [
  ...[...familyOf(source), round, machineFingerprint(machine)],
  ...revisionsOf(livePointsTask.name),
];

export const pointTimingTask: Task<RoundOnDesign & { extent: Extent }, PointTimings> = {
  name: "pointTiming",
  perSlurmTask: 200,
  identity: timingIdentity,
  compute({ source, extent, round, machine }, { store, report }) {
    const input = { ...source, ...extent };
    // A worker takes one design after another.
    const { library, blocks } = remembered(livePointsTask, store.folder, keyOf(livePointsTask, input), () => {
      const { library } = obtain(store, livePointsTask, input, () => report(0));
      return { library, blocks: blocksIn(library.blocks) };
    });
    const shelf = library.shelves[round - extent.rounds[0]];
    const warmUp = warmUpFor(machine);
    const [timer, pointAt] = [new PointTimer(library, machine, warmUp), pointReader(shelf, blocks)];
    const signals = new Signals(library.bounds);
    const causes = causesOn(signals, machine);
    const own = shelf.index.flatMap(({ unit, weight, draw }, place) => {
      const drawn = drawnFor({ weight, draw: draw as Draw }, round, (cause) => causes.has(cause));
      return drawn.copies > 0 ? { place, unit, ...drawn } : [];
    });
    const draws = own.flatMap((one): (typeof one)[] => Array(one.copies).fill(one));
    const timings = {
      units: Float64Array.from(draws, ({ unit }) => unit),
      weights: Float64Array.from(draws, ({ weight }) => weight),
      cycles: new Float64Array(draws.length),
      events: new Uint32Array(draws.length * POINT_EVENTS.length),
      totalEvents: timer.totalEvents(),
      landed: sumSimple(shelf.index.map(({ draw }) => draw?.copies ?? 0)),
      lackingCycles: [] as number[],
    };
    let row = 0;
    for (const { place, copies } of own) {
      const point = pointAt(place);
      const [cycles, events] = [timer.cycles(point, warmUp), timer.events(point)];
      for (const end = row + copies; row < end; row++) {
        timings.cycles[row] = cycles;
        timings.events.set(events, row * POINT_EVENTS.length);
      }
      const checks = point.draw?.checks ?? 0;
      if (checks === 0) continue;
      const lacking = CHECKED * point.weight * (timer.cycles(point, warmUp + LONG_WARM_UP) - cycles);
      timings.lackingCycles.push(...Array(checks).fill(lacking));
      report(0);
    }
    return withReports(timings, reportsOn(signals, machine, library.totals.reports));
  },
};
