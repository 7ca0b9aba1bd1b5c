import { type Clock, readSpan, readSpanUntil, splitSpan, START_SECONDS } from "./clock.js";
import { fail } from "./errno.js";
import type { Signals } from "./signals/signals.js";
import type { SystemCalls } from "./system-call.js";
import type { Scheduler } from "./threads/scheduler.js";
import type { Waiting } from "./threads/wait.js";
import type { UserMemory } from "./user-memory.js";

const CALENDAR_CLOCK = 0;
/** With its coarse form, the one that wakes a computer, and atomic time. */
const isCalendarClock = (clock: number): boolean => [CALENDAR_CLOCK, 5, 8, 11].includes(clock);
const PROCESSOR_CLOCK = 2;
const THREAD_CLOCK = 3;
/** A negative clock holds the inverted id of a process above three bits; or with this bit, of a thread. */
const OF_THREAD = 4;
const isProcessorClock = (clock: number): boolean => clock === PROCESSOR_CLOCK || clock < 0;
/** Of the thread whose running time a clock tells, with 0 for the caller. */
function threadIdIn(clock: number): number | undefined {
  if (clock === THREAD_CLOCK) return 0;
  return clock < 0 && clock & OF_THREAD ? ~(clock >> 3) : undefined;
}
const ABSOLUTE_TIME = 1;
const THREADS_USAGE = 1;
const CHILDRENS_USAGE = -1;

/** The calls that tell the time, or let it pass. */
export function clockCalls(memory: UserMemory, time: Clock, signals: Signals, scheduler: Scheduler): SystemCalls {
  const now = (clock: number): number => {
    const id = threadIdIn(clock);
    if (id === undefined) return isProcessorClock(clock) ? time.instructions : time.elapsed;
    return scheduler.instructionsOf(id === 0 ? scheduler.current : (scheduler.withId(id) ?? fail("EINVAL")));
  };
  const startOf = (clock: number): number => (isCalendarClock(clock) ? START_SECONDS : 0);
  const split = (clock: number, nanosecondsPerPart: number): number[] => {
    const [seconds, parts] = splitSpan(now(clock), nanosecondsPerPart);
    return [startOf(clock) + seconds, parts];
  };
  function* sleep(clock: number, flags: number, address: number, remainder: number): Waiting {
    const isAbsolute = (flags & ABSOLUTE_TIME) !== 0;
    const span = isAbsolute ? readSpanUntil(memory, address, now(clock), startOf(clock)) : readSpan(memory, address);
    const { isInterrupted, left } = yield* signals.wait(span, "for ever");
    if (!isInterrupted) return 0;
    if (remainder !== 0 && !isAbsolute) memory.writeWords(remainder, splitSpan(left));
    return fail("EINTR");
  }
  return {
    clock_gettime: (clock, address) => memory.writeWords(address, split(clock, 1)),
    clock_getres: (_, address) => address && memory.writeWords(address, [0, 1]),
    gettimeofday: (address) => address && memory.writeWords(address, split(CALENDAR_CLOCK, 1000)),
    getrusage(who, address) {
      const used = who === CHILDRENS_USAGE ? [] : split(who === THREADS_USAGE ? THREAD_CLOCK : PROCESSOR_CLOCK, 1000);
      return memory.writeWords(address, used, 144);
    },
    times: (address) => {
      const ticks = (clock: number): number => Math.floor(now(clock) / 1e7);
      if (address !== 0) memory.writeWords(address, [ticks(PROCESSOR_CLOCK), 0, 0, 0]);
      return ticks(CALENDAR_CLOCK);
    },
    nanosleep: (address, remainder) => sleep(CALENDAR_CLOCK, 0, address, remainder),
    clock_nanosleep: sleep,
  };
}
