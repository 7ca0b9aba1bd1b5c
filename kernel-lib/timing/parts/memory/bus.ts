import type { Arena, Fields } from "../../../wasm/arena.js";
import { forEachBelow, hold, max, repeat, repeatWhile, type Variable, when } from "../../../wasm/builder.js";
import type { Value } from "../../../wasm/value.js";
import { type Hardware, prefetchDegreeOf, transferCyclesOf } from "../../machine-type.js";
import type { Outlook } from "../outlook.js";

/** One for each access in flight and for the fetch, and the prefetches that each of those may start. */
export function mostMissesInFlight({ core, l1d, l2, l3 }: Hardware): number {
  const ownMisses = core.lsq + core.storeBuffer + 1;
  return [l1d, l2, l3].reduce((misses, cache) => misses + ownMisses * prefetchDegreeOf(cache), ownMisses);
}

/**
 * The memory bus, which moves one line at a time, first come first served. Requests are made in program order, so one
 * may overtake others that are already booked. Those keep the times that they were given, but their transfers move
 * back, and every request behind them waits: the bus never carries more than it can, and is never idle with work to do.
 */
export class Bus {
  readonly #transferCycles: number;
  /** From a request to the start of its transfer, on an idle bus. */
  readonly #delay: number;
  readonly #capacity: number;
  /** The booked transfers, in order of time from `first` up to `end`. */
  readonly #transferAt: (place: Value) => Fields<"requested" | "start">;
  readonly #first: Variable;
  readonly #end: Variable;

  constructor(arena: Arena, hardware: Hardware) {
    const { memory } = hardware;
    this.#transferCycles = transferCyclesOf(hardware);
    this.#delay = memory.firstLatency - memory.nextLatency;
    // Each miss may need a read and a write-back from each level.
    this.#capacity = 4 * mostMissesInFlight(hardware);
    this.#transferAt = arena.ring(this.#capacity, { requested: "u64", start: "u64" });
    this.#first = arena.variable("u64");
    this.#end = arena.variable("u64");
  }

  /** When a line requested at this cycle has arrived. No request will come before `now`. */
  read(cycle: Value, now: Value): Value {
    return this.book(cycle, now).plus(this.#transferCycles);
  }

  /** Queues a line behind those requested no later and ahead of the rest. Returns when its transfer starts. */
  book(cycle: Value, now: Value): Value {
    this.#forgetUpTo(now);
    const place = hold(this.#first);
    const transfer = this.#transferAt(place);
    const requested = hold(cycle);
    const start = hold(requested.plus(this.#delay));
    repeatWhile(place.below(this.#end).and(requested.atLeast(transfer.requested)), () => {
      start.set(max(start, transfer.start.plus(this.#transferCycles)));
      place.add(1);
    });
    this.#insert(place, requested, start);
    return start;
  }

  describe(outlook: Outlook): void {
    forEachBelow(this.#end.minus(this.#first), (place) => {
      const { requested, start } = this.#transferAt(this.#first.plus(place));
      const end = start.plus(this.#transferCycles);
      when(outlook.isAhead(end), () => outlook.awaited(end, requested));
    });
    outlook.endList();
  }

  /** Moves the transfers from `place` on one place back, and as far back in time as they must go. */
  #insert(place: Variable, requested: Value, start: Value): void {
    const transfer = this.#transferAt(place);
    const moving = { requested: hold(requested), start: hold(start) };
    this.#end.add(1);
    repeatWhile(place.below(this.#end), () => {
      const displaced = { requested: hold(transfer.requested), start: hold(transfer.start) };
      transfer.requested.set(moving.requested);
      transfer.start.set(moving.start);
      moving.requested.set(displaced.requested);
      moving.start.set(max(displaced.start, moving.start.plus(this.#transferCycles)));
      place.add(1);
    });
  }

  #forgetUpTo(now: Value): void {
    const booked = this.#end.minus(this.#first);
    const firstEndsAt = this.#transferAt(this.#first).start.plus(this.#transferCycles);
    repeat((leaveIf) => {
      leaveIf(booked.is(0));
      leaveIf(booked.below(this.#capacity).and(firstEndsAt.above(now)));
      this.#first.add(1);
    });
  }
}
