import { unlessFailing } from "../errno.js";
import type { Signals } from "../signals/signals.js";
import type { UserMemory } from "../user-memory.js";
import type { Thread } from "./thread.js";
import type { Waiting } from "./wait.js";

/** The parts of a lock's word, where the kernel has to understand it: if it is robust or inherits priority. */
export const Lock = { owner: 0x3fff_ffff, ownerDied: 0x4000_0000, hasWaiters: 0x8000_0000 | 0 } as const;
export const ANY_BITS = -1;
/** As Linux's, which keeps a circular list from hanging it. */
const MOST_ROBUST_LOCKS = 2048;

interface Sleeper {
  address: number;
  readonly bits: number;
  isWoken: boolean;
}

/** The threads that sleep on words of memory, in the order in which they came. */
export class Futexes {
  readonly #memory: UserMemory;
  readonly #signals: Signals;
  readonly #sleepers: Set<Sleeper> = new Set();

  constructor(memory: UserMemory, signals: Signals) {
    this.#memory = memory;
    this.#signals = signals;
  }

  read(address: number): number {
    return this.#memory.input(address, 4).readInt32LE();
  }

  write(address: number, value: number): void {
    this.#memory.output(address, 4).writeInt32LE(value | 0);
  }

  hasSleepers(address: number): boolean {
    return this.#at(address).length > 0;
  }

  *sleep(address: number, nanoseconds: number, bits: number = ANY_BITS): Waiting<"woken" | "signal" | "timeout"> {
    const sleeper: Sleeper = { address, bits, isWoken: false };
    this.#sleepers.add(sleeper);
    const until = (): boolean => sleeper.isWoken;
    const { isInterrupted } = yield* this.#signals.wait(nanoseconds, "for another thread (futex)", { until });
    this.#sleepers.delete(sleeper);
    if (sleeper.isWoken) return "woken";
    return isInterrupted ? "signal" : "timeout";
  }

  /** Returns how many it woke. */
  wake(address: number, most: number, bits: number = ANY_BITS): number {
    const woken = this.#at(address)
      .filter((sleeper) => sleeper.bits & bits)
      .slice(0, most);
    for (const sleeper of woken) sleeper.isWoken = true;
    return woken.length;
  }

  /** Makes sleepers wait on another word. Returns how many. */
  move(from: number, to: number, most: number): number {
    const moved = this.#at(from).slice(0, most);
    for (const sleeper of moved) {
      sleeper.address = to;
      this.#sleepers.delete(sleeper);
      this.#sleepers.add(sleeper);
    }
    return moved.length;
  }

  /** Tells those who wait for its locks, or to join it. A bad pointer is nobody's error by now. */
  afterExitOf(thread: Thread): void {
    if (thread.robustList !== 0) unlessFailing(() => this.#abandonLocks(thread));
    if (thread.clearedAtExit === 0) return;
    unlessFailing(() => this.write(thread.clearedAtExit, 0));
    this.wake(thread.clearedAtExit, 1);
  }

  #abandonLocks({ id, robustList }: Thread): void {
    // A link's lowest bit only says what kind of lock it leads to.
    const linkAt = (address: number): number => this.#memory.readWords(address, 1)[0] & ~1;
    const [, wordOffset] = this.#memory.readWords(robustList, 2);
    const beingChanged = linkAt(robustList + 16);
    let entry = linkAt(robustList);
    for (let count = 0; entry !== robustList && count < MOST_ROBUST_LOCKS; count++, entry = linkAt(entry))
      if (entry !== beingChanged) this.#abandon(entry + wordOffset, id);
    if (beingChanged === 0) return;
    // It may have died between freeing this one and waking a waiter.
    if (this.read(beingChanged + wordOffset) === 0) this.wake(beingChanged + wordOffset, 1);
    else this.#abandon(beingChanged + wordOffset, id);
  }

  #abandon(address: number, owner: number): void {
    const word = this.read(address);
    if ((word & Lock.owner) !== owner) return;
    this.write(address, (word & Lock.hasWaiters) | Lock.ownerDied);
    if (word & Lock.hasWaiters) this.wake(address, 1);
  }

  #at(address: number): Sleeper[] {
    return [...this.#sleepers].filter((sleeper) => sleeper.address === address && !sleeper.isWoken);
  }
}
