import type { SystemCalls } from "./system-call.js";
import type { UserMemory } from "./user-memory.js";

/** Every program starts at midnight UTC on 1 January 2020. */
export const START_SECONDS = 1_577_836_800;

const BILLION = 1e9;
const isCalendarClock = (clock: number): boolean => clock === 0 || clock === 5;
const ABSOLUTE_TIME = 1;

/** Time passes at one nanosecond an instruction, on any machine, and a sleep ends at once. */
export function clockCalls(memory: UserMemory, instructions: () => number): SystemCalls {
  let slept = 0;
  const now = (): number => instructions() + slept;
  const startOf = (clock: number): number => (isCalendarClock(clock) ? START_SECONDS : 0);
  const split = (start: number, nanosecondsPerPart: number): number[] => [
    start + Math.floor(now() / BILLION),
    Math.floor((now() % BILLION) / nanosecondsPerPart),
  ];
  const sleep = (clock: number, flags: number, address: number): number => {
    const [seconds, nanoseconds] = memory.readWords(address, 2);
    const alreadyPassed = flags & ABSOLUTE_TIME ? now() : 0;
    const wholeSeconds = flags & ABSOLUTE_TIME ? seconds - startOf(clock) : seconds;
    slept += Math.max(0, wholeSeconds * BILLION + nanoseconds - alreadyPassed);
    return 0;
  };
  return {
    clock_gettime: (clock, address) => memory.writeWords(address, split(startOf(clock), 1)),
    clock_getres: (_, address) => address && memory.writeWords(address, [0, 1]),
    gettimeofday: (address) => address && memory.writeWords(address, split(START_SECONDS, 1000)),
    getrusage: (_, address) => memory.writeWords(address, split(0, 1000), 144),
    times: (address) => {
      const ticks = Math.floor(now() / 1e7);
      if (address !== 0) memory.writeWords(address, [ticks, 0, 0, 0]);
      return ticks;
    },
    nanosleep: (address) => sleep(0, 0, address),
    clock_nanosleep: sleep,
  };
}
