import type { Arena } from "../../../wasm/arena.js";
import { hold, type Variable } from "../../../wasm/builder.js";
import { pick, type Value } from "../../../wasm/value.js";

const GOLDEN_RATIO = 0x9e37_79b9;
/** Each target moves the path on by so many bits, so the last three decide it. */
const PATH_STEP = 11;

/**
 * Chang, Hao and Patt's target cache: where an indirect jump went when the same ones led up to it. It learns a jump, and
 * replaces `predicted` if it knew that one.
 */
export function indirectPredictor(
  arena: Arena,
  entries: number,
): (pc: Value, next: Value, predicted: Variable) => void {
  const entryAt = arena.ring(entries, { key: "u32", target: "u32" });
  const path = arena.variable("u32");
  return (pc, next, predicted) => {
    const key = hold(pc.xor(path));
    const entry = entryAt(hold(key.times(GOLDEN_RATIO).shiftRight(16)));
    predicted.set(pick(entry.key.is(key), entry.target, predicted));
    entry.key.set(key);
    entry.target.set(next);
    path.set(path.shiftLeft(PATH_STEP).or(next.times(GOLDEN_RATIO).shiftRight(32 - PATH_STEP)));
  };
}
