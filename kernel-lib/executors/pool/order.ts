import { type Job, longestFirst } from "../job.js";

/** How long each probe took in this process. It decides nothing but the order of jobs. */
const probeSeconds: Map<string | undefined, number> = new Map();

export function noteSeconds({ pace }: Job, seconds: number): void {
  if (pace?.probe) probeSeconds.set(pace.name, seconds);
}

/**
 * So that no worker is left alone with a slow job at the end. A probe's time tells more than a job's length, by which
 * the jobs go if any has had no probe.
 */
export function slowestFirst(jobs: readonly Job[]): Job[] {
  const secondsOf = ({ pace }: Job): number => probeSeconds.get(pace?.name) ?? NaN;
  const byLength = longestFirst(jobs);
  return jobs.some((job) => Number.isNaN(secondsOf(job)))
    ? byLength
    : byLength.sort((a, b) => secondsOf(b) - secondsOf(a));
}
