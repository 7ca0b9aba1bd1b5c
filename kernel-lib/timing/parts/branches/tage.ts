// Seznec and Michaud, "A case for (partially) tagged geometric history length branch prediction", 2006.
import { type Arena, cell, Struct } from "../../../wasm/arena.js";
import { hold, repeatWhile, when } from "../../../wasm/builder.js";
import { LANE_BYTES, LANES, Lanes } from "../../../wasm/lanes.js";
import { as32, type Operand, type Value } from "../../../wasm/value.js";
import type { Hardware } from "../../machine-type.js";
import { FoldedHistory } from "./folded-history.js";
import { type Teach, teachAtOnce } from "./lessons.js";

/** The tagged tables are numbered from 1, by the length of their history. Table 0 is the base table. */
const TABLES = 6;
/** The tables that are looked at side by side, in the lanes of one vector. */
const GROUPS = [
  [1, 2, 3, 4],
  [5, 6],
];
const SHORTEST_HISTORY = 4;
const TAG_BITS = 11;
/** Counters have three bits. The base table's have two, and start at `BASE_TAKEN`. */
const [WEAKLY_TAKEN, STRONGLY_TAKEN, BASE_TAKEN, MOST_USEFUL] = [4, 7, 2, 3];

/** A tag is kept plus one, so that an empty entry matches nothing. */
const ENTRY = new Struct({ tag: "u16", count: "u8", useful: "u8" });
const ENTRY_BYTES = 4;
const [COUNT_SHIFT, USEFUL_SHIFT] = [8 * ENTRY.offsets.count, 8 * ENTRY.offsets.useful];

function historyLength(table: number, longest: number): number {
  const shortest = Math.min(SHORTEST_HISTORY, longest);
  const ratio = (longest / shortest) ** (1 / (TABLES - 1));
  return Math.round(shortest * ratio ** (table - 1));
}

/** What the tagged tables hold for one branch. A set of tables has a bit for each. */
interface Findings {
  matching: Value;
  sayingTaken: Value;
  useless(): Value;
}

class TaggedTables {
  readonly history: FoldedHistory;
  readonly #entries: number;
  readonly #start: number;
  /** By table: where the branch at hand belongs, and its tag there. */
  readonly #addresses: number;
  readonly #tags: number;

  constructor(arena: Arena, { entries, historyBits }: Hardware["predictor"]) {
    const lengths = GROUPS.map((tables) => tables.map((table) => historyLength(table, historyBits)));
    const byTable = (): number => arena.allocate(LANE_BYTES * (1 + LANES * GROUPS.length));
    this.history = new FoldedHistory(arena, lengths, [Math.log2(entries), TAG_BITS, TAG_BITS - 1]);
    this.#entries = entries;
    this.#start = arena.allocate(TABLES * entries * ENTRY_BYTES);
    this.#addresses = byTable();
    this.#tags = byTable();
  }

  lookUp(key: Value): Findings {
    const found = GROUPS.map((_, group) => this.#lookUpGroup(key, group));
    const tablesWhere = (test: (group: (typeof found)[number]) => Lanes): Value => {
      const sets = found.map((group, index) => test(group).bits.shiftLeft(GROUPS[index][0]));
      return hold(sets.reduce((all, one) => all.or(one)).and(2 ** (TABLES + 1) - 1));
    };
    const takenBit = COUNT_SHIFT + Math.log2(WEAKLY_TAKEN);
    return {
      matching: tablesWhere(({ entries, tags }) => entries.and(Lanes.all(2 ** COUNT_SHIFT - 1)).is(tags)),
      sayingTaken: tablesWhere(({ entries }) => entries.shiftLeft(31 - takenBit)),
      useless: () => tablesWhere(({ entries }) => entries.shiftRight(USEFUL_SHIFT).is(Lanes.all(0))),
    };
  }

  addressIn(table: Operand): Value {
    return cell("u32", this.#addresses, as32(table).times(LANE_BYTES));
  }

  /** Takes the first useless entry with a longer history than the provider's. If there is none, they all age. */
  allocate(provider: Value, useless: Value, taken: Value): void {
    const table = hold(provider.plus(1));
    const free = hold(useless.shiftRight(table));
    const entry = ENTRY.at(0, this.addressIn(table));
    const take = (): void => {
      table.add(free.trailingZeros);
      entry.tag.set(cell("u32", this.#tags, table.times(LANE_BYTES)));
      entry.count.set(taken.plus(WEAKLY_TAKEN - 1));
    };
    const age = (): void =>
      repeatWhile(table.below(TABLES + 1), () => {
        entry.useful.add(-1);
        table.add(1);
      });
    when(free, take, age);
  }

  #lookUpGroup(key: Value, group: number): { entries: Lanes; tags: Lanes } {
    const tables = GROUPS[group];
    const [forIndex, forTag, forTagToo] = this.history.foldsOf(group);
    const starts = Lanes.of(...tables.map((table) => this.#start + (table - 1) * this.#entries * ENTRY_BYTES));
    const indices = Lanes.all(key.xor(key.shiftRight(Math.log2(this.#entries))))
      .xor(forIndex)
      .and(Lanes.all(this.#entries - 1));
    const addresses = indices.shiftLeft(Math.log2(ENTRY_BYTES)).plus(starts);
    const tags = Lanes.all(key)
      .xor(forTag)
      .xor(forTagToo.shiftLeft(1))
      .and(Lanes.all(2 ** TAG_BITS - 1))
      .plus(Lanes.all(1));
    addresses.storeAt(this.#addresses + LANE_BYTES * tables[0]);
    tags.storeAt(this.#tags + LANE_BYTES * tables[0]);
    return { entries: Lanes.from(tables.map((table) => cell("u32", 0, this.addressIn(table)))), tags };
  }
}

export function tage(
  arena: Arena,
  description: Hardware["predictor"],
  teach: Teach = teachAtOnce,
): (pc: Value, taken: Value) => Value {
  const { entries } = description;
  const base = arena.allocate(entries);
  arena.bytes.fill(BASE_TAKEN, base, base + entries);
  const tables = new TaggedTables(arena, description);

  return (pc, taken) => {
    const key = hold(pc.shiftRight(1));
    const baseCounter = hold(key.and(entries - 1).plus(base));
    const { matching, sayingTaken, useless } = tables.lookUp(key);
    const guesses = hold(sayingTaken.or(cell("u8", 0, baseCounter).atLeast(BASE_TAKEN)));
    // The provider is the match with the longest history, and `other` is what would be predicted without it.
    const provider = hold(matching.or(1).highestBit);
    const second = matching.xor(as32(1).shiftLeft(provider)).or(1).highestBit;
    const [predicted, other] = [provider, second].map((table) => hold(guesses.shiftRight(table).and(1)));
    const teachProvider = (): void => {
      const entry = hold(tables.addressIn(provider));
      teach(entry.plus(ENTRY.offsets.count), taken, STRONGLY_TAKEN);
      when(predicted.isNot(other), () => teach(entry.plus(ENTRY.offsets.useful), predicted.is(taken), MOST_USEFUL));
    };
    when(provider, teachProvider, () => teach(baseCounter, taken, 3));
    when(predicted.isNot(taken), () => tables.allocate(provider, useless(), taken));
    tables.history.add(taken);
    return predicted;
  };
}
