import { type Arena, cell } from "../../wasm/arena.js";
import { hold, min, repeat, repeatWhile, type Variable, when } from "../../wasm/builder.js";
import { Lanes } from "../../wasm/lanes.js";
import { as32, pick, type Value } from "../../wasm/value.js";
import type { Note } from "./note-taker.js";
import type { SignalledStack } from "./signals.js";

/** A set is groups of four lines, which the host compares and moves at once. */
const GROUP = 4;
const LINE_BYTES = 4;
/** No address has this tag, and no cache this many ways. */
const EMPTY = 0x7f7f_7f7f;

interface Placed extends SignalledStack {
  /** Where the tags start. */
  tags: number;
  /** A line is dirty in just those caches that have more ways than its number here (Thompson and Smith, 1989). */
  cleanUpTo: number;
  setBytes: number;
}

/**
 * Every cache or TLB of some sizes at once. Each set is kept from its newest line to its oldest, so a line that is
 * found at some depth hits in just those caches that have more ways than that (Mattson and others, 1970).
 */
export class RecencyStacks {
  readonly #stacks: Placed[];
  readonly #offsetBits: number;

  constructor(arena: Arena, stacks: readonly SignalledStack[], offsetBits: number) {
    this.#offsetBits = offsetBits;
    this.#stacks = stacks.map((stack) => {
      const tagBytes = LINE_BYTES * GROUP * Math.ceil(stack.ways / GROUP);
      const tags = arena.allocate(stack.sets * 2 * tagBytes);
      arena.bytes.fill(EMPTY & 0xff, tags, tags + stack.sets * 2 * tagBytes);
      return { ...stack, tags, cleanUpTo: tags + tagBytes, setBytes: 2 * tagBytes };
    });
  }

  /** Calls `reorder` unless the line is the newest everywhere. */
  use(address: Value, note: Note, reorder?: () => void): void {
    const tag = hold(address.shiftRight(this.#offsetBits));
    // Doubling the sets only parts lines, so one that is the newest of its set stays so.
    const useFrom = (index: number): void => {
      const stack = this.#stacks.at(index);
      if (stack === undefined) return;
      const set = setOf(stack, tag);
      when(cell("u32", stack.tags, set).isNot(tag), () => {
        if (index === 0) reorder?.();
        moveToFront(stack, set, tag, note);
        useFrom(index + 1);
      });
    };
    useFrom(0);
  }

  /** Takes a dirty line from the L1, which changes no order. */
  write(address: Value, note: Note): void {
    const tag = hold(address.shiftRight(this.#offsetBits));
    for (const stack of this.#stacks) {
      const set = setOf(stack, tag);
      const depth = depthOf(stack, set, tag);
      const cleanUpTo = cleanAt(stack, set, depth);
      cleanUpTo.set(pick(depth.below(stack.ways), min(cleanUpTo, depth), cleanUpTo));
      note(pick(depth, depth, 1).plus(stack.writtenAt), depth.isNot(0));
    }
  }
}

const setOf = ({ sets, setBytes }: Placed, tag: Value): Value => hold(tag.and(sets - 1).times(setBytes));

/** For a line that is not there, the last one's. */
function cleanAt({ cleanUpTo, ways }: Placed, set: Value, depth: Value): Variable {
  return cell("u32", cleanUpTo, hold(set.plus(min(depth, ways - 1).times(LINE_BYTES))));
}

/** Visits a set's groups, each by the depth of its first line, until the visit says that it is done. */
function eachGroup({ ways }: Placed, visit: (first: Value) => Value): void {
  if (ways <= GROUP) return void visit(as32(0));
  const first = hold(as32(0));
  repeat((leaveIf) => {
    leaveIf(visit(first));
    first.add(GROUP);
    leaveIf(first.atLeast(ways));
  });
}

/** All the ways, if the line is not there. */
function depthOf(stack: Placed, set: Value, tag: Value): Value {
  const [wanted, depth] = [Lanes.all(tag), hold(as32(0))];
  eachGroup(stack, (first) => {
    const matches = hold(Lanes.at(stack.tags, set.plus(first.times(LINE_BYTES))).is(wanted).bits);
    depth.set(first.plus(matches.or(2 ** GROUP).trailingZeros));
    return matches;
  });
  return hold(min(depth, stack.ways));
}

/** Each line that is passed moves one place down, and so leaves the cache that had just enough ways for it. */
function moveToFront(stack: Placed, set: Value, tag: Value, note: Note): void {
  const depth = depthOf(stack, set, tag);
  const ownCleanUpTo = pick(depth.below(stack.ways), cleanAt(stack, set, depth), EMPTY);
  const [tagsBefore, cleanBefore] = [Lanes.all(tag), Lanes.all(ownCleanUpTo)];
  eachGroup(stack, (first) => {
    const group = hold(set.plus(first.times(LINE_BYTES)));
    const [tags, cleanUpTo] = [Lanes.at(stack.tags, group), Lanes.at(stack.cleanUpTo, group)];
    const [passed, waysLeft] = [Lanes.all(depth.minus(first)), Lanes.of(1, 2, 3, 4).plus(Lanes.all(first))];
    const [keeps, moves] = [passed.below(Lanes.of(0, 1, 2, 3)), Lanes.of(0, 1, 2, 3).below(passed)];
    const cleaned = cleanUpTo.max(waysLeft);
    keeps.pick(tags, tags.behind(tagsBefore)).storeAt(stack.tags, group);
    keeps.pick(cleanUpTo, cleaned.behind(cleanBefore)).storeAt(stack.cleanUpTo, group);
    tagsBefore.set(tags);
    cleanBefore.set(cleaned);

    const evicted = hold(moves.and(cleanUpTo.below(waysLeft)).bits);
    repeatWhile(evicted, () => {
      note(first.plus(evicted.trailingZeros).plus(stack.evictedAt + 1));
      evicted.set(evicted.and(evicted.minus(1)));
    });
    return first.plus(GROUP).above(depth);
  });
  note(depth.plus(stack.usedAt));
}
