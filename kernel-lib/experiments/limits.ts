import { InputError } from "../base/input-error.js";
import { type Job, totalWeight } from "../executors/job.js";
import { UNIT } from "../model/recording.js";
import type { Program } from "../programs/program.js";
import type { Store } from "../store/store.js";
import { freeBytes } from "../store/upkeep.js";
import { recordingTask } from "./tasks/whole-run.js";

/** What is kept for each unit and each vector while a run is sampled comes to several gigabytes by here. */
export const MOST_INSTRUCTIONS = 1e12;

/** An irregular program's recording takes this much, and a regular one's far less. */
const MOST_BYTES_PER_UNIT = 11;

export function requireWithinReach({ name }: Program, instructions: number): void {
  if (instructions <= MOST_INSTRUCTIONS) return;
  const [length, limit] = [instructions, MOST_INSTRUCTIONS].map((count) => count.toLocaleString("en-US"));
  throw new InputError(
    `${name}: runs ${length} instructions, and at most ${limit} can be recorded, profiled or sampled`,
  );
}

/** Only a warning, since how well a recording packs is known only once it is made. */
export function warnIfShortOfRoom(store: Store, jobs: readonly Job[]): void {
  const needed = (MOST_BYTES_PER_UNIT * totalWeight(jobs.filter(({ task }) => task === recordingTask.name))) / UNIT;
  const free = freeBytes(store);
  if (needed <= free) return;
  const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;
  console.warn(
    `phaselab: these recordings may take ${megabytes(needed)}, and ${store.folder} has ${megabytes(free)} free`,
  );
}
