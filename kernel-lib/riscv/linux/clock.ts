import { fail } from "./errno.js";
import type { UserMemory } from "./user-memory.js";

/** Every program starts at midnight UTC on 1 January 2020. */
export const START_SECONDS = 1_577_836_800;

export const BILLION = 1e9;
/** Linux's clocks, too, stop after 2^63 nanoseconds. */
const LONGEST_SLEEP = 2 ** 63;

/** Time passes at one nanosecond an instruction, on any machine, and leaps ahead when every thread sleeps. */
export class Clock {
  instructions: number = 0;
  #slept: number = 0;

  get elapsed(): number {
    return this.instructions + this.#slept;
  }

  sleep(nanoseconds: number): void {
    this.#slept = Math.min(LONGEST_SLEEP, this.#slept + nanoseconds);
  }
}

/** Nanoseconds, from seconds and their parts: a `timespec`, or with parts of 1,000 a `timeval`. */
export function readSpan(memory: UserMemory, address: number, part: number = 1, sinceSeconds: number = 0): number {
  const [seconds, parts] = memory.readWords(address, 2);
  if (seconds < 0 || parts < 0 || parts * part >= BILLION) fail("EINVAL");
  return (seconds - sinceSeconds) * BILLION + parts * part;
}

/** Nanoseconds from `now` to the moment in a `timespec`, on a clock that started at `sinceSeconds`; 0 if it is past. */
export const readSpanUntil = (memory: UserMemory, address: number, now: number, sinceSeconds: number): number =>
  Math.max(0, readSpan(memory, address, 1, sinceSeconds) - now);

export const splitSpan = (nanoseconds: number, part: number = 1): [seconds: number, parts: number] => [
  Math.floor(nanoseconds / BILLION),
  Math.floor((nanoseconds % BILLION) / part),
];
