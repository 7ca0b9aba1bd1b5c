import { type Arena, cell, Struct } from "../../wasm/arena.js";
import { hold, min, repeat, type Variable, when } from "../../wasm/builder.js";
import { I32 } from "../../wasm/code.js";
import { i32, i32x4 } from "../../wasm/operators.js";
import { pick, Value } from "../../wasm/value.js";

const LINE = new Struct({
  lastUse: "u64",
  /** The cycle at which its data arrives. */
  readyAt: "u64",
  /** How long its fill took; in a branch target buffer, the target. */
  payload: "u32",
  dirty: "u32",
});

export type Line = ReturnType<typeof LINE.at>;

export interface Geometry {
  sets: number;
  ways: number;
  offsetBits: number;
}

const TAG_BYTES = 4;
/** One vector instruction compares this many tags, so that which way hits never costs the host a branch. */
const GROUP = 4;

/** A set-associative table with least-recently-used replacement: a cache, a TLB or a branch target buffer. */
export class LruTable {
  readonly #geometry: Geometry;
  readonly #setBytes: number;
  readonly #tags: number;
  readonly #lines: number;
  readonly #clock: Variable;

  constructor(arena: Arena, geometry: Geometry) {
    this.#geometry = geometry;
    this.#setBytes = TAG_BYTES * (geometry.ways === 1 ? 1 : GROUP * Math.ceil(geometry.ways / GROUP));
    this.#tags = arena.allocate(geometry.sets * this.#setBytes);
    this.#lines = arena.allocate((geometry.sets * this.#setBytes * LINE.bytes) / TAG_BYTES);
    this.#clock = arena.variable("u64");
  }

  /** Looks without changing anything. */
  find(address: Value, hit: (line: Line) => void, miss: () => void): void {
    const tag = hold(this.#tagOf(address));
    const slot = hold(this.#setOf(address));
    if (this.#geometry.ways === 1) return when(this.#tagAt(slot).is(tag), () => hit(this.#lineAt(slot)), miss);

    const matches = hold(this.#matchesAt(slot, tag));
    if (this.#setBytes > GROUP * TAG_BYTES) {
      const lastGroup = hold(slot.plus(this.#setBytes - GROUP * TAG_BYTES));
      repeat((leaveIf) => {
        leaveIf(matches.or(slot.is(lastGroup)));
        slot.add(GROUP * TAG_BYTES);
        matches.set(this.#matchesAt(slot, tag));
      });
    }
    const way = new Value(I32, () => i32.countTrailingZeros(matches.code));
    when(matches, () => hit(this.#lineAt(slot.plus(way.times(TAG_BYTES)))), miss);
  }

  /** Uses the line of this address. On a miss it takes over the oldest, whose other fields are still as they were. */
  access(address: Value, hit: (line: Line) => void, miss: (line: Line, evicted: Value) => void): void {
    this.find(
      address,
      (line) => hit(this.#touch(line)),
      () => {
        const victim = this.#oldestIn(hold(this.#setOf(address)));
        const evicted = hold(this.#tagAt(victim).minus(1).shiftLeft(this.#geometry.offsetBits));
        this.#tagAt(victim).set(this.#tagOf(address));
        miss(this.#touch(this.#lineAt(victim)), evicted);
      },
    );
  }

  #touch(line: Line): Line {
    if (this.#geometry.ways === 1) return line;
    const now = hold(this.#clock.plus(1));
    this.#clock.set(now);
    line.lastUse.set(now);
    return line;
  }

  #oldestIn(set: Value): Value {
    const oldest = hold(set);
    const oldestUse = hold(this.#lineAt(set).lastUse);
    for (let way = 1; way < this.#geometry.ways; way++) {
      const slot = set.plus(way * TAG_BYTES);
      const { lastUse } = this.#lineAt(slot);
      oldest.set(pick(lastUse.below(oldestUse), slot, oldest));
      oldestUse.set(min(lastUse, oldestUse));
    }
    return oldest;
  }

  /** Never zero, which is an empty line. */
  #tagOf(address: Value): Value {
    return address.shiftRight(this.#geometry.offsetBits).plus(1);
  }

  #setOf(address: Value): Value {
    return address
      .shiftRight(this.#geometry.offsetBits)
      .and(this.#geometry.sets - 1)
      .times(this.#setBytes);
  }

  #matchesAt(slot: Value, tag: Value): Value {
    return new Value(I32, () => i32x4.bitmask(i32x4.eq(i32x4.load(this.#tags, slot.code), i32x4.splat(tag.code))));
  }

  #tagAt(slot: Value): Variable {
    return cell("u32", this.#tags, slot);
  }

  #lineAt(slot: Value): Line {
    return LINE.at(this.#lines, hold(slot.times(LINE.bytes / TAG_BYTES)));
  }
}
