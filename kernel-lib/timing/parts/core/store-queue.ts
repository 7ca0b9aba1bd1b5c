import type { Arena, Fields } from "../../../wasm/arena.js";
import { forEachBelow, hold, max, repeat, type Variable, when } from "../../../wasm/builder.js";
import { as64, pick, type Value } from "../../../wasm/value.js";
import type { Hardware } from "../../machine-type.js";
import type { Operation } from "../operation.js";
import type { Outlook } from "../outlook.js";

const BUCKETS = 512;

/** Stores from dispatch until they drain to the cache, numbered from 1 and found by the word that they start in. */
export class StoreQueue {
  readonly #store: (number: Value) => Fields<"executedAt" | "drainedAt" | "previousInBucket" | "address" | "bytes">;
  /** The newest store in an address's bucket. */
  readonly #newestIn: (address: Value) => Fields<"number" | "drainedAt">;
  readonly #newest: Variable;
  readonly #bufferEntries: number;
  readonly #mostInFlight: number;
  readonly #wordBits: number;
  /** Only where a predictor needs to know. */
  readonly #madeBy: ((number: Value) => Fields<"pc">) | undefined;

  constructor(arena: Arena, { core: { lsq, storeBuffer }, storeSets }: Hardware) {
    const buckets = arena.ring(BUCKETS, { number: "u64", drainedAt: "u64" });
    this.#bufferEntries = storeBuffer;
    this.#mostInFlight = lsq + storeBuffer;
    this.#wordBits = Math.log2(storeSets?.grainBytes ?? 8);
    this.#newestIn = (address) => buckets(address.shiftRight(this.#wordBits));
    this.#newest = arena.variable("u64");
    this.#store = arena.ring(this.#mostInFlight, {
      executedAt: "u64",
      drainedAt: "u64",
      previousInBucket: "u64",
      address: "u32",
      bytes: "u32",
    });
    this.#madeBy = storeSets && arena.ring(this.#mostInFlight, { pc: "u32" });
  }

  /** When the store buffer has room for the next store. */
  get roomAt(): Value {
    return this.fewerThanAt(this.#bufferEntries);
  }

  /** When fewer than this many stores are left. */
  fewerThanAt(stores: number): Value {
    return this.#store(this.#newest.minus(Math.min(stores, this.#mostInFlight) - 1)).drainedAt;
  }

  get emptyAt(): Value {
    return this.#store(this.#newest).drainedAt;
  }

  /** Stores drain in order, each no sooner than `writableAt`. */
  add({ pc, accessBytes: bytes }: Operation, address: Value, executedAt: Value, writableAt: Value): void {
    const number = hold(this.#newest.plus(1));
    const store = this.#store(number);
    const bucket = this.#newestIn(address);
    const drainedAt = hold(max(writableAt, this.emptyAt));
    store.drainedAt.set(drainedAt);
    store.executedAt.set(executedAt);
    store.address.set(address);
    store.bytes.set(bytes);
    this.#madeBy?.(number).pc.set(pc);
    store.previousInBucket.set(bucket.number);
    bucket.number.set(number);
    bucket.drainedAt.set(drainedAt);
    this.#newest.set(number);
  }

  /** When the youngest store to any of these bytes has its data, if it has not drained by `cycle`; otherwise 0. */
  forwardedAt(address: Value, bytes: Value, cycle: Value): Value {
    const result = hold(as64(0));
    this.#eachInBucket(address, cycle, (number, leaveIf) => {
      const store = this.#store(number);
      const overlaps = store.address.minus(address).below(bytes).or(address.minus(store.address).below(store.bytes));
      result.set(pick(overlaps, store.executedAt, 0));
      leaveIf(overlaps);
    });
    return result;
  }

  /** Of the stores to this word that issue after `cycle`, the one that executes first. Its time is 0 if there is none. */
  overtakenAt(address: Value, cycle: Value): { executedAt: Value; pc: Value } {
    const first = { executedAt: hold(as64(0)), pc: hold(address) };
    this.#eachInBucket(address, cycle, (number) => {
      const { executedAt, address: own } = this.#store(number);
      const isOvertaken = own
        .xor(address)
        .shiftRight(this.#wordBits)
        .is(0)
        .and(executedAt.above(cycle.plus(1)));
      // Less one, 0 is later than any time.
      when(isOvertaken.and(first.executedAt.minus(1).atLeast(executedAt.minus(1))), () => {
        first.executedAt.set(executedAt);
        first.pc.set(this.#madeBy?.(number).pc ?? 0);
      });
    });
    return first;
  }

  /** The buckets follow from the addresses. */
  describe(outlook: Outlook): void {
    forEachBelow(this.#mostInFlight, (back) => {
      const number = hold(this.#newest.minus(back));
      const { drainedAt, executedAt, address, bytes } = this.#store(number);
      outlook.awaited(drainedAt, executedAt);
      when(outlook.isAhead(drainedAt), () => outlook.values(address, bytes, this.#madeBy?.(number).pc ?? 0));
    });
  }

  /** From the youngest back, those that have not drained by `cycle`. */
  #eachInBucket(address: Value, cycle: Value, visit: (number: Value, leaveIf: (done: Value) => void) => void): void {
    const bucket = this.#newestIn(address);
    when(bucket.drainedAt.above(cycle), () => {
      const number = hold(bucket.number);
      const store = this.#store(number);
      const isRecent = this.#newest.minus(number).below(this.#mostInFlight);
      repeat((leaveIf) => {
        leaveIf(isRecent.and(store.drainedAt.above(cycle)).is(0));
        visit(number, leaveIf);
        number.set(store.previousInBucket);
      });
    });
  }
}
