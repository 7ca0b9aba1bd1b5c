import type { Arena, Fields } from "../../wasm/arena.js";
import { hold, max, repeat, type Variable, when } from "../../wasm/builder.js";
import { as64, pick, type Value } from "../../wasm/value.js";
import type { Hardware } from "../machine-type.js";

const BUCKETS = 512;

/** Stores from dispatch until they drain to the cache, numbered from 1 and found by the 8-byte word they start in. */
export class StoreQueue {
  readonly #store: (number: Value) => Fields<"executedAt" | "drainedAt" | "previousInBucket" | "address" | "bytes">;
  /** The newest store in an address's bucket. */
  readonly #newestIn: (address: Value) => Fields<"number" | "drainedAt">;
  readonly #newest: Variable;
  readonly #bufferEntries: number;
  readonly #mostInFlight: number;

  constructor(arena: Arena, { lsq, storeBuffer }: Hardware["core"]) {
    const buckets = arena.ring(BUCKETS, { number: "u64", drainedAt: "u64" });
    this.#bufferEntries = storeBuffer;
    this.#mostInFlight = lsq + storeBuffer;
    this.#newestIn = (address) => buckets(address.shiftRight(3));
    this.#newest = arena.variable("u64");
    this.#store = arena.ring(this.#mostInFlight, {
      executedAt: "u64",
      drainedAt: "u64",
      previousInBucket: "u64",
      address: "u32",
      bytes: "u32",
    });
  }

  /** When the store buffer has room for the next store. */
  get roomAt(): Value {
    return this.#store(this.#newest.minus(this.#bufferEntries - 1)).drainedAt;
  }

  get emptyAt(): Value {
    return this.#store(this.#newest).drainedAt;
  }

  /** Stores drain in order, each no sooner than `writableAt`. */
  add(address: Value, bytes: Value, executedAt: Value, writableAt: Value): void {
    const number = hold(this.#newest.plus(1));
    const store = this.#store(number);
    const bucket = this.#newestIn(address);
    const drainedAt = hold(max(writableAt, this.emptyAt));
    store.drainedAt.set(drainedAt);
    store.executedAt.set(executedAt);
    store.address.set(address);
    store.bytes.set(bytes);
    store.previousInBucket.set(bucket.number);
    bucket.number.set(number);
    bucket.drainedAt.set(drainedAt);
    this.#newest.set(number);
  }

  /** When the youngest store to any of these bytes has its data, if it has not drained by `cycle`; otherwise 0. */
  forwardedAt(address: Value, bytes: Value, cycle: Value): Value {
    const result = hold(as64(0));
    const bucket = this.#newestIn(address);
    when(bucket.drainedAt.above(cycle), () => {
      const number = hold(bucket.number);
      const store = this.#store(number);
      const isRecent = this.#newest.minus(number).below(this.#mostInFlight);
      const overlaps = store.address.minus(address).below(bytes).or(address.minus(store.address).below(store.bytes));
      repeat((leaveIf) => {
        leaveIf(isRecent.and(store.drainedAt.above(cycle)).is(0));
        result.set(pick(overlaps, store.executedAt, 0));
        leaveIf(overlaps);
        number.set(store.previousInBucket);
      });
    });
    return result;
  }
}
