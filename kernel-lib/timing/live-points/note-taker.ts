import { UNIT } from "../../model/recording.js";
import { type Arena, cell } from "../../wasm/arena.js";
import { hold, inRegister, type Variable } from "../../wasm/builder.js";
import { as32, type Operand, type Value } from "../../wasm/value.js";
import { mostFills } from "./memory-system.js";
import { PLACE_BITS, type Signals } from "./signals.js";

/** `times` is 0 or 1, which spares the host a branch. */
export type Note = (signal: Operand, times?: Operand) => void;

/** A line's notes on its way down: a prefetch with its address, two misses, and a write-back from each level. */
const WORDS_IN_A_FILL = 8;

/** Writes down the signals of one unit, and counts them. */
export class NoteTaker {
  /** The number in its unit of the instruction at hand, for the driver to keep. */
  readonly instruction: Variable;
  /** Code that is generated meanwhile notes nothing. */
  isMuted: boolean = false;
  readonly #arena: Arena;
  readonly #signals: number;
  readonly #counts: number;
  readonly #notes: number;
  readonly #endCell: number;
  readonly #end: Variable;

  constructor(arena: Arena, signals: Signals) {
    // Only prefetches make one side of an instruction give a signal twice.
    const most = signals.systems.reduce(
      (words, { system }) => words + WORDS_IN_A_FILL * mostFills(system),
      signals.count,
    );
    this.#arena = arena;
    this.#signals = signals.count;
    this.#counts = arena.allocate(4 * signals.count);
    this.#notes = arena.allocate(4 * (2 * UNIT * most + 1));
    this.#endCell = arena.allocate(4);
    this.#end = inRegister(cell("u32", this.#endCell));
    this.instruction = arena.register("u32");
  }

  on(side: number): Note {
    return (given, times = 1) => {
      if (this.isMuted) return;
      const signal = hold(as32(given));
      cell("u32", this.#counts, signal.times(4)).add(times);
      this.#append(signal.shiftLeft(PLACE_BITS).plus(this.instruction.times(2).plus(side)), times);
    };
  }

  /** After the note of a prefetch. */
  address(address: Value): void {
    if (!this.isMuted) this.#append(address, 1);
  }

  /** Run by the host: the notes since it last asked, valid until the model next runs. */
  takeNotes(): Uint32Array {
    const { words } = this.#arena;
    const notes = words.subarray(this.#notes / 4, (this.#notes + words[this.#endCell / 4]) / 4);
    words[this.#endCell / 4] = 0;
    return notes;
  }

  /** Run by the host: moves the count of each signal into an array from this place on. */
  moveInto(counts: Float64Array, first: number): void {
    const { words } = this.#arena;
    for (let signal = 0, at = this.#counts / 4; signal < this.#signals; signal++, at++) {
      counts[first + signal] = words[at];
      words[at] = 0;
    }
  }

  #append(word: Value, times: Operand): void {
    cell("u32", this.#notes, this.#end).set(word);
    this.#end.add(as32(times).times(4));
  }
}
