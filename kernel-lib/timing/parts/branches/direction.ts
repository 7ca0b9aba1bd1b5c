import { type Arena, cell } from "../../../wasm/arena.js";
import { hold, when } from "../../../wasm/builder.js";
import { as32, type Value } from "../../../wasm/value.js";
import type { Hardware } from "../../machine-type.js";
import type { Teach } from "./lessons.js";
import { tage } from "./tage.js";

/** Learns an outcome, and gives what it would have predicted. The key is an index or an address. */
export type Direction = (key: Value, taken: Value) => Value;

const WEAKLY_TAKEN = 2;
/** From the right, a digit for each count: what it becomes if the branch is not taken, then what if it is. */
const NEXT_COUNT = 0x3321_2100;

/** Two-bit saturating counters. With no `teach`, they learn at once. */
function counters(arena: Arena, entries: number, teach?: Teach): Direction {
  const base = arena.allocate(entries);
  arena.bytes.fill(WEAKLY_TAKEN, base, base + entries);
  return (index, taken) => {
    const place = hold(index.and(entries - 1));
    const counter = cell("u8", base, place);
    const old = hold(counter);
    const next = as32(NEXT_COUNT).shiftRight(old.times(4).plus(taken.times(16)));
    if (teach) teach(place.plus(base), taken, 3);
    else counter.set(next.and(3));
    return old.shiftRight(1);
  };
}

/** Compressed instructions make every second address a possible branch. */
const indexOf = (pc: Value): Value => pc.shiftRight(1);

function bimodal(arena: Arena, { entries }: Hardware["predictor"], teach?: Teach): Direction {
  const table = counters(arena, entries, teach);
  return (pc, taken) => table(indexOf(pc), taken);
}

function gshare(arena: Arena, { entries, historyBits }: Hardware["predictor"], teach?: Teach): Direction {
  const table = counters(arena, entries, teach);
  const history = arena.variable("u32");
  return (pc, taken) => {
    const predicted = table(indexOf(pc).xor(history), taken);
    history.set(
      history
        .shiftLeft(1)
        .or(taken)
        .and(2 ** historyBits - 1),
    );
    return predicted;
  };
}

/** McFarling's: where the two disagree, a third table learns which to believe. */
function combined(arena: Arena, description: Hardware["predictor"], teach?: Teach): Direction {
  const [byAddress, byHistory, prefersHistory] = [bimodal, gshare, bimodal].map((part) =>
    part(arena, description, teach),
  );
  return (pc, taken) => {
    const predicted = hold(byAddress(pc, taken));
    const other = byHistory(pc, taken);
    when(predicted.isNot(other), () => predicted.set(predicted.xor(prefersHistory(pc, other.is(taken)))));
    return predicted;
  };
}

/** The predictors of conditional branches, by their names in a machine's description. */
export const DIRECTIONS = { bimodal, gshare, combined, tage };
