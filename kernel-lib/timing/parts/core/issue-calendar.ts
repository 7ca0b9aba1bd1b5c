import type { InstructionKind } from "../../../model/events.js";
import { type Arena, type Fields, powerOfTwoFrom } from "../../../wasm/arena.js";
import { forEachBelow, hold, repeat, repeatWhile, type Variable, when } from "../../../wasm/builder.js";
import { pick, type Value } from "../../../wasm/value.js";
import type { Hardware } from "../../machine-type.js";
import type { Outlook } from "../outlook.js";

type Unit = keyof Hardware["units"];

/** More cycles than lie between two instructions in flight that could compete, even if all of them are divides. */
function horizonOf({ core, latencies }: Hardware): number {
  return Math.max(8192, (core.rob + 1) * Math.max(latencies.intDivide, latencies.fpDivide, latencies.fpSqrt));
}

// A cycle's free issue slots, and its free units of each type, are the bytes of one word. Each counts down to 128, so
// one subtraction books a slot and a unit, and the top bits show whether either has run out.
const UNITS: readonly Unit[] = ["intAlu", "intMultiplier", "memoryPorts", "fpAlu", "fpMultiplier"];
const ISSUE_SLOT = 1;
const TOP_BITS = 0x8080_8080_8080;
const oneOf = (unit: Unit): number => 256 ** (1 + UNITS.indexOf(unit));

export function demandOf(
  kind: InstructionKind,
  { latencies }: Hardware,
): { demand: number; latency: number; blocking: number } {
  const on = (unit: Unit, latency: number, blocking: boolean = false): ReturnType<typeof demandOf> => ({
    demand: ISSUE_SLOT + oneOf(unit),
    latency,
    blocking: Number(blocking),
  });
  switch (kind) {
    case "intMultiply":
    case "intDivide":
      return on("intMultiplier", latencies[kind], kind === "intDivide");
    case "fpAlu":
      return on("fpAlu", latencies[kind]);
    case "fpMultiply":
    case "fpDivide":
    case "fpSqrt":
      return on("fpMultiplier", latencies[kind], kind !== "fpMultiply");
    case "load":
    case "store":
    case "atomic":
      return on("memoryPorts", 1);
    default:
      return on("intAlu", latencies.intAlu);
  }
}

/** Books issue slots and functional units. Instructions ask in program order, so the oldest has the first pick. */
export class IssueCalendar {
  readonly #entryOf: (cycle: Value) => Fields<"cycle" | "free">;
  readonly #length: number;
  readonly #allFree: number;

  constructor(arena: Arena, hardware: Hardware) {
    const { core, units } = hardware;
    this.#length = powerOfTwoFrom(horizonOf(hardware));
    this.#entryOf = arena.ring(this.#length, { cycle: "u64", free: "u64" });
    this.#allFree = UNITS.reduce(
      (word, unit) => word + units[unit] * oneOf(unit),
      TOP_BITS + core.issueWidth * ISSUE_SLOT,
    );
  }

  /** Moves `cycle` on to the first that has room, and books it. */
  book(cycle: Variable, demand: Value): void {
    const left = hold(this.#freeAt(cycle).minus(demand));
    // The test is doubled so that the usual case does not enter a loop, which costs V8 a check for interrupts.
    when(isShort(left), () =>
      repeat((leaveIf) => {
        cycle.add(1);
        left.set(this.#freeAt(cycle).minus(demand));
        leaveIf(isShort(left).is(0));
      }),
    );
    this.setFree(cycle, left);
  }

  /** Moves `start` on until the unit is free for `duration` cycles, and books all but the first, which `book` does. */
  holdUnit(start: Variable, demand: Value, duration: Value): void {
    const unit = demand.minus(ISSUE_SLOT);
    const cycle = hold(start);
    const isWithin = cycle.below(start.plus(duration));
    repeatWhile(isWithin, () => {
      when(isShort(this.#freeAt(cycle).minus(pick(cycle.is(start), demand, unit))), () => start.set(cycle.plus(1)));
      cycle.add(1);
    });
    cycle.set(start.plus(1));
    repeatWhile(isWithin, () => {
      this.setFree(cycle, this.#freeAt(cycle).minus(unit));
      cycle.add(1);
    });
  }

  /** From `first` up to but not including `end`. */
  eachBooking(first: Value, end: Value, visit: (cycle: Value, free: Value) => void): void {
    const cycle = hold(first);
    repeatWhile(cycle.below(end), () => {
      const entry = this.#entryOf(cycle);
      when(entry.cycle.is(cycle), () => visit(cycle, entry.free));
      cycle.add(1);
    });
  }

  describe(outlook: Outlook): void {
    forEachBelow(this.#length, (ahead) => {
      const { cycle, free } = this.#entryOf(outlook.now.plus(ahead));
      when(outlook.isAhead(cycle), () => {
        outlook.times(cycle);
        outlook.values(free);
      });
    });
    outlook.endList();
  }

  /** An entry left from an earlier turn of the ring means that nothing is booked. */
  #freeAt(cycle: Value): Value {
    const entry = this.#entryOf(cycle);
    return pick(entry.cycle.is(cycle), entry.free, this.#allFree);
  }

  setFree(cycle: Value, free: Value): void {
    const entry = this.#entryOf(cycle);
    entry.free.set(free);
    entry.cycle.set(cycle);
  }
}

function isShort(free: Value): Value {
  return free.and(TOP_BITS).isNot(TOP_BITS);
}
