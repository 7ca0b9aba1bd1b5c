import type { Arena, Fields } from "../../../wasm/arena.js";
import { forEachBelow, hold, max, repeat, type Variable, when } from "../../../wasm/builder.js";
import { as32, type Value } from "../../../wasm/value.js";
import type { Outlook } from "../outlook.js";

/** A cache's miss registers, which are asked for and given back in any order of time. */
export class MissRegisters {
  readonly #entries: number;
  readonly #remembered: number;
  /** The misses that end last, in the order of their ends, up to `end`. */
  readonly #at: (place: Value) => Fields<"askedAt" | "until">;
  readonly #end: Variable;

  /** `inFlight` must cover all the misses that may hold a register or want one at once. */
  constructor(arena: Arena, entries: number, inFlight: number) {
    this.#entries = entries;
    this.#remembered = Math.max(entries, inFlight);
    this.#at = arena.ring(this.#remembered + 1, { askedAt: "u64", until: "u64" });
    this.#end = arena.variable("u32");
  }

  /** Moves `cycle` on until there is room, behind those that asked no later. */
  awaitRoom(cycle: Variable): void {
    const [place, ahead] = [hold(this.#end), hold(as32(0))];
    const miss = this.#at(place);
    repeat((leaveIf) => {
      place.add(-1);
      leaveIf(this.#end.minus(place).above(this.#remembered).or(cycle.atLeast(miss.until)));
      ahead.add(cycle.atLeast(miss.askedAt));
      when(ahead.is(this.#entries), () => cycle.set(max(cycle, miss.until)));
    });
  }

  add(askedAt: Value, until: Value): void {
    const place = hold(this.#end);
    const [miss, before] = [this.#at(place), this.#at(place.minus(1))];
    repeat((leaveIf) => {
      leaveIf(until.atLeast(before.until).or(this.#end.minus(place).is(this.#remembered)));
      miss.askedAt.set(before.askedAt);
      miss.until.set(before.until);
      place.add(-1);
    });
    miss.askedAt.set(askedAt);
    miss.until.set(until);
    this.#end.add(1);
  }

  describe(outlook: Outlook): void {
    forEachBelow(this.#remembered, (back) => {
      const { askedAt, until } = this.#at(this.#end.minus(back.plus(1)));
      outlook.awaited(askedAt, until);
    });
  }
}
