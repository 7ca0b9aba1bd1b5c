// Long runs take the cores that have no run of their own.
import { randomUUID } from "node:crypto";
import { hasEnded } from "../base/draft-names.js";
import { type Job, totalWeight, vanished, weightOf, type Work } from "../executors/job.js";
import { type PoolOptions, workerCount } from "../executors/options.js";
import { runJobs } from "../executors/pool/pool.js";
import type { Store } from "../store/store.js";
import { type StoredFile, storedFiles } from "../store/upkeep.js";
import type { Machine } from "../timing/machine-type.js";
import { canBeMemoised, warmsExactly } from "../timing/mechanisms.js";
import { newBoard } from "../timing/relay/board.js";
import { joinedRecording, joinedStack } from "../timing/relay/join.js";
import { timingEdits } from "./revisions.js";
import { cpiStackTask } from "./tasks/cpi-stack.js";
import { legsOf, legTask, type Relay, type StoredLeg } from "./tasks/leg.js";
import { jobFor } from "./tasks/table.js";
import { keyOf } from "./tasks/task.js";
import { recordingTask, type WholeRun } from "./tasks/whole-run.js";

type Run = WholeRun & { machine: Machine };

/** Each leg spends a second or two on compiling, so a shorter one would save nothing. */
const SHORTEST_LEG = { withMemo: 2e8, without: 7.5e7 };
/** The last leg must warm through nearly the whole run, so more would gain next to nothing. */
const MOST_LEGS = 8;

/** How many workers each job gets. */
export function legCounts(jobs: readonly Job[], options: PoolOptions): number[] {
  const perWorker = Math.floor(totalWeight(jobs) / workerCount(options));
  return jobs.map((job) => {
    if (!canBeRelayed(job)) return 1;
    const shortest = canBeMemoised((job.input as Run).machine) ? SHORTEST_LEG.withMemo : SHORTEST_LEG.without;
    const legs = Math.floor(weightOf(job) / Math.max(perWorker, shortest));
    return Math.max(1, Math.min(legs, MOST_LEGS));
  });
}

/** Edited timing code may keep a time that its outlook does not tell of. */
function canBeRelayed({ task, input }: Job): boolean {
  const isDetailed = task === recordingTask.name || task === cpiStackTask.name;
  return isDetailed && warmsExactly((input as Run).machine) && timingEdits().length === 0;
}

/** As `runJobs`, but a job that gets several workers is run as a relay. */
export async function runWithRelays(work: Work, options: PoolOptions): Promise<Map<string, unknown>> {
  const { jobs, table, store } = work;
  const counts = legCounts(jobs, options);
  const relays = jobs.flatMap((job, index) => (counts[index] > 1 ? relayFor(job, counts[index]) : []));
  if (relays.length === 0) return runJobs(work, options);

  const single = jobs.filter((_, index) => counts[index] === 1);
  const legs = relays.flatMap(legJobsOf);
  const awaited = new Set(legs.map(({ key }) => key));
  // At once, so that a relay that has finished is kept whatever becomes of the other jobs.
  const onStored = ({ key, input }: Job): void => {
    if (!awaited.delete(key)) return;
    const relay = input as Relay;
    if (legJobsOf(relay).every((leg) => !awaited.has(leg.key))) join(relay, store);
  };
  try {
    await runJobs({ ...work, jobs: [...legs, ...single], onStored }, options);
  } finally {
    for (const { key } of legs) store.remove(key);
  }
  return new Map(jobs.map((job) => [job.key, table.resultOf(job, store) ?? vanished(job.title, store)]));
}

function relayFor({ task, input }: Job, legs: number): Relay {
  const keepsAccounts = task === cpiStackTask.name;
  return { ...(input as Run), keepsAccounts, legs, board: newBoard(legs), id: randomUUID() };
}

const legJobsOf = (relay: Relay): Job[] =>
  legsOf(relay).map((leg) => ({ ...jobFor(legTask, leg), instructions: relay.instructions / relay.legs }));

/** Stores the whole in place of its legs. */
function join(relay: Relay, store: Store): void {
  const jobs = legJobsOf(relay);
  const legs = jobs.map(({ key, title }) => ((store.read(key) ?? vanished(title, store)) as StoredLeg).timed);
  store.write(keyOf(recordingTask, relay), joinedRecording(legs, relay));
  if (relay.keepsAccounts) store.write(keyOf(cpiStackTask, relay), joinedStack(legs, relay));
  for (const { key } of jobs) store.remove(key);
}

/** Removes the finished legs of processes on this machine that were killed before they had joined them. Returns what went. */
export function removeStrandedLegs(store: Store): StoredFile[] {
  const stranded = storedFiles(store, { start: `${legTask.name}-`, ending: ".entry" }).filter(({ key }) => {
    const leg = store.read(key) as StoredLeg | undefined;
    return leg !== undefined && hasEnded(leg.writer);
  });
  for (const { key } of stranded) store.remove(key);
  return stranded;
}
