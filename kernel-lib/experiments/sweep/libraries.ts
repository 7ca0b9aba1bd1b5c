import { isDeepStrictEqual } from "node:util";
import type { Store } from "../../store/store.js";
import { boundsOf, distinct, frontOf, outside, warmUpFor } from "../../timing/live-points/bounds.js";
import { memorySystemOf } from "../../timing/live-points/memory-system.js";
import type { Machine } from "../../timing/machine-type.js";
import { partsIn } from "../../timing/typed/fields.js";
import { type Extent, type Source, storedExtents } from "../tasks/live-points.js";

const MOST_IN_ONE_PASS = { firstLevels: 8, predictors: 8, systems: 12 };

/**
 * For each machine, the library to time a round from: one that the store has, or else one that also has the rounds up to
 * `end`. If the store's libraries lack a machine, this says so.
 */
export function extentsFor(
  store: Store,
  source: Source,
  machines: readonly Machine[],
  [round, end]: Extent["rounds"],
  { cores = 1, warmUpOn = warmUpFor }: { cores?: number; warmUpOn?: (machine: Machine) => number },
): Extent[] {
  const stored = storedExtents(store, source).filter(({ rounds }) => rounds[0] <= round && round < rounds[1]);
  const gapsIn = ({ bounds }: Extent, machine: Machine): string[] => outside(bounds, machine, warmUpOn(machine));
  const holding = (extents: readonly Extent[], machine: Machine): Extent | undefined =>
    extents.find((extent) => gapsIn(extent, machine).length === 0);
  const lacking = machines.filter((machine) => !holding(stored, machine));
  const added = inPasses(lacking, cores).map((group): Extent => {
    const warmUp = Math.max(...group.map(warmUpOn));
    return { bounds: boundsOf([...group, source.machine], warmUp), rounds: [round, end] };
  });
  // Nobody expects a pass to have run a typed part that is new, and each edit makes one.
  if (stored.length > 0 && lacking.some((machine) => partsIn(machine).length === 0)) {
    const [nearest] = stored.map((extent) => gapsIn(extent, lacking[0])).sort((a, b) => a.length - b.length);
    const others = lacking.length > 1 ? `, and ${lacking.length - 1} more lie outside too` : "";
    const passes = added.length > 1 ? `${added.length} more passes` : "one more pass";
    console.warn(
      `phaselab: ${lacking[0].name} lies outside the stored live-points of ${source.snapshot.program.name} ` +
        `in its ${nearest.join(" and its ")}${others}; that takes ${passes}`,
    );
  }
  return machines.map((machine) => holding([...stored, ...added], machine) as Extent);
}

/** Each pair of L1s adds about half the time of a plain pass, so idle cores share the pairs out. */
function inPasses(machines: readonly Machine[], cores: number): Machine[][] {
  const firstLevelsOf = (machine: Machine): object => {
    const system = memorySystemOf(machine);
    return system ? [system.l1i, system.l1d] : frontOf(machine);
  };
  return split(machines, firstLevelsOf, MOST_IN_ONE_PASS.firstLevels, cores)
    .flatMap((group) => split(group, ({ predictor }) => predictor, MOST_IN_ONE_PASS.predictors))
    .flatMap((group) => split(group, (machine) => memorySystemOf(machine) ?? {}, MOST_IN_ONE_PASS.systems));
}

/** Into groups with at most so many different parts, and at least so many groups if there are parts enough. */
function split(
  machines: readonly Machine[],
  partOf: (one: Machine) => object,
  most: number,
  groups: number = 1,
): Machine[][] {
  const parts = distinct(machines.map(partOf));
  const inOne = Math.min(most, Math.ceil(parts.length / groups));
  const groupOf = machines.map((one) =>
    Math.floor(parts.findIndex((part) => isDeepStrictEqual(part, partOf(one))) / inOne),
  );
  return [...new Set(groupOf)].map((group) => machines.filter((_, index) => groupOf[index] === group));
}
