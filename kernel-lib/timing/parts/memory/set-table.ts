import { type Arena, cell, type Fields, Struct } from "../../../wasm/arena.js";
import { forEachBelow, hold, min, repeat, repeatWhile, usually, type Variable, when } from "../../../wasm/builder.js";
import { I32 } from "../../../wasm/code.js";
import { i32x4 } from "../../../wasm/operators.js";
import { pick, Value } from "../../../wasm/value.js";
import type { Replacement } from "../../machine-type.js";
import type { Outlook } from "../outlook.js";
import { type Access, NO_POLICY, POLICIES, type Placement, type Policy, type Use } from "./replacement.js";

const LINE = new Struct({
  /** For the replacement policy. */
  rank: "u64",
  /** The cycle at which its data arrives. */
  readyAt: "u64",
  /** How long its fill took; in a branch target buffer, the target. */
  payload: "u32",
  /** Only a place to write to, for `markDirtyIf`. */
  unread: "u8",
  dirty: "u8",
  /** It was prefetched, and has not been used since. */
  prefetched: "u8",
  /** Where its data came from, if a CPI stack is kept. */
  source: "u8",
});
const LINE_STRIDE = 32;

/** A set's most recently used line. Most accesses go there, and need no search and change no order. */
const NEWEST = new Struct({ tag: "u32", line: "u32" });

type Newest = Fields<"tag" | "line">;

export type Line = ReturnType<typeof LINE.at>;

/** Writes one byte or the next, which spares the host both a branch and a wait for the old value. */
export function markDirtyIf(line: Line, writes: Value): void {
  line.unread.movedBy(writes).set(1);
}

export interface Geometry {
  sets: number;
  ways: number;
  offsetBits: number;
}

export interface Outcomes {
  hit(line: Line): void;
  /** The line is the one to be replaced, and its other fields are still as they were. */
  miss(line: Line, evicted: Value, placement: Placement): void;
  /** Called first, unless the line is its set's newest already. */
  reorder?(): void;
}

/** For a table whose policy does not ask who uses it. */
const ANYONE: Omit<Access, "address"> = { pc: 0, kind: 0 };

const TAG_BYTES = 4;
/** No address has a tag with every bit set. */
const EMPTY = 0xff;
const EMPTY_TAG = 0xffff_ffff;
/** One vector instruction compares this many tags, so that which way hits never costs the host a branch. */
const GROUP = 4;

/** A set-associative table: a cache, a TLB or a branch target buffer. */
export class SetTable {
  readonly #geometry: Geometry;
  readonly #setBytes: number;
  readonly #tags: number;
  readonly #lines: number;
  readonly #newest: number;
  readonly #policy: Policy;

  constructor(arena: Arena, geometry: Geometry, replacement: Replacement | Policy = "lru") {
    const { sets, ways } = geometry;
    const empty = (bytes: number): number => {
      const start = arena.allocate(bytes);
      arena.bytes.fill(EMPTY, start, start + bytes);
      return start;
    };
    this.#geometry = geometry;
    this.#setBytes = TAG_BYTES * (ways === 1 ? 1 : GROUP * Math.ceil(ways / GROUP));
    this.#tags = empty(sets * this.#setBytes);
    this.#newest = empty(sets * NEWEST.bytes);
    this.#lines = arena.allocate((sets * this.#setBytes * LINE_STRIDE) / TAG_BYTES);
    if (typeof replacement !== "string") this.#policy = replacement;
    else this.#policy = ways === 1 ? NO_POLICY : POLICIES[replacement].build(arena);
  }

  /** Looks without changing anything. */
  find(address: Value, hit: (line: Line) => void, miss: () => void): void {
    this.#search(hold(this.#tagOf(address)), (slot) => hit(this.#lineAt(slot)), miss);
  }

  /** Uses the line of this address. On a miss it takes over another. */
  access(address: Value, { hit, miss, reorder }: Outcomes, by: typeof ANYONE = ANYONE): void {
    const access = { ...by, address };
    const tag = hold(this.#tagOf(address));
    const newest = this.#newestOf(tag);
    const found = (slot: Value): void => {
      const line = this.#makeNewest(newest, tag, slot);
      this.#policy.used(this.#useOf(line, tag, slot, access));
      hit(line);
    };
    const replace = (): void => this.#replace(newest, tag, access, miss);
    when(
      usually(newest.tag.is(tag)),
      () => {
        const offset = hold(newest.line);
        const line = LINE.at(this.#lines, offset);
        this.#policy.usedAgain(this.#useOf(line, tag, offset.shiftRight(Math.log2(LINE_STRIDE / TAG_BYTES)), access));
        hit(line);
      },
      () => {
        reorder?.();
        if (this.#geometry.ways === 1) replace();
        else this.#search(tag, found, replace);
      },
    );
  }

  /** Like a miss if the line is absent, and else does nothing. */
  bringIn(access: Access, miss: Outcomes["miss"]): void {
    const tag = hold(this.#tagOf(access.address));
    this.#search(
      tag,
      () => undefined,
      () => this.#replace(this.#newestOf(tag), tag, access, miss),
    );
  }

  /** Tells of the lines that are on their way, and wipes from every line what only timing has written. */
  describe(outlook: Outlook): void {
    forEachBelow((this.#geometry.sets * this.#setBytes) / TAG_BYTES, (place) => {
      const { readyAt, payload, source } = this.#lineAt(place.times(TAG_BYTES));
      when(outlook.isAhead(readyAt), () => {
        outlook.values(place, payload, source);
        outlook.times(readyAt);
      });
      for (const field of [readyAt, payload, source]) field.set(0);
    });
    outlook.endList();
  }

  #makeNewest(newest: Newest, tag: Value, slot: Value): Line {
    const line = this.#lineAt(slot);
    newest.tag.set(tag);
    newest.line.set(slot.times(LINE_STRIDE / TAG_BYTES));
    return line;
  }

  #replace(newest: Newest, tag: Value, access: Access, miss: Outcomes["miss"]): void {
    const set = hold(this.#setOf(tag).times(this.#setBytes));
    const victim = this.#victimIn(set, tag, access);
    const oldTag = hold(this.#tagAt(victim));
    const evicted = hold(oldTag.shiftLeft(this.#geometry.offsetBits));
    this.#tagAt(victim).set(tag);
    const line = this.#makeNewest(newest, tag, victim);
    const use = { ...this.#useOf(line, tag, victim, access), evicted: pick(oldTag.isNot(EMPTY_TAG), evicted, -1) };
    this.#policy.filled(use, () => this.#ranksIn(set));
    miss(line, evicted, use);
  }

  #useOf({ rank }: Line, tag: Value, slot: Value, access: Access): Use {
    const set = this.#setOf(tag);
    return { ...access, rank, set, way: slot.minus(set.times(this.#setBytes)).shiftRight(Math.log2(TAG_BYTES)) };
  }

  /** `first` is the set's first slot. Ways fill in order, so the set is full once its last way is. */
  #victimIn(first: Value, tag: Value, access: Access): Value {
    const { victim } = this.#policy;
    if (!victim) return this.#lowestIn(first);
    const slot = hold(first);
    const isTaken = (at: Value): Value => this.#tagAt(at).isNot(EMPTY_TAG);
    when(
      isTaken(first.plus((this.#geometry.ways - 1) * TAG_BYTES)),
      () => slot.add(victim(this.#setOf(tag), access).times(TAG_BYTES)),
      () => repeatWhile(isTaken(slot), () => slot.add(TAG_BYTES)),
    );
    return slot;
  }

  #search(tag: Value, found: (slot: Value) => void, missing: () => void): void {
    const slot = hold(this.#setOf(tag).times(this.#setBytes));
    if (this.#geometry.ways === 1) return when(this.#tagAt(slot).is(tag), () => found(slot), missing);

    const matches = hold(this.#matchesAt(slot, tag));
    if (this.#setBytes > GROUP * TAG_BYTES) {
      const lastGroup = hold(slot.plus(this.#setBytes - GROUP * TAG_BYTES));
      repeat((leaveIf) => {
        leaveIf(matches.or(slot.is(lastGroup)));
        slot.add(GROUP * TAG_BYTES);
        matches.set(this.#matchesAt(slot, tag));
      });
    }
    when(matches, () => found(hold(slot.plus(matches.trailingZeros.times(TAG_BYTES)))), missing);
  }

  #ranksIn(set: Value): Variable[] {
    const first = set.times(LINE_STRIDE / TAG_BYTES);
    return Array.from(
      { length: this.#geometry.ways },
      (_, way) => LINE.at(this.#lines + way * LINE_STRIDE, first).rank,
    );
  }

  #lowestIn(set: Value): Value {
    const ranks = this.#ranksIn(set);
    const lowest = hold(set);
    const lowestRank = hold(ranks[0]);
    for (let way = 1; way < ranks.length; way++) {
      const rank = hold(ranks[way]);
      lowest.set(pick(rank.below(lowestRank), set.plus(way * TAG_BYTES), lowest));
      lowestRank.set(min(rank, lowestRank));
    }
    return lowest;
  }

  #tagOf(address: Value): Value {
    return address.shiftRight(this.#geometry.offsetBits);
  }

  #setOf(tag: Value): Value {
    return tag.and(this.#geometry.sets - 1);
  }

  #newestOf(tag: Value): Newest {
    return NEWEST.at(this.#newest, hold(this.#setOf(tag).times(NEWEST.bytes)));
  }

  #matchesAt(slot: Value, tag: Value): Value {
    return new Value(I32, () => i32x4.bitmask(i32x4.eq(i32x4.load(this.#tags, slot.code), i32x4.splat(tag.code))));
  }

  #tagAt(slot: Value): Variable {
    return cell("u32", this.#tags, slot);
  }

  #lineAt(slot: Value): Line {
    return LINE.at(this.#lines, hold(slot.times(LINE_STRIDE / TAG_BYTES)));
  }
}
