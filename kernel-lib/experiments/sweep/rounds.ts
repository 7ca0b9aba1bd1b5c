import { EVENT_NAMES, type EventName } from "../../model/counters.js";
import { UNIT } from "../../model/recording.js";
import { drawsIn } from "../../samplers/paired/draws.js";
import { fitCpi, type TimedUnit } from "../../samplers/paired/estimate.js";
import type { Store } from "../../store/store.js";
import type { Machine } from "../../timing/machine-type.js";
import { livePointsTask, type Source } from "../tasks/live-points.js";
import { type PointTimings, pointTimingTask, timingIdentity } from "../tasks/point-timing.js";
import { type Input, keyFrom, type Task } from "../tasks/task.js";
import { eventRates } from "./event-rates.js";
import { extentsFor } from "./libraries.js";
import type { Outcome } from "./ranking.js";

/** Where a sweep's results are kept, and how those that are not there are computed. */
export interface Workshop {
  store: Store;
  workers: number;
  results<Given extends Input, Result>(task: Task<Given, Result>, label: string, inputs: Given[]): Promise<Result[]>;
}

/** One program's round to time now, and up to which round to keep points if that takes a pass. */
export interface Request {
  source: Source;
  rounds: readonly [next: number, end: number];
}

/** For each request, the round's timings on each machine. All the programs share the cores. */
export async function timeRounds(
  requests: readonly Request[],
  machines: readonly Machine[],
  { store, workers, results }: Workshop,
): Promise<PointTimings[][]> {
  const cores = Math.max(1, Math.floor(workers / requests.length));
  const known = requests.map(({ source, rounds: [round] }) =>
    machines.map((machine) => store.read(keyFrom(pointTimingTask.name, timingIdentity({ source, round, machine })))),
  );
  const inputs = requests.flatMap(({ source, rounds }, program) => {
    const untimed = machines.filter((_, design) => known[program][design] === undefined);
    const extents = untimed.length > 0 ? extentsFor(store, source, untimed, rounds, { cores }) : [];
    return untimed.map((machine, index) => ({ source, round: rounds[0], machine, extent: extents[index] }));
  });
  const libraries = [...new Map(inputs.map(({ source, extent }) => [extent, { ...source, ...extent }])).values()];
  await results(livePointsTask, "Taking live-points", libraries);
  const timed = await results(pointTimingTask, "Timing designs", inputs);
  return known.map((ofProgram) => ofProgram.map((timings) => (timings ?? timed.shift()) as PointTimings));
}

/** One design's CPI from its timings of the first rounds. */
export function fitRounds(instructions: number, rounds: readonly PointTimings[]): Outcome {
  const units = rounds.flatMap(({ units, weights, cycles, events }) =>
    Array.from(units, (unit, place): TimedUnit => ({
      instructions: Math.min(UNIT, instructions - unit * UNIT),
      events: events.subarray(place * EVENT_NAMES.length, (place + 1) * EVENT_NAMES.length),
      weight: weights[place],
      cycles: cycles[place],
    })),
  );
  const draws = drawsIn(rounds.length);
  const fitted = fitCpi({ instructions, events: rounds[0].totalEvents }, units, draws);
  const coldCycles = rounds.reduce((sum, round) => sum + round.coldCycles, 0) / draws;
  const counts = Object.fromEntries(EVENT_NAMES.map((name, index) => [name, rounds[0].totalEvents[index]]));
  const rates = eventRates({ instructions, ...(counts as Record<EventName, number>) });
  return { ...fitted, bias: coldCycles / (fitted.cpi * instructions), rates };
}
