import { type Fields, Struct } from "../../wasm/arena.js";
import { hold } from "../../wasm/builder.js";
import { pick, type Value } from "../../wasm/value.js";

/**
 * One entry of a two-delta stride predictor. It predicts the last number plus its stride, and takes a new stride only on
 * seeing it twice in a row. It starts at zero.
 */
export const TWO_DELTA = new Struct({ last: "u64", delta: "u64", stride: "u64" });

/** Generates code that learns the next number, and gives whether the entry had predicted another. */
export function misses({ last, delta, stride }: Fields<"last" | "delta" | "stride">, next: Value): Value {
  const step = hold(next.minus(last));
  const missed = hold(step.isNot(stride));
  stride.set(pick(step.is(delta), step, stride));
  delta.set(step);
  last.set(next);
  return missed;
}
