// Seznec and Michaud, "A case for (partially) tagged geometric history length branch prediction", 2006.
import { type Arena, cell, Struct } from "../../../wasm/arena.js";
import { hold, type Variable, when } from "../../../wasm/builder.js";
import { as32, pick, type Value } from "../../../wasm/value.js";
import type { Hardware } from "../../machine-type.js";
import { type Teach, teachAtOnce } from "./lessons.js";

const TABLES = 6;
const SHORTEST_HISTORY = 4;
const TAG_BITS = 11;
/** Counters have three bits. The base table's have two, and start at `BASE_TAKEN`. */
const [WEAKLY_TAKEN, STRONGLY_TAKEN, BASE_TAKEN, MOST_USEFUL] = [4, 7, 2, 3];

/** A tag is kept plus one, so that an empty entry matches nothing. */
const ENTRY = new Struct({ tag: "u16", count: "u8", useful: "u8" });
const ENTRY_BYTES = 4;

function historyLengths(longest: number): number[] {
  const shortest = Math.min(SHORTEST_HISTORY, longest);
  const ratio = (longest / shortest) ** (1 / (TABLES - 1));
  return Array.from({ length: TABLES }, (_, table) => Math.round(shortest * ratio ** table));
}

/** The outcomes of the latest conditional branches, and stretches of them folded into a few bits. */
class History {
  readonly #arena: Arena;
  readonly #outcomeAt: (place: Value) => Variable;
  readonly #newest: Variable;
  readonly #folds: { folded: Variable; length: number; bits: number }[] = [];

  constructor(arena: Arena, longest: number) {
    const ring = arena.ring(longest + 1, { taken: "u8" });
    this.#arena = arena;
    this.#outcomeAt = (place) => ring(place).taken;
    this.#newest = arena.variable("u32");
  }

  /** The outcome n branches back goes into bit n modulo `bits`, by exclusive or. */
  folded(length: number, bits: number): Value {
    if (bits === 0) return as32(0);
    const folded = this.#arena.variable("u32");
    this.#folds.push({ folded, length, bits });
    return folded;
  }

  add(taken: Value): void {
    const newest = hold(this.#newest.plus(1));
    this.#newest.set(newest);
    this.#outcomeAt(newest).set(taken);
    for (const { folded, length, bits } of this.#folds) {
      const leaving = this.#outcomeAt(newest.minus(length)).shiftLeft(length % bits);
      const shifted = hold(folded.shiftLeft(1).or(taken).xor(leaving));
      folded.set(shifted.xor(shifted.shiftRight(bits)).and(2 ** bits - 1));
    }
  }
}

export function tage(
  arena: Arena,
  { entries, historyBits }: Hardware["predictor"],
  teach: Teach = teachAtOnce,
): (pc: Value, taken: Value) => Value {
  const indexBits = Math.log2(entries);
  const base = arena.allocate(entries);
  arena.bytes.fill(BASE_TAKEN, base, base + entries);
  const history = new History(arena, historyBits);
  const tables = historyLengths(historyBits).map((length) => ({
    start: arena.allocate(entries * ENTRY_BYTES),
    folds: [indexBits, TAG_BITS, TAG_BITS - 1].map((bits) => history.folded(length, bits)),
  }));

  const lookUp = (key: Value): Slot[] =>
    tables.map(({ start, folds: [forIndex, forTag, forTagToo] }) => {
      const index = key.xor(key.shiftRight(indexBits)).xor(forIndex);
      const tag = key.xor(forTag).xor(forTagToo.shiftLeft(1));
      return {
        address: hold(
          index
            .and(entries - 1)
            .times(ENTRY_BYTES)
            .plus(start),
        ),
        tag: hold(tag.and(2 ** TAG_BITS - 1).plus(1)),
      };
    });

  return (pc, taken) => {
    const key = hold(pc.shiftRight(1));
    const baseCounter = hold(key.and(entries - 1).plus(base));
    const slots = lookUp(key);
    // The provider is the match with the longest history, and `other` is what would be predicted without it.
    const predicted = hold(cell("u8", 0, baseCounter).atLeast(BASE_TAKEN));
    const [other, provider] = [hold(predicted), hold(as32(0))];
    for (const { address, tag } of slots) {
      const entry = ENTRY.at(0, address);
      const matches = hold(entry.tag.is(tag));
      other.set(pick(matches, predicted, other));
      predicted.set(pick(matches, entry.count.atLeast(WEAKLY_TAKEN), predicted));
      provider.set(pick(matches, address, provider));
    }
    const teachProvider = (): void => {
      teach(provider.plus(ENTRY.offsets.count), taken, STRONGLY_TAKEN);
      when(predicted.isNot(other), () => teach(provider.plus(ENTRY.offsets.useful), predicted.is(taken), MOST_USEFUL));
    };
    when(provider, teachProvider, () => teach(baseCounter, taken, 3));
    when(predicted.isNot(taken), () => allocate(slots, provider, taken));
    history.add(taken);
    return predicted;
  };
}

/** Where a branch belongs in one table. Tables with longer histories lie at higher addresses. */
interface Slot {
  address: Value;
  tag: Value;
}

/** Takes the first useless entry with a longer history than the provider's. If there is none, they all age. */
function allocate(slots: readonly Slot[], provider: Value, taken: Value): void {
  const isWanted = hold(as32(1));
  const eachLonger = (visit: (entry: ReturnType<typeof ENTRY.at>, tag: Value) => void): void => {
    for (const { address, tag } of slots)
      when(isWanted.and(address.above(provider)), () => visit(ENTRY.at(0, address), tag));
  };
  eachLonger((entry, tag) =>
    when(entry.useful.is(0), () => {
      entry.tag.set(tag);
      entry.count.set(taken.plus(WEAKLY_TAKEN - 1));
      isWanted.set(0);
    }),
  );
  eachLonger((entry) => entry.useful.add(-1));
}
