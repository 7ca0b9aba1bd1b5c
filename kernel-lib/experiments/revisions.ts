// Which code computed a stored result. test/experiments/revisions.test.ts pins what each revision computes, so a change
// to any stored number fails there until the right one here is raised.
import { finestPeriod } from "../model/vectors.js";
import { TIMING_CODE } from "./timing-code.js";

/** Of running and timing programs. It is part of every key. */
export const SIMULATOR_VERSION = 1;

/** The hash of the timing code that was last shown to give that version's numbers. */
export const CHECKED_TIMING_CODE: string = "16f84961b1d211be";

/** What any other timing code adds to a key, so that its results are kept apart. */
export const timingEdits = (): string[] => (TIMING_CODE === CHECKED_TIMING_CODE ? [] : [`timing ${TIMING_CODE}`]);

/** Of what is built on that: tasks, profiles and methods, by name, and `live` sampling. What is not listed is at 1. */
export const REVISIONS: Readonly<Record<string, number>> = {
  simpoint: 2,
  coasts: 2,
  "multi-level": 2,
  assisted: 3,
  live: 2,
  livePoints: 2,
  pointTiming: 2,
};

/** What these add to a key. A first revision adds nothing, so that the first release's keys still hold. */
export function revisionsOf(...names: readonly string[]): string[] {
  return names.filter((name) => Object.hasOwn(REVISIONS, name)).map((name) => `${name} ${REVISIONS[name]}`);
}

/** The first release profiled longer programs than this at a coarser period, so what it stored of them is not found. */
const LONGEST_WITH_FIRST_PERIOD = 5e10;

export function periodRevision(instructions: number): string[] {
  return instructions > LONGEST_WITH_FIRST_PERIOD ? [`period ${finestPeriod(instructions)}`] : [];
}
