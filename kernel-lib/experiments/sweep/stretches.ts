import type { Machine } from "../../timing/machine-type.js";
import { warmedPartsOf } from "../../timing/stretches/warmer.js";
import type { PointTimings } from "../tasks/point-timing.js";
import { stretchTimingTask } from "../tasks/stretch-timing.js";
import type { Request, Workshop } from "./rounds.js";

/** Each design in a pass holds a model of its own. */
const MOST_IN_ONE_PASS = 24;

/** As `timeRounds`, by stretches. It gives nothing for a program that cannot be cut into them. */
export async function timeStretches(
  requests: readonly Request[],
  machines: readonly Machine[],
  clearEvery: number | undefined,
  { workers, results }: Workshop,
): Promise<(PointTimings[] | undefined)[]> {
  const passes = inPasses(machines, Math.max(1, Math.floor(workers / requests.length)));
  const inputs = requests.flatMap(({ source, rounds: [round] }) =>
    passes.map((designs) => ({ ...source, designs, clearEvery, round })),
  );
  const timed = await results(stretchTimingTask, "Timing stretches", inputs);
  const order = passes.flat();
  return requests.map(() => {
    const own = timed.splice(0, passes.length).flat();
    return own.length > 0 ? machines.map((machine) => own[order.indexOf(machine)]) : undefined;
  });
}

/** Designs that warm alike stay together. */
function inPasses(machines: readonly Machine[], cores: number): Machine[][] {
  const parts = machines.map(warmedPartsOf);
  const inOrder = [...new Set(parts)].flatMap((one) => machines.filter((_, index) => parts[index] === one));
  const passes = cores * Math.ceil(machines.length / MOST_IN_ONE_PASS / cores);
  const size = Math.ceil(machines.length / passes);
  return Array.from({ length: Math.ceil(machines.length / size) }, (_, pass) =>
    inOrder.slice(pass * size, (pass + 1) * size),
  );
}
