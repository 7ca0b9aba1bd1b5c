import { type Arena, cell, powerOfTwoFrom, Struct } from "../../wasm/arena.js";
import { hold, max, repeatWhile, type Variable, when } from "../../wasm/builder.js";
import { GrowingArray } from "../../wasm/growing-array.js";
import { as64, type Value } from "../../wasm/value.js";
import type { Hardware } from "../machine-type.js";
import { PAGE_BITS } from "../parts/memory/cache.js";
import type { Arrival } from "../parts/memory/timers.js";

const GOLDEN_RATIO = 0x9e37_79b9;
const ENTRY = new Struct({ key: "u64", readyAt: "u64", payload: "u32" });
/** A key is a point, a level and a line, from the highest bits down. */
const [LEVEL_SHIFT, POINT_SHIFT] = [32, 34];

/** Where an access may find a line on its way. Fetching waits out each miss, so it never finds one of its own. */
export const WAITING_LEVELS = ["dtlb", "l1d", "l2", "l3"] as const;

export type WaitingLevel = (typeof WAITING_LEVELS)[number];

/** When the lines arrive that were missed or prefetched since a point began. It never forgets one, unlike a cache. */
export class Arrivals {
  readonly #arena: Arena;
  readonly #hardware: Hardware;
  readonly #entries: GrowingArray;
  /** Words that the host sets: the point's number from 1, and how many bits of a hash are no part of a slot. */
  readonly #point: number;
  readonly #unusedBits: number;
  /** By level. */
  readonly #latest: Variable[];

  constructor(arena: Arena, hardware: Hardware) {
    this.#arena = arena;
    this.#hardware = hardware;
    this.#entries = new GrowingArray(arena, ENTRY.bytes, 1);
    this.#point = arena.allocate(4);
    this.#unusedBits = arena.allocate(4);
    this.#latest = WAITING_LEVELS.map(() => arena.variable("u64"));
  }

  /** Run by the host, before a point that fills at most so many lines. */
  startPoint(fills: number): void {
    const slots = powerOfTwoFrom(4 * fills + 2);
    this.#entries.reserve(slots);
    this.#arena.words[this.#point / 4]++;
    this.#arena.words[this.#unusedBits / 4] = 32 - Math.log2(slots);
  }

  /** Whether any line of a level may be on its way after this cycle. */
  isBusy(level: WaitingLevel, now: Value): Value {
    return this.#latest[WAITING_LEVELS.indexOf(level)].above(now);
  }

  /** Gives a line's entry to `fill` if it `misses`, and else to `hit`. A line that has none arrived long ago. */
  find(level: WaitingLevel, address: Value, misses: Value, fill: (line: Arrival) => void, hit?: typeof fill): void {
    const index = WAITING_LEVELS.indexOf(level);
    const offsetBits = level === "dtlb" ? PAGE_BITS : Math.log2(this.#hardware[level]?.lineBytes ?? 1);
    const [point, unusedBits] = [this.#point, this.#unusedBits].map((word) => hold(cell("u32", word)));
    const tag = hold(address.shiftRight(offsetBits));
    const key = hold(as64(point).shiftLeft(POINT_SHIFT).or(as64(index).shiftLeft(LEVEL_SHIFT)).or(tag));
    const hash = hold(tag.times(WAITING_LEVELS.length).plus(index).times(GOLDEN_RATIO));
    const place = hold(this.#entries.addressOf(hash.shiftRight(unusedBits)));
    const entry = ENTRY.at(0, place);
    repeatWhile(entry.key.shiftRight(POINT_SHIFT).is(point).and(entry.key.isNot(key)), () => {
      hash.add(GOLDEN_RATIO);
      place.set(this.#entries.addressOf(hash.shiftRight(unusedBits)));
    });
    const miss = (): void => {
      entry.key.set(key);
      fill(entry);
      this.#latest[index].set(max(this.#latest[index], entry.readyAt));
    };
    when(misses, miss, () => hit?.(entry));
  }
}
