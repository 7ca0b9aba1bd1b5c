import type { Arena } from "../../wasm/arena.js";
import { hold, max, repeat, repeatWhile, type Variable } from "../../wasm/builder.js";
import type { Value } from "../../wasm/value.js";
import type { Hardware } from "../machine-type.js";

/** The memory bus, which moves one line at a time. Requests come in program order, so a later one may fill a gap. */
export class Bus {
  readonly #transferCycles: number;
  /** From a request to the start of its transfer, on an idle bus. */
  readonly #delay: number;
  readonly #capacity: number;
  /** When each booked transfer starts, in order of time from `first` up to `end`. */
  readonly #startOf: (place: Value) => Variable;
  readonly #first: Variable;
  readonly #end: Variable;

  constructor(arena: Arena, { memory, l2, core }: Hardware) {
    this.#transferCycles = Math.ceil(l2.lineBytes / memory.busBytes) * memory.nextLatency;
    this.#delay = memory.firstLatency - memory.nextLatency;
    // Each access in flight may need a read and two write-backs.
    this.#capacity = 4 * (core.lsq + core.storeBuffer + 1);
    const transfers = arena.ring(this.#capacity, { start: "u64" });
    this.#startOf = (place) => transfers(place).start;
    this.#first = arena.variable("u64");
    this.#end = arena.variable("u64");
  }

  /** When a line requested at this cycle has arrived. No request will come before `now`. */
  read(cycle: Value, now: Value): Value {
    return this.book(cycle.plus(this.#delay), now).plus(this.#transferCycles);
  }

  /** Books the first gap from `earliest` on that a line fits in, and returns its start. */
  book(earliest: Value, now: Value): Value {
    const duration = this.#transferCycles;
    this.#forgetUpTo(now);
    const start = hold(earliest);
    const place = hold(this.#first);
    repeatWhile(place.below(this.#end).and(this.#startOf(place).below(start.plus(duration))), () => {
      start.set(max(start, this.#startOf(place).plus(duration)));
      place.add(1);
    });
    const later = hold(this.#end);
    repeatWhile(later.above(place), () => {
      this.#startOf(later).set(this.#startOf(later.minus(1)));
      later.add(-1);
    });
    this.#startOf(place).set(start);
    this.#end.add(1);
    return start;
  }

  #forgetUpTo(now: Value): void {
    const booked = this.#end.minus(this.#first);
    repeat((leaveIf) => {
      leaveIf(booked.is(0));
      leaveIf(booked.below(this.#capacity).and(this.#startOf(this.#first).plus(this.#transferCycles).above(now)));
      this.#first.add(1);
    });
  }
}
