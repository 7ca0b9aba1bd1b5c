import { type Arena, cell } from "../../../wasm/arena.js";
import { forEachBelow, hold, min, rarely, type Variable, when } from "../../../wasm/builder.js";
import { pick, type Value } from "../../../wasm/value.js";
import type { StoreSetsDescription } from "../../machine-type.js";
import type { Outlook } from "../outlook.js";

/**
 * Chrysos and Emer's predictor of memory dependences. A load and a store that were once caught out of order join one
 * set, whose members then wait for its latest store. Sets are numbered from 1, and 0 is none.
 */
export class StoreSets {
  readonly #description: StoreSetsDescription;
  readonly #sets: number;
  readonly #lastStores: number;
  readonly #accessesAt: number;
  readonly #accesses: Variable;
  readonly #arena: Arena;

  constructor(arena: Arena, description: StoreSetsDescription) {
    this.#description = description;
    this.#sets = arena.allocate(4 * description.entries);
    this.#lastStores = arena.allocate(8 * (description.entries + 1));
    this.#accessesAt = arena.allocate(4);
    this.#accesses = cell("u32", this.#accessesAt);
    this.#arena = arena;
  }

  /** For the host: the accesses since the sets were last forgotten. */
  get accesses(): number {
    return this.#arena.words[this.#accessesAt / 4];
  }

  /** For the host: the run has had this many accesses. */
  resumeAfter(accesses: number): void {
    this.#arena.words[this.#accessesAt / 4] = accesses && 1 + ((accesses - 1) % this.#description.clearEvery);
  }

  /** Counts an access. Sets only grow, so now and then they are all forgotten. */
  countAccess(): void {
    const { entries, clearEvery } = this.#description;
    when(rarely(this.#accesses.is(clearEvery)), () => {
      forEachBelow(entries, (index) => {
        this.#setAt(index).set(0);
        this.#lastStoreIn(index.plus(1)).set(0);
      });
      this.#accesses.set(0);
    });
    this.#accesses.add(1);
  }

  /** When the store has executed that this instruction is predicted to depend on. */
  readyAt(pc: Value): Value {
    return this.#lastStoreOf(pc);
  }

  stored(pc: Value, executedAt: Value): void {
    when(this.#setOf(pc), () => this.#lastStoreOf(pc).set(executedAt));
  }

  /** Both join the lower of their sets, or a new one named after the load. */
  join(load: Value, store: Value): void {
    const [ofLoad, ofStore] = [load, store].map((pc) => hold(this.#setOf(pc)));
    // Less one, no set is the highest.
    const lower = hold(min(ofLoad.minus(1), ofStore.minus(1)).plus(1));
    const set = hold(pick(lower, lower, this.#indexOf(load).plus(1)));
    for (const pc of [load, store]) this.#setOf(pc).set(set);
  }

  describe(outlook: Outlook): void {
    outlook.values(this.#accesses);
    forEachBelow(this.#description.entries, (index) => {
      outlook.values(this.#setAt(index));
      outlook.awaited(this.#lastStoreIn(index.plus(1)));
    });
  }

  #indexOf(pc: Value): Value {
    return pc.shiftRight(1).and(this.#description.entries - 1);
  }

  #setOf(pc: Value): Variable {
    return this.#setAt(this.#indexOf(pc));
  }

  #setAt(index: Value): Variable {
    return cell("u32", this.#sets, index.times(4));
  }

  #lastStoreOf(pc: Value): Variable {
    return this.#lastStoreIn(this.#setOf(pc));
  }

  #lastStoreIn(set: Value): Variable {
    return cell("u64", this.#lastStores, set.times(8));
  }
}
