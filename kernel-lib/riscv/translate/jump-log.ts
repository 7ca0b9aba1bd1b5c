// Where jumps through a register have gone lately, as in a `switch`. It only guides translation, so it may forget.
import { STATE } from "../isa/locals.js";
import { JUMP_LOG_BASE, JUMP_LOG_BYTES, State } from "../layout.js";
import type { Code } from "../../wasm/code.js";
import { i32, i64 } from "../../wasm/operators.js";

/** The targets of each jump, by the address of its instruction. */
export type Jumps = Map<number, Set<number>>;

const ENTRY_BYTES = 8;
/** A jump that goes further is to another function. */
const REACH = 2 ** 16;

const [from, to] = [State.lastPc, State.pc].map((field) => i32.load(field, STATE));
const scrambled = i32.add(i32.mul(from, i32.constant(1021)), to);
const entry = i32.and(i32.mul(scrambled, i32.constant(ENTRY_BYTES / 2)), i32.constant(JUMP_LOG_BYTES - ENTRY_BYTES));

/** Notes the jump that the state describes. */
export const LOG_JUMP: Code = i64.store(
  JUMP_LOG_BASE,
  entry,
  i64.or(i64.extendU(from), i64.shl(i64.extendU(to), i64.constant(32))),
);

export function addJump(jumps: Jumps, from: number, to: number): void {
  jumps.set(from, (jumps.get(from) ?? new Set<number>()).add(to));
}

const logIn = (memory: WebAssembly.Memory): Uint32Array =>
  new Uint32Array(memory.buffer, JUMP_LOG_BASE, JUMP_LOG_BYTES / 4);
const isWithinReach = (from: number, to: number): boolean => Math.abs(to - from) < REACH;

/** Of the jump at this address. */
export function loggedTargets(memory: WebAssembly.Memory, jump: number): number[] {
  const words = logIn(memory);
  const targets: number[] = [];
  for (let word = words.indexOf(jump); word >= 0; word = words.indexOf(jump, word + 1))
    if (word % 2 === 0 && isWithinReach(jump, words[word + 1])) targets.push(words[word + 1]);
  return targets;
}

export function loggedJumps(memory: WebAssembly.Memory): Jumps {
  const words = logIn(memory);
  const jumps: Jumps = new Map();
  for (let word = 0; word < words.length; word += 2) {
    if (words[word] !== 0 && isWithinReach(words[word], words[word + 1])) addJump(jumps, words[word], words[word + 1]);
  }
  return jumps;
}
