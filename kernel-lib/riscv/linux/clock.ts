import { fail } from "./errno.js";
import type { SystemCalls } from "./system-call.js";
import type { UserMemory } from "./user-memory.js";

/** Every program starts at midnight UTC on 1 January 2020. */
export const START_SECONDS = 1_577_836_800;

const BILLION = 1e9;
const CALENDAR_CLOCK = 0;
const isCalendarClock = (clock: number): boolean => clock === CALENDAR_CLOCK || clock === 5;
const PROCESSOR_CLOCK = 2;
/** The process's or the thread's; a negative number names one of them by its id. */
const isProcessorClock = (clock: number): boolean => clock === PROCESSOR_CLOCK || clock === 3 || clock < 0;
const ABSOLUTE_TIME = 1;
/** Linux's clocks, too, stop after 2^63 nanoseconds. */
const LONGEST_SLEEP = 2 ** 63;

/** Time passes at one nanosecond an instruction, on any machine, and a sleep ends at once. */
export function clockCalls(memory: UserMemory, instructions: () => number): SystemCalls {
  let slept = 0;
  const now = (clock: number): number => instructions() + (isProcessorClock(clock) ? 0 : slept);
  const startOf = (clock: number): number => (isCalendarClock(clock) ? START_SECONDS : 0);
  const split = (clock: number, nanosecondsPerPart: number): number[] => [
    startOf(clock) + Math.floor(now(clock) / BILLION),
    Math.floor((now(clock) % BILLION) / nanosecondsPerPart),
  ];
  const sleep = (clock: number, flags: number, address: number): number => {
    const [seconds, nanoseconds] = memory.readWords(address, 2);
    if (seconds < 0 || nanoseconds < 0 || nanoseconds >= BILLION) fail("EINVAL");
    const alreadyPassed = flags & ABSOLUTE_TIME ? now(clock) : 0;
    const wholeSeconds = flags & ABSOLUTE_TIME ? seconds - startOf(clock) : seconds;
    slept = Math.min(LONGEST_SLEEP, slept + Math.max(0, wholeSeconds * BILLION + nanoseconds - alreadyPassed));
    return 0;
  };
  return {
    clock_gettime: (clock, address) => memory.writeWords(address, split(clock, 1)),
    clock_getres: (_, address) => address && memory.writeWords(address, [0, 1]),
    gettimeofday: (address) => address && memory.writeWords(address, split(CALENDAR_CLOCK, 1000)),
    getrusage: (_, address) => memory.writeWords(address, split(PROCESSOR_CLOCK, 1000), 144),
    times: (address) => {
      const ticks = (clock: number): number => Math.floor(now(clock) / 1e7);
      if (address !== 0) memory.writeWords(address, [ticks(PROCESSOR_CLOCK), 0, 0, 0]);
      return ticks(CALENDAR_CLOCK);
    },
    nanosleep: (address) => sleep(CALENDAR_CLOCK, 0, address),
    clock_nanosleep: sleep,
  };
}
