import { partsOf } from "../../base/on-demand.js";
import type { Spool } from "../../base/spool.js";
import type { Report } from "../../executors/job.js";
import { drawer } from "../../samplers/paired/draws.js";
import { steering } from "../../samplers/paired/steering.js";
import type { Store } from "../../store/store.js";
import { storedFiles } from "../../store/upkeep.js";
import { type Bounds, boundsOf } from "../../timing/live-points/bounds.js";
import { Capture, type Chooser } from "../../timing/live-points/capture.js";
import { type Library, LIBRARY_VERSION } from "../../timing/live-points/library.js";
import { everyCause } from "../../timing/live-points/meanings.js";
import { Signals } from "../../timing/live-points/signals.js";
import type { Machine } from "../../timing/machine-type.js";
import { familyPrefix, keyOf, type Task } from "./task.js";
import { observe, type WholeRun } from "./whole-run.js";

/** A sweep's draws, which the events on `machine` steer, or else some rising units. */
export type Source = WholeRun & { machine: Machine } & ({ seed: number } | { units: readonly number[] });

/** What a library holds: for which machines, and which of a sweep's rounds, from the first up to the end. */
export interface Extent {
  bounds: Bounds;
  rounds: readonly [first: number, end: number];
}

interface Stored {
  rounds: Extent["rounds"];
  library: Library;
}

/** What decides the units. Of a machine, only its caches, TLBs and predictor do. */
export function familyOf(source: Source): unknown[] {
  const choice = "units" in source ? [source.units] : [source.seed, boundsOf([source.machine], 0)];
  return [LIBRARY_VERSION, source.snapshot.fingerprint, ...choice];
}

export const livePointsTask: Task<Source & Extent, Stored> = {
  name: "livePoints",
  family: familyOf,
  identity: (input) => [...familyOf(input), input.bounds, input.rounds],
  compute: (input, { spool, report }) => ({ rounds: input.rounds, library: capture(input, spool, report) }),
};

export function capture(input: Source & Extent, spool: Spool, report?: Report): Library {
  const chooser = "units" in input ? listed(input.units) : drawn(input);
  return observe(input, new Capture(input.bounds, input.machine, chooser, spool), report);
}

function drawn({ instructions, seed, bounds, rounds: [first, end] }: WholeRun & Extent & { seed: number }): Chooser {
  const chancesOf = steering(instructions, everyCause(new Signals(bounds)));
  const drawers = Array.from({ length: end - first }, (_, shelf) => drawer(seed, first + shelf));
  return {
    shelves: drawers.length,
    see(seen, keep) {
      const chances = chancesOf(seen);
      for (let shelf = 0; shelf < drawers.length; shelf++) {
        const kept = drawers[shelf](chances);
        if (kept) keep(shelf, kept, kept.draw.checks > 0);
      }
    },
  };
}

const MOST_LONG_POINTS = 100;

/** Which of so many listed points have a long warm-up. */
export const isLongAt = (place: number, points: number): boolean => place % Math.ceil(points / MOST_LONG_POINTS) === 0;

function listed(units: readonly number[]): Chooser {
  let next = 0;
  return {
    shelves: 1,
    see({ unit }, keep) {
      if (unit !== units[next]) return;
      keep(0, { weight: 1 }, isLongAt(next, units.length));
      next++;
    },
  };
}

/** Those of the store's libraries that have this source's units. */
export function storedExtents(store: Store, source: Source): Extent[] {
  const start = familyPrefix(livePointsTask.name, familyOf(source));
  return storedFiles(store, { start, ending: ".entry" }).flatMap(({ key }) => {
    const stored = store.read(key) as Stored | undefined;
    const extent = stored && { bounds: partsOf(stored.library).bounds, rounds: stored.rounds };
    return extent && keyOf(livePointsTask, { ...source, ...extent }) === key ? [extent] : [];
  });
}
