import type { Program } from "../../programs/program.js";
import { type Job, longestFirst } from "../job.js";

/** How long each program's functional run took in this process. It decides nothing but the order of jobs. */
const surveySeconds: Map<string, number> = new Map();

function programKey({ input }: Job): string {
  const { program } = input as { program?: Program };
  return JSON.stringify([program?.path, program?.args]);
}

export function noteSeconds(job: Job, seconds: number): void {
  if (job.task === "outcome") surveySeconds.set(programKey(job), seconds);
}

/**
 * So that no worker is left alone with a slow job at the end. A program that is slow to run is slow to simulate, and
 * that tells more than its length, by which the jobs go if any has not been timed.
 */
export function slowestFirst(jobs: readonly Job[]): Job[] {
  const secondsOf = (job: Job): number => surveySeconds.get(programKey(job)) ?? NaN;
  const byLength = longestFirst(jobs);
  return jobs.some((job) => Number.isNaN(secondsOf(job)))
    ? byLength
    : byLength.sort((a, b) => secondsOf(b) - secondsOf(a));
}
