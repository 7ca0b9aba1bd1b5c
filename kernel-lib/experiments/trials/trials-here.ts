import { setImmediate } from "node:timers/promises";
import { showingProgress } from "../../base/blocking-progress.js";
import { defaultListener, type ProgressListener } from "../../base/progress.js";
import { breakingOnInterrupt, interruptibly } from "../../executors/interruption.js";
import type { PoolOptions } from "../../executors/options.js";
import { watchProgress } from "../../executors/progress.js";
import { replay } from "../../model/replay.js";
import type { ProfileSource, SamplingTarget } from "../../model/target.js";
import { liveTarget } from "../live-target.js";
import { profileOf } from "../profiles.js";
import { type Run, wholeRunOf } from "../record.js";
import { TRIAL_COLUMNS, trialRow } from "../tasks/trial.js";
import type { Group } from "./trial-setting.js";

/** How long to sample before progress and signals get their turn. */
const TURN_MILLISECONDS = 100;

/** What the trial task gives for each of these, but computed on this thread and not stored. */
export function trialsHere(
  groups: readonly Group[],
  seeds: readonly number[],
  options: PoolOptions,
): Promise<Float64Array[][]> {
  const tables = groups.map(({ settings }) =>
    settings.map(() => new Float64Array(seeds.length * TRIAL_COLUMNS.length)),
  );
  const total = seeds.length * tables.flat().length;
  let done = 0;
  let target: SamplingTarget | undefined;

  function* estimates(): Generator<void> {
    for (const [group, { run, settings }] of groups.entries()) {
      for (const [place, seed] of seeds.entries()) {
        for (const [index, { samplerFor, live }] of settings.entries()) {
          target = targetFor(run, live);
          tables[group][index].set(trialRow(samplerFor(seed), target), place * TRIAL_COLUMNS.length);
          done++;
          yield;
        }
      }
    }
  }
  const steps = estimates();
  const takeTurn = (): void => {
    const end = performance.now() + TURN_MILLISECONDS;
    while (!steps.next().done && performance.now() < end);
  };

  return interruptibly(options.signal, async (interrupted) => {
    const failure = new AbortController();
    const listener = options.onProgress ?? defaultListener();
    // No timer fires during one long estimate, such as a live one.
    const withinEstimate: ProgressListener = (stage) => {
      const note = `estimate ${done + 1} of ${total}: ${stage.note ?? `${Math.floor((100 * stage.done) / stage.total)}%`}`;
      if (!stage.finished) listener({ label: "Sampling", done, total, secondsLeft: null, finished: false, note });
    };
    const finish = watchProgress(
      "Sampling",
      total,
      () => done,
      (error) => failure.abort(error),
      listener,
    );
    try {
      while (done < total) {
        // A sampler that is still being written may well never end.
        showingProgress(() => breakingOnInterrupt(takeTurn), withinEstimate);
        await setImmediate();
        for (const signal of [interrupted, failure.signal]) signal.throwIfAborted();
      }
    } finally {
      finish();
      target?.restart();
    }
    failure.signal.throwIfAborted();
    return tables;
  });
}

function targetFor(run: Run, live: boolean): SamplingTarget {
  const profiles: ProfileSource = (name) => profileOf(run, name);
  if (!live) return replay(run.recording, profiles);
  const { snapshot, instructions } = wholeRunOf(run);
  return liveTarget({ snapshot, instructions }, run.machine, profiles);
}
