// The tasks that watch a program from its first instruction to its last.
import { InputError } from "../../base/input-error.js";
import type { Spool } from "../../base/spool.js";
import type { Report } from "../../executors/job.js";
import { copyOf, type EventBatch, type LeadIn } from "../../model/events.js";
import type { ProfileName, Profiler, Profiles } from "../../model/profiles.js";
import type { Recording } from "../../model/recording.js";
import { PROFILERS } from "../../profile/profilers.js";
import type { Snapshot } from "../../programs/fingerprint.js";
import { startChecked } from "../../programs/start-checked.js";
import { type Running, withProcess } from "../../programs/start.js";
import type { Machine } from "../../timing/machine-type.js";
import { machineFingerprint } from "../../timing/machine.js";
import { Recorder } from "../../timing/recorder.js";
import { periodRevision, revisionsOf } from "../revisions.js";
import type { Task } from "./task.js";

export interface WholeRun {
  snapshot: Snapshot;
  instructions: number;
}

/** A task that only watches, so that one execution can serve several of its jobs. */
export interface WatchingTask<Given extends WholeRun, Result> extends Task<Given, Result> {
  observer(input: Given, spool: Spool): Profiler<Result>;
}

export function watching<Given extends WholeRun, Result>(
  task: Omit<WatchingTask<Given, Result>, "compute">,
): WatchingTask<Given, Result> {
  return { ...task, compute: (input, { spool, report }) => observe(input, task.observer(input, spool), report) };
}

export const recordingTask: WatchingTask<WholeRun & { machine: Machine }, Recording> = watching({
  name: "recording",
  identity: ({ snapshot, machine }) => [snapshot.fingerprint, machineFingerprint(machine)],
  observer: ({ machine }, spool) => new Recorder(machine, spool),
});

export const profileTask: WatchingTask<WholeRun & { name: ProfileName }, Profiles[ProfileName]> = watching({
  name: "profile",
  identity: ({ snapshot, name, instructions }) => [
    snapshot.fingerprint,
    name,
    ...revisionsOf(name),
    ...periodRevision(instructions),
  ],
  observer: ({ name, instructions }, spool): Profiler<Profiles[ProfileName]> => PROFILERS[name](instructions, spool),
});

export function observe<Result>(run: WholeRun, observer: Profiler<Result>, report?: Report): Result {
  return observeTogether(run, [observer], report)[0];
}

/** Each observer has to win the host's caches and branch predictor back from the others, so their turns are long. */
const BATCHES_IN_A_TURN = 64;

export function observeTogether<Result>(
  run: WholeRun,
  observers: readonly Profiler<Result>[],
  report?: Report,
): Result[] {
  const loadValues = observers.some(({ needsLoadValues }) => needsLoadValues);
  throughRun(run, { loadValues }, (process) => {
    const length = observers.length > 1 ? BATCHES_IN_A_TURN : 1;
    const turn: EventBatch[] = [];
    const takeTurn = (): void => {
      const batches = turn.splice(0);
      for (const observer of observers) {
        for (const batch of batches) observer.consume(batch);
        report?.(process.instructions);
      }
    };
    const leadIn: LeadIn = (batch) => {
      takeTurn();
      for (const observer of observers) observer.leadIn?.(batch);
    };
    const warms = observers.some((observer) => observer.leadIn);
    for (let batch; (batch = process.read(Infinity, warms ? leadIn : undefined));) {
      // A batch is valid only until the next is read, so all but a turn's last are copies.
      turn.push(turn.length + 1 < length ? copyOf(batch) : batch);
      if (turn.length === length) takeTurn();
    }
    takeTurn();
  });
  return observers.map((observer) => observer.finish());
}

/** Starts the program for something that takes it to its end, and checks that it was as long as expected. */
export function throughRun<Result>(
  run: WholeRun,
  options: { loadValues?: boolean },
  take: (process: Running) => Result,
): Result {
  return withProcess(startChecked(run.snapshot, options), (process) => {
    const result = take(process);
    requireWholeLength(run, process);
    return result;
  });
}

export function requireWholeLength({ snapshot, instructions }: WholeRun, ended: Running): void {
  if (ended.instructions === instructions) return;
  throw new InputError(
    `${snapshot.program.name}: ran ${ended.instructions} instructions, but its run has ${instructions}; ` +
      "if an earlier release stored that, clear the store with `phaselab cache prune --all`",
  );
}
