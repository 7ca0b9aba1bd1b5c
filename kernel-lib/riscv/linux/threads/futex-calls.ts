import { readSpan, readSpanUntil, START_SECONDS } from "../clock.js";
import { fail } from "../errno.js";
import type { SystemCalls } from "../system-call.js";
import type { System } from "../system.js";
import type { UserMemory } from "../user-memory.js";
import { ANY_BITS, type Futexes, Lock } from "./futexes.js";
import type { Scheduler } from "./scheduler.js";
import type { Waiting } from "./wait.js";

/** The locks are those that inherit priority. All threads have the same here, which leaves a plain lock. */
const Command = {
  wait: 0,
  wake: 1,
  requeue: 3,
  compareAndRequeue: 4,
  changeAndWake: 5,
  lock: 6,
  unlock: 7,
  tryLock: 8,
  waitForBits: 9,
  wakeBits: 10,
  lockByAnyClock: 13,
} as const;
const COMMAND_MASK = 0x7f;
const ON_CALENDAR = 0x100;

/** Carries out the change that is packed into `FUTEX_WAKE_OP`'s last operand, and makes its test of the old value. */
function change(futexes: Futexes, address: number, packed: number): boolean {
  const [given, compared] = [(packed << 8) >> 20, (packed << 20) >> 20];
  const isShift = packed >>> 31 === 1;
  const operand = isShift ? 1 << given : given;
  const old = futexes.read(address);
  const changes = [operand, old + operand, old | operand, old & ~operand, old ^ operand];
  const tests = [old === compared, old !== compared, old < compared, old <= compared, old > compared, old >= compared];
  futexes.write(address, changes[(packed >> 28) & 7] ?? fail("ENOSYS"));
  return tests[(packed >> 24) & 15] ?? fail("ENOSYS");
}

export function futexCalls(memory: UserMemory, futexes: Futexes, scheduler: Scheduler, system: System): SystemCalls {
  const { clock } = system;
  const spanUntil = (timeout: number, onCalendar: boolean): number =>
    timeout === 0 ? Infinity : readSpanUntil(memory, timeout, clock.elapsed, onCalendar ? START_SECONDS : 0);
  /** Linux wakes one even when it is asked for none. */
  const wake = (address: number, most: number, bits: number = ANY_BITS): number =>
    futexes.wake(address, Math.max(1, most | 0), bits);
  const requireValue = (address: number, expected: number): void => {
    if (futexes.read(address) !== (expected | 0)) fail("EAGAIN");
  };
  const requeue = (from: number, to: number, woken: number, moved: number): number =>
    woken < 0 || moved < 0 ? fail("EINVAL") : futexes.wake(from, woken) + futexes.move(from, to, moved);

  function* wait(address: number, expected: number, nanoseconds: number, bits: number): Waiting {
    requireValue(address, expected);
    const ending = yield* futexes.sleep(address, nanoseconds, bits);
    if (ending === "signal") fail(nanoseconds === Infinity ? "ERESTART" : "EINTR");
    return ending === "woken" ? 0 : fail("ETIMEDOUT");
  }

  function tryLock(address: number): boolean {
    const word = futexes.read(address);
    const owner = word & Lock.owner;
    if (owner === scheduler.current.id) fail("EDEADLK");
    if (owner !== 0 && !scheduler.withId(owner)) fail("ESRCH");
    if (owner !== 0) return false;
    const waiters = futexes.hasSleepers(address) ? Lock.hasWaiters : 0;
    futexes.write(address, scheduler.current.id | (word & Lock.ownerDied) | waiters);
    return true;
  }

  function* lock(address: number, timeout: number, onCalendar: boolean): Waiting {
    while (!tryLock(address)) {
      futexes.write(address, futexes.read(address) | Lock.hasWaiters);
      const ending = yield* futexes.sleep(address, spanUntil(timeout, onCalendar));
      if (ending !== "woken") fail(ending === "signal" ? "ERESTARTALWAYS" : "ETIMEDOUT");
    }
    return 0;
  }

  function unlock(address: number): number {
    if ((futexes.read(address) & Lock.owner) !== scheduler.current.id) fail("EPERM");
    futexes.write(address, 0);
    futexes.wake(address, 1);
    return 0;
  }

  return {
    // The fourth operand is a timeout for the commands that wait, and a second count for the others.
    futex(address, operation, value, fourth, otherAddress, last) {
      const [command, onCalendar] = [operation & COMMAND_MASK, (operation & ON_CALENDAR) !== 0];
      if (address % 4 !== 0) fail("EINVAL");
      switch (command) {
        case Command.wait:
          return wait(address, value, fourth === 0 ? Infinity : readSpan(memory, fourth), ANY_BITS);
        case Command.waitForBits:
          return wait(address, value, spanUntil(fourth, onCalendar), last | 0 || fail("EINVAL"));
        case Command.wake:
          return wake(address, value);
        case Command.wakeBits:
          return wake(address, value, last | 0 || fail("EINVAL"));
        case Command.requeue:
        case Command.compareAndRequeue:
          if (command === Command.compareAndRequeue) requireValue(address, last);
          return requeue(address, otherAddress, value | 0, fourth | 0);
        case Command.changeAndWake: {
          const wakesOther = change(futexes, otherAddress, last);
          return wake(address, value) + (wakesOther ? wake(otherAddress, fourth) : 0);
        }
        case Command.lock:
        case Command.lockByAnyClock:
          return lock(address, fourth, onCalendar || command === Command.lock);
        case Command.tryLock:
          return tryLock(address) ? 0 : fail("EAGAIN");
        case Command.unlock:
          return unlock(address);
        default:
          system.warn(`futex operation ${command} is not supported, and fails with ENOSYS`);
          return fail("ENOSYS");
      }
    },
  };
}
