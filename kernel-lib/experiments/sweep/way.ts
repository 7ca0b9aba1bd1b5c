import { UNIT } from "../../model/recording.js";
import { warmUpFor } from "../../timing/live-points/bounds.js";
import type { Machine } from "../../timing/machine-type.js";
import { beyondLivePoints } from "../../timing/mechanisms.js";
import { usualLength } from "../../timing/stretches/cutting.js";
import type { PointTimings } from "../tasks/point-timing.js";
import { STRETCH_EFFORT } from "../tasks/stretch-draws.js";
import { type Request, timeRounds, type Workshop } from "./rounds.js";
import { timeStretches } from "./stretches.js";

/** How a sweep times its draws. */
export interface Way {
  /** What a draw costs, as instructions of a full run. */
  cost: number;
  time(requests: readonly Request[]): Promise<(PointTimings[] | undefined)[]>;
}

/** Every round of stretches needs a pass of warming too. */
const FOR_WARMING = 2;

/** Comparisons pair the same draws on every design, so all take one way. With none, all are simulated in full. */
export function wayFor(machines: readonly Machine[], workshop: Workshop): Way | undefined {
  const fields = [...new Set(machines.flatMap(beyondLivePoints))];
  if (fields.length === 0) {
    const cost = UNIT + Math.max(...machines.map(warmUpFor));
    return { cost, time: (requests) => timeRounds(requests, machines, workshop) };
  }

  const [clearEvery, ...others] = new Set(machines.flatMap(({ storeSets }) => storeSets?.clearEvery ?? []));
  const start = `phaselab: live-points cannot follow ${fields.join(", ")}`;
  if (others.length > 0) {
    console.warn(`${start}, and storeSets.clearEvery varies, so each design needs its own pass, in full`);
    return undefined;
  }
  console.warn(`${start}, so this sweep times long stretches, which saves time only on a long program`);
  return {
    cost: FOR_WARMING * STRETCH_EFFORT * usualLength(clearEvery),
    time: (requests) => timeStretches(requests, machines, clearEvery, workshop),
  };
}
