import { type Counters, EVENT_NAMES, zeroCounters } from "../trace/counters.js";
import type { EventBatch } from "../trace/events.js";
import { Arena, cell } from "../wasm/arena.js";
import { defineProcedure, hold, repeatWhile, type Variable, when } from "../wasm/builder.js";
import type { Procedure } from "../wasm/module.js";
import { as32 } from "../wasm/value.js";
import type { Hardware } from "./machine-type.js";
import { Hierarchy } from "./parts/hierarchy.js";
import { isKind, transfersControl } from "./parts/operation.js";
import { branchPredictor } from "./parts/predictor.js";
import { Stream } from "./parts/stream.js";
import { Tally } from "./parts/tally.js";
import { type Timer, UNTIMED } from "./parts/timers.js";

/** Runs a machine's caches and predictor, with no pipeline and no TLBs, and tells how each access and branch fared. */
export class OutcomeModel {
  /** Events so far. It keeps no time, and leaves the counting of instructions to its caller. */
  readonly counters: Counters = zeroCounters();
  readonly #arena: Arena = new Arena();
  readonly #tally: Tally = new Tally(this.#arena);
  readonly #outputCursor: number = this.#arena.allocate(4);
  readonly #stream: Stream;
  readonly #runUntil: Procedure;
  #output: number = 0;
  #outputCapacity: number = 0;

  constructor(hardware: Hardware) {
    const arena = this.#arena;
    const tally = this.#tally;
    const noTlb = { ...hardware.dtlb, perfect: true };
    const hierarchy = new Hierarchy(arena, { ...hardware, itlb: noTlb, dtlb: noTlb }, tally);
    const predictor = branchPredictor(arena, hardware.predictor);
    const codeLine = arena.register("u32");
    const stream = (this.#stream = new Stream(arena, hardware));
    const { operation } = stream;

    this.#runUntil = defineProcedure(arena.memory, (end) => {
      const cursor = hold(cell("u32", this.#outputCursor));
      const outcome = cell("u8", 0, cursor);

      const accessData = (): void => {
        const isStore = isKind(operation, "store");
        tally.count("stores", isStore);
        tally.count("loads", isStore.is(0));
        hierarchy.accessData(stream.nextWord(), isKind(operation, "load").is(0), countMisses(outcome));
        cursor.add(1);
      };
      const leaveBlock = (): void => {
        const next = stream.nextWord();
        when(transfersControl(operation), () => {
          outcome.set(hold(predictor(operation, next).isNot(next)));
          tally.count("branches");
          tally.count("mispredictions", outcome);
        });
        stream.enterBlock();
        cursor.add(2);
      };

      repeatWhile(cursor.below(end), () => {
        const line = hold(operation.pc.shiftRight(Math.log2(hardware.l1i.lineBytes)).plus(1));
        when(line.isNot(codeLine), () => hierarchy.accessCode(operation.pc, UNTIMED));
        codeLine.set(line);
        when(operation.accessBytes, accessData);
        when(operation.endsBlock, leaveBlock, () => stream.step(as32(1)));
      });
    });
  }

  /**
   * Takes whole records, and gives a byte for each of their words: for the address of an access, how many caches it
   * missed (0 to 2); for the address that ends a record, 1 if it was mispredicted. They are valid until the next call.
   */
  run({ blocks, words }: Pick<EventBatch, "blocks" | "words">): Uint8Array {
    const arena = this.#arena;
    this.#stream.load({ blocks, words, offset: 0, instructions: Infinity });
    if (words.length > this.#outputCapacity) {
      this.#outputCapacity = 2 * words.length;
      this.#output = arena.allocate(this.#outputCapacity);
    }
    const outcomes = new Uint8Array(arena.memory.buffer, this.#output, words.length).fill(0);
    arena.bytes.writeUInt32LE(this.#output + 1, this.#outputCursor);
    this.#runUntil(this.#output + words.length);

    const { counts } = this.#tally;
    EVENT_NAMES.forEach((name, index) => (this.counters[name] += counts[index]));
    counts.fill(0);
    return outcomes;
  }
}

/** Each cache that misses fills a line. */
function countMisses(misses: Variable): Timer {
  return {
    ...UNTIMED,
    fill(_, fetch) {
      misses.add(1);
      fetch();
    },
  };
}
