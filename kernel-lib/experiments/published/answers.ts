// What the notebooks ask of the store with no parameters, published so that a first run need not compute it.
import { appendFileSync, existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { Job } from "../../executors/job.js";
import { readPublished } from "./file.js";
import { recordingsFolder } from "./folder.js";

/** The tasks whose results are small, and take no program to compute. */
const ANSWERED: readonly string[] = ["analysis", "hlsEstimate"];

/** Results by their keys in the store, so that one of other inputs or of an earlier revision is never found. */
export type Answers = Record<string, unknown>;

export const answersPath = (paper: string): string => join(recordingsFolder(), "answers", `${paper}.packed`);

const byFolder: Map<string, Answers> = new Map();

function allAnswers(): Answers {
  const folder = join(recordingsFolder(), "answers");
  if (!byFolder.has(folder)) {
    const files = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith(".packed")) : [];
    byFolder.set(folder, Object.assign({}, ...files.map((name) => readPublished(join(folder, name)))));
  }
  return byFolder.get(folder) as Answers;
}

/** Undefined if there is none, or `PHASELAB_ANSWERS` is 0. */
export function publishedAnswer({ task, key }: Job): unknown {
  return ANSWERED.includes(task) && process.env.PHASELAB_ANSWERS !== "0" ? allAnswers()[key] : undefined;
}

/** Tells `phaselab results publish`, if it is what started this kernel, which answers the notebook needs. */
export function noteQuestions(jobs: readonly Job[]): void {
  const log = process.env.PHASELAB_QUESTIONS;
  const keys = jobs.filter(({ task }) => ANSWERED.includes(task)).map(({ key }) => `${key}\n`);
  if (log) appendFileSync(log, keys.join(""));
}
