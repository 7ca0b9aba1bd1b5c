import type { AddressSpace } from "../../address-space.js";
import { Hart, Register } from "../../hart.js";
import { EXECUTE, PAGE_BYTES, READ } from "../../layout.js";
import { type Fault, Signal, Trap } from "../../program-error.js";
import type { Clock } from "../clock.js";
import { errnoOf } from "../errno.js";
import { STACK_TOP } from "../startup.js";
import type { Scheduler } from "../threads/scheduler.js";
import type { Thread } from "../threads/thread.js";
import { Wait, type Waiting } from "../threads/wait.js";
import { UserMemory } from "../user-memory.js";
import { popFrame, pushFrame, type SignalInfo } from "./frame.js";
import { REAL_TIMER, Timers } from "./timers.js";

export interface Action {
  handler: number;
  flags: number;
  /** Blocked while the handler runs. */
  mask: bigint;
}

const Handler = { default: 0, ignore: 1 } as const;
const Flag = { otherStack: 0x800_0000, restart: 0x1000_0000, notDeferred: 0x4000_0000, once: 0x8000_0000 } as const;
const DEFAULT_ACTION: Action = { handler: Handler.default, flags: 0, mask: 0n };
const NAMES =
  "HUP INT QUIT ILL TRAP ABRT BUS FPE KILL USR1 SEGV USR2 PIPE ALRM TERM STKFLT CHLD CONT STOP TSTP TTIN TTOU URG XCPU XFSZ VTALRM PROF WINCH IO PWR SYS".split(
    " ",
  );
const HARMLESS = ["CHLD", "CONT", "URG", "WINCH"];
/** From here on, signals queue up instead of merging. */
const FIRST_REAL_TIME = 32;
const FROM_KERNEL = 0x80;
/** `li a7, 139; ecall`, which is how unwinders know a signal's frame. */
const RETURN_CODE = Buffer.from("9308b00873000000", "hex");
const RETURN_PAGE = STACK_TOP + PAGE_BYTES;

export const bitOf = (signal: number): bigint => 1n << BigInt(signal - 1);
export const UNSTOPPABLE: bigint = bitOf(Signal.kill) | bitOf(Signal.stop);

export interface WaitOptions {
  /** What it is waiting for, if that is more than time. */
  until?: () => boolean;
  /** Signals that end it even if they are blocked. */
  awaited?: bigint;
}

export interface Ending {
  /** Whether a signal came before what it waited for, and before its time was up. */
  isInterrupted: boolean;
  /** The nanoseconds that it had left. */
  left: number;
}

const wants = ({ blocked, awaited }: Thread, signal: number): boolean => ((~blocked | awaited) & bitOf(signal)) !== 0n;
const lowestOf = (infos: readonly SignalInfo[], set: bigint): SignalInfo | undefined =>
  infos.filter(({ signal }) => set & bitOf(signal)).sort((a, b) => a.signal - b.signal)[0];

function removeFrom(infos: SignalInfo[], isGone: (info: SignalInfo) => boolean): void {
  for (let index = infos.length - 1; index >= 0; index--) if (isGone(infos[index])) infos.splice(index, 1);
}

/**
 * The signals of a process that only ever gets them from itself: by `kill`, a timer, a broken pipe or a fault. Masks and
 * stacks are those of the thread that has the core.
 */
export class Signals {
  readonly timers: Timers;
  readonly #actions: Map<number, Action> = new Map();
  readonly #space: AddressSpace;
  readonly #memory: UserMemory;
  readonly #hart: Hart;
  readonly #clock: Clock;
  readonly #scheduler: Scheduler;
  readonly #onHandler: () => void;
  /** Those that were sent to the process, and that no thread has taken yet. */
  readonly #shared: SignalInfo[] = [];

  constructor(space: AddressSpace, clock: Clock, scheduler: Scheduler, onHandler: () => void) {
    this.#onHandler = onHandler;
    this.timers = new Timers(clock);
    this.#space = space;
    this.#memory = new UserMemory(space);
    this.#hart = new Hart(space.memory);
    this.#clock = clock;
    this.#scheduler = scheduler;
  }

  get blocked(): bigint {
    return this.#thread.blocked;
  }

  set blocked(mask: bigint) {
    this.#thread.blocked = mask & ~UNSTOPPABLE;
  }

  get pending(): bigint {
    return [...this.#thread.pending, ...this.#shared].reduce((mask, { signal }) => mask | bitOf(signal), 0n);
  }

  get isOnOtherStack(): boolean {
    const { start, bytes } = this.#thread.otherStack;
    const depth = Number(this.#hart.registers[Register.stack]) - start;
    return depth > 0 && depth <= bytes;
  }

  /** Nanoseconds until the real timer wakes a thread; Infinity if it never will. */
  get untilAlarm(): number {
    const taker = this.#takerOf(Signal.alarm);
    return taker && !this.#dropsFor(taker, Signal.alarm) ? this.timers.leftOf(REAL_TIMER) : Infinity;
  }

  actionOf(signal: number): Action {
    return this.#actions.get(signal) ?? DEFAULT_ACTION;
  }

  setAction(signal: number, action: Action): void {
    this.#actions.set(signal, action);
    if (!this.#isIgnored(signal)) return;
    for (const infos of [this.#shared, ...this.#scheduler.living.map(({ pending }) => pending)])
      removeFrom(infos, (info) => info.signal === signal);
  }

  blockDuringCall(mask: bigint): void {
    this.#thread.blockedAfterCall = this.blocked;
    this.blocked = mask;
  }

  /** Sends a signal to one thread, or else to the process. One that is fatal ends all threads at once. */
  raise(info: SignalInfo, target?: Thread): void {
    const { signal } = info;
    const taker = target ?? this.#takerOf(signal) ?? this.#thread;
    if (this.#dropsFor(taker, signal)) return;
    const isHeld = ((taker.blocked | taker.awaited) & bitOf(signal)) !== 0n;
    if (!isHeld && this.actionOf(signal).handler === Handler.default) throw this.#endBy(signal);
    const queue = target?.pending ?? this.#shared;
    if (signal >= FIRST_REAL_TIME || !queue.some((earlier) => earlier.signal === signal)) queue.push(info);
  }

  /** Sends a signal to the thread whose call has caused it. */
  raiseHere(signal: number): void {
    this.raise({ signal, code: 0 }, this.#thread);
  }

  /** Removes the lowest signal of a set that is pending for this thread or for the process. */
  take(set: bigint): SignalInfo | undefined {
    return this.#remove(lowestOf([...this.#thread.pending, ...this.#shared], set));
  }

  /** Lets other threads run, or time pass, for this many nanoseconds, or until a signal comes that is not blocked. */
  *wait(nanoseconds: number, what: string, { until = () => false, awaited = 0n }: WaitOptions = {}): Waiting<Ending> {
    const thread = this.#thread;
    const hasSignal = (): boolean => this.#nextFor(thread) !== undefined;
    const wait = new Wait(this.#clock, nanoseconds, what, () => until() || hasSignal());
    thread.awaited = awaited;
    const hadSignal = hasSignal();
    // By the time that it has the core again, another thread may have taken what woke it.
    while (!wait.isOver) yield wait;
    thread.awaited = 0n;
    return { isInterrupted: !until() && (hadSignal || wait.left > 0), left: Math.max(0, wait.left) };
  }

  /** Whether the handler that is about to run wants an interrupted call to be made again. */
  get restartsCall(): boolean {
    const next = this.#nextFor(this.#thread);
    return next === undefined || (this.actionOf(next.signal).flags & Flag.restart) !== 0;
  }

  /** A timer of running time interrupts the thread that is running, so that a profiler samples the right one. */
  expireTimers(): void {
    for (const signal of this.timers.expire()) {
      const isHere = signal !== Signal.alarm && wants(this.#thread, signal);
      this.raise({ signal, code: FROM_KERNEL }, isHere ? this.#thread : undefined);
    }
  }

  /** Before a thread goes on: enters the handler of each signal that is due to it, or ends the program. */
  deliver(): void {
    const thread = this.#thread;
    for (let info = this.#nextFor(thread); info; info = this.#nextFor(thread)) {
      this.#remove(info);
      if (this.#isIgnored(info.signal)) continue;
      if (this.actionOf(info.signal).handler === Handler.default) throw this.#endBy(info.signal);
      if (!this.#enterHandler(info))
        throw new Trap(`stack overflow: no room for the handler of signal ${info.signal}`, Signal.segmentation);
    }
    if (thread.blockedAfterCall === undefined) return;
    this.blocked = thread.blockedAfterCall;
    thread.blockedAfterCall = undefined;
    // The call's own mask may have held some back.
    this.deliver();
  }

  /** False if the program has no way to handle it. */
  handle(fault: Fault): boolean {
    const { signal, code, address } = fault;
    if (this.actionOf(signal).handler <= Handler.ignore || this.blocked & bitOf(signal)) return false;
    this.#thread.lastFault = fault;
    return this.#enterHandler({ signal, code, address });
  }

  leaveHandler(): void {
    this.blocked = popFrame(this.#memory, this.#hart);
    this.#thread.lastFault = undefined;
  }

  #enterHandler(info: SignalInfo): boolean {
    const { handler, flags, mask } = this.actionOf(info.signal);
    const { start, bytes } = this.#thread.otherStack;
    const switches = flags & Flag.otherStack && bytes > 0 && !this.isOnOtherStack;
    const top = switches ? start + bytes : Number(this.#hart.registers[Register.stack]);
    try {
      pushFrame(this.#memory, this.#hart, top, info, this.#thread.blockedAfterCall ?? this.blocked);
    } catch (thrown) {
      if (errnoOf(thrown) === undefined) throw thrown;
      return false;
    }
    if (!this.#space.isMapped(RETURN_PAGE, 1)) {
      this.#space.map(RETURN_PAGE, PAGE_BYTES, READ | EXECUTE);
      this.#space.bytes.set(RETURN_CODE, RETURN_PAGE);
    }
    this.#hart.registers[Register.returnAddress] = BigInt(RETURN_PAGE);
    this.#hart.jumpTo(handler);
    this.#onHandler();
    this.#thread.blockedAfterCall = undefined;
    this.blocked |= mask | (flags & Flag.notDeferred ? 0n : bitOf(info.signal));
    if (flags & Flag.once) this.#actions.delete(info.signal);
    return true;
  }

  #endBy(signal: number): Trap {
    if (this.#thread.lastFault?.signal === signal) return this.#thread.lastFault;
    const name = signal < FIRST_REAL_TIME ? ` (SIG${NAMES[signal - 1]})` : "";
    const cause = signal === Signal.abort ? "aborted" : `raised signal ${signal}${name}, and has no handler for it`;
    return new Trap(`the program ${cause}`, signal);
  }

  get #thread(): Thread {
    return this.#scheduler.current;
  }

  /** As on Linux, the first thread gets a signal for the process, unless it blocks it. */
  #takerOf(signal: number): Thread | undefined {
    return this.#scheduler.living.find((thread) => wants(thread, signal));
  }

  #nextFor(thread: Thread): SignalInfo | undefined {
    if (thread.pending.length + this.#shared.length === 0) return undefined;
    const offered = this.#shared.filter(({ signal }) => this.#takerOf(signal) === thread);
    return lowestOf([...thread.pending, ...offered], ~thread.blocked | thread.awaited);
  }

  #remove(taken: SignalInfo | undefined): SignalInfo | undefined {
    for (const infos of [this.#thread.pending, this.#shared]) removeFrom(infos, (info) => info === taken);
    return taken;
  }

  /** A blocked signal is kept even if it is ignored, as its action may change before it is unblocked. */
  #dropsFor({ blocked }: Thread, signal: number): boolean {
    return this.#isIgnored(signal) && !(blocked & bitOf(signal));
  }

  #isIgnored(signal: number): boolean {
    const { handler } = this.actionOf(signal);
    return handler === Handler.ignore || (handler === Handler.default && HARMLESS.includes(NAMES[signal - 1]));
  }
}
