import { reportProgress, showingProgress } from "../../base/blocking-progress.js";
import { sha256 } from "../../base/hash.js";
import type { Spool } from "../../base/spool.js";
import { type Report, vanished } from "../../executors/job.js";
import type { Snapshot } from "../../programs/fingerprint.js";
import type { Store } from "../../store/store.js";
import type { Machine } from "../../timing/machine-type.js";
import { revisionsOf, SIMULATOR_VERSION, timingEdits } from "../revisions.js";

/** The fields that mean the same in every task's input. */
export interface Input {
  snapshot?: Snapshot;
  machine?: Machine;
  /** How many it will run. */
  instructions?: number;
}

export interface Context {
  store: Store;
  /** Takes the result's long arrays into the store as they grow. */
  spool: Spool;
  report: Report;
}

/** A long computation, whose result is stored. */
export interface Task<Given extends Input, Result> {
  readonly name: string;
  /** How many of its jobs are worth one task on a cluster, if they take less time than Slurm does to start one. */
  readonly perSlurmTask?: number;
  /** A task with the same input, whose longer result this one stores on the way. */
  readonly byProduct?: Task<Given, unknown>;
  /** Everything that the result depends on, apart from the simulator and the task's own revision. */
  identity(input: Given): readonly unknown[];
  /** Part of that. Results of one family have keys that start alike, so that they can be looked through. */
  family?(input: Given): readonly unknown[];
  compute(input: Given, context: Context): Result;
}

/** The kinds of result that take no timing code to compute. An analysis reads a published recording. */
const UNTIMED_KINDS = ["outcome", "readsInput", "profile", "analysis"];

export function keyFrom(kind: string, identity: readonly unknown[]): string {
  const code = [...revisionsOf(kind), ...(UNTIMED_KINDS.includes(kind) ? [] : timingEdits())];
  return `${kind}-${sha256(JSON.stringify([SIMULATOR_VERSION, ...identity, ...code]))}`;
}

const FAMILY_DIGITS = 24;

export const familyPrefix = (kind: string, family: readonly unknown[]): string =>
  keyFrom(kind, family).slice(0, kind.length + 1 + FAMILY_DIGITS);

export function keyOf<Given extends Input>(task: Task<Given, unknown>, input: Given): string {
  const prefix = task.family ? familyPrefix(task.name, task.family(input)) : "";
  return prefix + keyFrom(task.name, task.identity(input)).slice(prefix.length);
}

/** Such as "recording of lz on ar-1". */
export function titleOf({ name }: { name: string }, { snapshot, machine }: Input): string {
  return [name, snapshot && `of ${snapshot.program.name}`, machine && `on ${machine.name}`].filter(Boolean).join(" ");
}

/** With no `report`, it is on the user's own thread, and shows its progress there. */
export function computeInto<Given extends Input>(
  store: Store,
  task: Task<Given, unknown>,
  input: Given,
  report?: Report,
): void {
  const compute = (report: Report): void =>
    store.writeFrom(keyOf(task, input), (spool) => task.compute(input, { store, spool, report }));
  if (report) return compute(report);
  const label = `Computing the ${titleOf(task, input)}`;
  showingProgress(() => compute((done) => reportProgress(label, done, input.instructions ?? 1)));
}

/** Undefined if the store does not have it. If the store loses it while it is in use, this thread computes it again. */
export function storedResult<Given extends Input, Result>(
  store: Store,
  task: Task<Given, Result>,
  input: Given,
  report?: Report,
): Result | undefined {
  return store.read(keyOf(task, input), () => {
    console.warn(`phaselab: the ${titleOf(task, input)} is damaged or gone from the store, so it is computed again`);
    computeInto(store, task, input, report);
  }) as Result | undefined;
}

/** From the store, or else computed here and now, and stored. */
export function obtain<Given extends Input, Result>(
  store: Store,
  task: Task<Given, Result>,
  input: Given,
  report?: Report,
): Result {
  const stored = storedResult(store, task, input, report);
  if (stored !== undefined) return stored;
  computeInto(store, task, input, report);
  return storedResult(store, task, input, report) ?? vanished(titleOf(task, input), store);
}
