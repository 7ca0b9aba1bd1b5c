import type { Store } from "../../store/store.js";
import type { Machine } from "../../timing/machine-type.js";
import { livePointsTask, type Source } from "../tasks/live-points.js";
import { type PointTimings, pointTimingTask, timingIdentity } from "../tasks/point-timing.js";
import { type Input, keyFrom, type Task } from "../tasks/task.js";
import { extentsFor } from "./libraries.js";

/** Where a sweep's results are kept, and how those that are not there are computed. */
export interface Workshop {
  store: Store;
  workers: number;
  results<Given extends Input, Result>(task: Task<Given, Result>, label: string, inputs: Given[]): Promise<Result[]>;
}

/** One program's round to time now, and up to which round to keep points if that takes a pass. */
export interface Request {
  source: Source & { seed: number };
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
