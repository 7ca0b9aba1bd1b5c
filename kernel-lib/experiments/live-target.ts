import { reportProgress } from "../base/blocking-progress.js";
import { InputError } from "../base/input-error.js";
import { type Pass, passLabel, type PointKeeper, type ProfileSource, SamplingTarget } from "../model/target.js";
import { reportingProgress } from "../programs/reporting.js";
import { startChecked } from "../programs/start-checked.js";
import { packingInMemory } from "../store/packing.js";
import type { Store } from "../store/store.js";
import { blocksIn } from "../timing/live-points/block-table.js";
import { boundsOf } from "../timing/live-points/bounds.js";
import { type Library, pointReader } from "../timing/live-points/library.js";
import { PointTimer } from "../timing/live-points/point-timer.js";
import type { Machine } from "../timing/machine-type.js";
import { beyondLivePoints } from "../timing/mechanisms.js";
import { LONG_WARM_UP, Twin, WarmingError } from "../timing/warming-error.js";
import { livePass } from "./live-pass.js";
import { extentsFor } from "./sweep/libraries.js";
import { capture, isLongAt, livePointsTask, type Source } from "./tasks/live-points.js";
import { keyOf, storedResult } from "./tasks/task.js";
import type { WholeRun } from "./tasks/whole-run.js";

/** The simulator itself, as a sampler sees it. With no store, live-points last only as long as the target. */
export function liveTarget(run: WholeRun, machine: Machine, profiles: ProfileSource, store?: Store): SamplingTarget {
  const error = new WarmingError();
  const keepPoints: PointKeeper = (units, warmUp) => {
    const library = libraryOf({ ...run, machine, units }, warmUp, store);
    const timer = new PointTimer(library, machine, warmUp);
    const pointAt = pointReader(library.shelves[0], blocksIn(library.blocks));
    for (const place of [...units.keys()].filter((place) => isLongAt(place, units.length))) {
      const point = pointAt(place);
      error.add(timer.cycles(point, warmUp), timer.cycles(point, warmUp + LONG_WARM_UP));
    }
    return (place) => timer.cycles(pointAt(place), warmUp);
  };
  const keeper = beyondLivePoints(machine).length === 0 ? keepPoints : undefined;
  const startPass = (): Pass => {
    const source = reportingProgress(startChecked(run.snapshot), passLabel(target.cost.passes + 1), run.instructions);
    return livePass(source, machine, new Twin(machine, run.instructions, error));
  };
  const target: SamplingTarget = new SamplingTarget(
    run.instructions,
    startPass,
    profiles,
    keeper,
    () => error.measured,
  );
  return target;
}

function libraryOf(source: Source, warmUp: number, store: Store | undefined): Library {
  const rounds = [0, 1] as const;
  const report = (done: number): void => reportProgress("Taking live-points", done, source.instructions);
  if (!store)
    return capture({ ...source, bounds: boundsOf([source.machine], warmUp), rounds }, packingInMemory(), report);
  const [extent] = extentsFor(store, source, [source.machine], rounds, { warmUpOn: () => warmUp });
  const input = { ...source, ...extent };
  const stored = storedResult(store, livePointsTask, input);
  if (stored) return stored.library;
  // In memory first: an interrupt of a live run could not remove a draft.
  const library = capture(input, packingInMemory(), report);
  try {
    store.write(keyOf(livePointsTask, input), { rounds, library });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.warn(`phaselab: the live-points are not kept. ${error.message}`);
  }
  return library;
}
