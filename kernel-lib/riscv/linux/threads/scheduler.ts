import type { Context, Hart } from "../../hart.js";
import type { Clock } from "../clock.js";
import { type Heritage, Thread } from "./thread.js";
import type { Wait, Waiting } from "./wait.js";

/**
 * How many instructions a thread may run while another is ready, which the program sees as a millisecond. Much shorter
 * turns would fill a run with the cache misses of switching; much longer ones, with spinning.
 */
export const TURN = 1_000_000;

interface Waiter {
  readonly thread: Thread;
  readonly wait: Wait;
}

const soonestFirst = ({ wait: a }: Waiter, { wait: b }: Waiter): number => (a.left === b.left ? 0 : a.left - b.left);

/** Gives the one core to each ready thread in turn. It goes by the instruction count alone, so every run is the same. */
export class Scheduler {
  /** The thread whose registers are in the core. Between a call and the next choice, it may have waited or exited. */
  current: Thread;
  /** In the order of their starts. */
  readonly living: Thread[];
  /** How many there have been. */
  started: number = 1;
  readonly #hart: Hart;
  readonly #clock: Clock;
  readonly #ready: Thread[] = [];
  #waiters: Waiter[] = [];
  #isRunning: boolean = true;
  #turnStart: number = 0;
  #turnEnd: number;

  constructor(hart: Hart, clock: Clock, first: Heritage) {
    this.current = new Thread(0, first);
    this.living = [this.current];
    this.#hart = hart;
    this.#clock = clock;
    this.#turnEnd = clock.instructions + TURN;
  }

  /** The instruction count at which another thread is due the core, unless a system call comes first. */
  get deadline(): number {
    if (this.#ready.length > 0) return this.#turnEnd;
    return Math.max(this.#turnEnd, this.#clock.instructions + (this.soonestWait?.left ?? Infinity));
  }

  get waits(): Wait[] {
    return this.#waiters.map(({ wait }) => wait);
  }

  /** The first to time out. */
  get soonestWait(): Wait | undefined {
    let soonest: Wait | undefined;
    for (const { wait } of this.#waiters) if (wait.left < (soonest?.left ?? Infinity)) soonest = wait;
    return soonest;
  }

  withId(id: number): Thread | undefined {
    return this.living.find((thread) => thread.id === id);
  }

  instructionsOf(thread: Thread): number {
    return thread.instructions + (thread === this.current ? this.#clock.instructions - this.#turnStart : 0);
  }

  /** A new thread of the current one's, at the back of the queue. */
  start(context: Context): Thread {
    const thread = new Thread(this.started++, this.current);
    thread.context = context;
    this.living.push(thread);
    this.#ready.push(thread);
    return thread;
  }

  suspendCurrent(call: Waiting, wait: Wait): void {
    this.current.call = call;
    this.#waiters.push({ thread: this.current, wait });
    this.#isRunning = false;
  }

  endCurrent(): void {
    this.living.splice(this.living.indexOf(this.current), 1);
    this.#isRunning = false;
  }

  endTurn(): void {
    this.#turnEnd = this.#clock.instructions;
  }

  /** The current thread runs at least one more block. */
  prolongTurn(): void {
    this.#turnEnd = Math.max(this.#turnEnd, this.#clock.instructions + 1);
  }

  /** Leaves in the core the thread whose turn it is. False if all are waiting. */
  choose(): boolean {
    if (this.#waiters.length > 0) this.#wake();
    if (this.#isRunning && this.#clock.instructions < this.#turnEnd) return true;
    const next = this.#ready.shift();
    if (next === undefined) return this.#isRunning;
    if (this.#isRunning) this.#ready.push(this.current);
    this.#switchTo(next);
    return true;
  }

  #wake(): void {
    const woken = this.#waiters.filter(({ wait }) => wait.isOver);
    if (woken.length === 0) return;
    this.#waiters = this.#waiters.filter((waiter) => !woken.includes(waiter));
    for (const { thread } of woken.sort(soonestFirst)) this.#ready.push(thread);
  }

  #switchTo(next: Thread): void {
    this.current.instructions = this.instructionsOf(this.current);
    this.current.context = this.#hart.save();
    this.#hart.restore(next.context as Context);
    this.current = next;
    this.#isRunning = true;
    this.#turnStart = this.#clock.instructions;
    this.#turnEnd = this.#turnStart + TURN;
  }
}
