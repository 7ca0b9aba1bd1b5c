import { EVENT_NAMES, type EventName } from "../../model/counters.js";
import { type Arena, cell } from "../../wasm/arena.js";
import type { Operand } from "../../wasm/value.js";

/** Counts events for the host to collect. */
export class Tally {
  /** Code that is generated meanwhile counts nothing. */
  isMuted: boolean = false;
  readonly #arena: Arena;
  readonly #base: number;
  #counts: Uint32Array = new Uint32Array(0);
  #copyTo: ((event: EventName, times: Operand) => void) | undefined;

  constructor(arena: Arena) {
    this.#arena = arena;
    this.#base = arena.allocate(4 * EVENT_NAMES.length);
  }

  count(event: EventName, times: Operand = 1): void {
    if (this.isMuted) return;
    cell("u32", this.#base + 4 * EVENT_NAMES.indexOf(event)).add(times);
    this.#copyTo?.(event, times);
  }

  /** In the code that `generate` makes, each count is also given to `copyTo`. */
  copying(copyTo: (event: EventName, times: Operand) => void, generate: () => void): void {
    this.#copyTo = copyTo;
    generate();
    this.#copyTo = undefined;
  }

  /** For the host to read and clear, in the order of EVENT_NAMES. */
  get counts(): Uint32Array {
    // A view is empty once the memory under it has grown.
    if (this.#counts.length === 0)
      this.#counts = new Uint32Array(this.#arena.memory.buffer, this.#base, EVENT_NAMES.length);
    return this.#counts;
  }
}
