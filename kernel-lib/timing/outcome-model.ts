import { type Counters, EVENT_NAMES, zeroCounters } from "../model/counters.js";
import type { EventBatch } from "../model/events.js";
import { Arena, cell } from "../wasm/arena.js";
import { defineProcedure, hold, type Variable } from "../wasm/builder.js";
import type { Procedure } from "../wasm/module.js";
import type { Hardware } from "./machine-type.js";
import { type Timer, UNTIMED } from "./parts/memory/timers.js";
import { Walker } from "./parts/walker.js";

// An access's outcome is a sum: 1 for each cache that it missed, and these.
const TLB_MISS = 4;
const WRITE_BACK = 8;

export const missesIn = (outcome: number): number => outcome & (TLB_MISS - 1);
export const tlbMissIn = (outcome: number): number => (outcome >> 2) & 1;
export const writeBacksIn = (outcome: number): number => outcome >> 3;

/** Runs a machine's caches, TLBs and predictor, with no pipeline, and tells how each access and branch fared. */
export class OutcomeModel {
  /** Events so far. It keeps no time, and leaves the counting of instructions to its caller. */
  readonly counters: Counters = zeroCounters();
  readonly #arena: Arena = new Arena();
  readonly #outputCursor: number = this.#arena.allocate(4);
  readonly #walker: Walker;
  readonly #run: Procedure;
  #output: number = 0;
  #outputCapacity: number = 0;

  constructor(hardware: Hardware) {
    const walker = (this.#walker = new Walker(this.#arena, hardware));
    this.#run = defineProcedure(this.#arena.memory, (instructions) => {
      const cursor = hold(cell("u32", this.#outputCursor));
      const outcome = cell("u8", 0, cursor);
      walker.walk(instructions, {
        stretch: (stretch) =>
          walker.eachAccess(stretch, (address, writes, pc) => {
            walker.hierarchy.accessData(address, writes, countMisses(outcome), pc);
            cursor.add(1);
          }),
        resolved: (_, mispredicted) => outcome.set(mispredicted),
        blockEnded: () => cursor.add(2),
      });
    });
  }

  leadIn(batch: EventBatch): void {
    this.#walker.leadIn(batch);
  }

  /**
   * Takes whole records, and gives a byte for each of their words: for the address of an access, its outcome;
   * for the address that ends a record, 1 if it was mispredicted. They are valid until the next call.
   */
  run({ blocks, words }: Pick<EventBatch, "blocks" | "words">): Uint8Array {
    const arena = this.#arena;
    let instructions = 0;
    for (let word = 0; word < words.length; word += blocks[words[word]].accesses + 2)
      instructions += blocks[words[word]].instructions.length;
    this.#walker.stream.load({ blocks, words, offset: 0, instructions });
    if (words.length > this.#outputCapacity) {
      this.#outputCapacity = 2 * words.length;
      this.#output = arena.allocate(this.#outputCapacity);
    }
    const outcomes = new Uint8Array(arena.memory.buffer, this.#output, words.length).fill(0);
    arena.bytes.writeUInt32LE(this.#output + 1, this.#outputCursor);
    this.#run(instructions);

    const { counts } = this.#walker.tally;
    EVENT_NAMES.forEach((name, index) => (this.counters[name] += counts[index]));
    counts.fill(0);
    return outcomes;
  }
}

/** Each cache or TLB that misses fills a line. */
function countMisses(outcome: Variable): Timer {
  return {
    ...UNTIMED,
    fill(_, fetch, level) {
      outcome.add(level === "dtlb" ? TLB_MISS : 1);
      fetch();
    },
    writeBehind(read, lines) {
      read();
      outcome.add(lines.times(WRITE_BACK));
    },
  };
}
