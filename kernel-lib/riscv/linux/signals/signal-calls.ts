import { readSpan, splitSpan } from "../clock.js";
import { fail } from "../errno.js";
import { PROCESS_ID } from "../startup.js";
import type { SystemCalls } from "../system-call.js";
import type { Scheduler } from "../threads/scheduler.js";
import type { Thread } from "../threads/thread.js";
import type { UserMemory } from "../user-memory.js";
import { INFO_BYTES, type SignalInfo, writeInfo } from "./frame.js";
import { bitOf, type Signals, UNSTOPPABLE } from "./signals.js";
import { TIMER_SIGNALS } from "./timers.js";

const LAST_SIGNAL = 64;
const Sender = { process: 0, thread: -6 } as const;
const StackFlag = { inUse: 1, disabled: 2 } as const;
const SMALLEST_STACK = 2048;
const MICROSECOND = 1000;

export function signalCalls(memory: UserMemory, signals: Signals, scheduler: Scheduler): SystemCalls {
  const readSet = (address: number): bigint => memory.input(address, 8).readBigUInt64LE();
  const writeSet = (address: number, set: bigint): number => memory.writeWords(address, [BigInt.asIntN(64, set)]);

  const send = (info: SignalInfo, target: Thread | undefined): number => {
    if (info.signal < 0 || info.signal > LAST_SIGNAL) fail("EINVAL");
    if (info.signal > 0) signals.raise(info, target);
    return 0;
  };
  const toProcess = (id: number, info: SignalInfo): number =>
    id === 0 || Math.abs(id) === PROCESS_ID || scheduler.withId(id) ? send(info, undefined) : fail("ESRCH");
  const toThread = (processId: number, id: number, info: SignalInfo): number =>
    processId === PROCESS_ID ? send(info, scheduler.withId(id) ?? fail("ESRCH")) : fail("ESRCH");
  const readInfo = (signal: number, address: number): SignalInfo => ({
    signal,
    code: memory.input(address, INFO_BYTES).readInt32LE(8),
    value: readSet(address + 24),
  });
  const getTimer = (timer: number, address: number): number => {
    if (!(timer in TIMER_SIGNALS)) fail("EINVAL");
    if (address === 0) return 0;
    const { interval, left } = signals.timers.get(timer);
    const spans = [interval, Math.ceil(left / MICROSECOND) * MICROSECOND];
    return memory.writeWords(
      address,
      spans.flatMap((span) => splitSpan(span, MICROSECOND)),
    );
  };

  return {
    kill: (id, signal) => toProcess(id, { signal, code: Sender.process }),
    tkill: (id, signal) => toThread(PROCESS_ID, id, { signal, code: Sender.thread }),
    tgkill: (processId, id, signal) => toThread(processId, id, { signal, code: Sender.thread }),
    rt_sigqueueinfo: (id, signal, info) => toProcess(id, readInfo(signal, info)),
    rt_tgsigqueueinfo: (processId, id, signal, info) => toThread(processId, id, readInfo(signal, info)),
    rt_sigpending: (address) => writeSet(address, signals.pending & signals.blocked),
    getitimer: getTimer,

    setitimer(timer, address, old) {
      const [interval, left] = [0, 16].map((at) => address && readSpan(memory, address + at, MICROSECOND));
      getTimer(timer, old);
      signals.timers.set(timer, { left, interval });
      return 0;
    },

    rt_sigaction(signal, address, old) {
      if (signal < 1 || signal > LAST_SIGNAL || (address !== 0 && bitOf(signal) & UNSTOPPABLE)) fail("EINVAL");
      const before = signals.actionOf(signal);
      if (address !== 0) {
        const [handler, flags] = memory.readWords(address, 2);
        signals.setAction(signal, { handler, flags, mask: readSet(address + 16) });
      }
      return old && memory.writeWords(old, [before.handler, before.flags, BigInt.asIntN(64, before.mask)]);
    },

    rt_sigprocmask(how, address, old) {
      const before = signals.blocked;
      if (address !== 0) {
        const set = readSet(address);
        signals.blocked = [before | set, before & ~set, set][how] ?? fail("EINVAL");
      }
      return old && writeSet(old, before);
    },

    *rt_sigsuspend(address) {
      signals.blockDuringCall(readSet(address));
      yield* signals.wait(Infinity, "for a signal");
      return fail("EINTR");
    },

    *rt_sigtimedwait(address, info, timeout) {
      const set = readSet(address);
      const nanoseconds = timeout === 0 ? Infinity : readSpan(memory, timeout);
      const { isInterrupted } = yield* signals.wait(nanoseconds, "for a signal", { awaited: set & ~UNSTOPPABLE });
      const taken = signals.take(set) ?? fail(isInterrupted ? "EINTR" : "EAGAIN");
      if (info !== 0) writeInfo(memory.output(info, INFO_BYTES), taken);
      return taken.signal;
    },

    sigaltstack(address, old) {
      const thread = scheduler.current;
      const { start, bytes } = thread.otherStack;
      const state = bytes === 0 ? StackFlag.disabled : signals.isOnOtherStack ? StackFlag.inUse : 0;
      if (address !== 0) {
        const [newStart, , newBytes] = memory.readWords(address, 3);
        const disables = memory.input(address + 8, 4).readInt32LE() & StackFlag.disabled;
        if (state === StackFlag.inUse) fail("EPERM");
        if (!disables && newBytes < SMALLEST_STACK) fail("ENOMEM");
        thread.otherStack = disables ? { start: 0, bytes: 0 } : { start: newStart, bytes: newBytes };
      }
      return old && memory.writeWords(old, [start, state, bytes]);
    },
  };
}
