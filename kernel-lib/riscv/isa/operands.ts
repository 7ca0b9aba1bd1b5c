import { State } from "../layout.js";
import type { Code, Immediate } from "../../wasm/code.js";
import { f32, f64, i32, i64 } from "../../wasm/operators.js";

/** The ways to read a register of either file. */
export interface Source {
  readonly bits: Code;
  readonly lowerHalf: Code;
  readonly upperHalf: Code;
  readonly double: Code;
  /** The lower half. It is a number only if the upper half is all ones. */
  readonly single: Code;
}

export type View = "bits" | "double" | "single";

export interface Destination {
  set(view: View, value: Code): Code;
  /** Follows the host's writing of the register. */
  reload(): Code;
}

/** A rounding mode: its number where the instruction fixes it, or else the code that finds it. */
export type RoundingMode = { readonly fixed: number } | { readonly found: Code };

/** An instruction's operands as code: holes in a template, and loads from a listing in the interpreter. */
export interface Operands {
  readonly rd: Destination;
  /** What rd holds afterwards. */
  readonly result: Code;
  readonly rs1: Source;
  readonly rs2: Source;
  readonly rs3: Source;
  /** Sign-extended to 64 bits. */
  readonly immediate: Code;
  /** The same in 32 bits. */
  readonly offset: Code;
  /** In 32 bits. */
  readonly pc: Code;
  /** The address after it, in 64 bits. */
  readonly end: Code;
  /** How many instructions its block has from it on, in 64 bits. The budget has paid for them already. */
  readonly restOfBlock: Code;
  /** Where an access's address goes among the events. */
  readonly traceAt: { readonly offset: Immediate; readonly base: Code };
  readonly rounding: RoundingMode;
}

export const sourceOffset = (register: number): number => 8 * register;
export const destinationOffset = (register: number): number => (register === 0 ? State.discarded : 8 * register);

/** The register that is in memory at this address. */
export function storedRegister(address: Code): Source & Destination {
  const box = i32.store(4, address, i32.constant(-1));
  return {
    bits: i64.load(0, address),
    lowerHalf: i32.load(0, address),
    upperHalf: i32.load(4, address),
    double: f64.load(0, address),
    single: f32.load(0, address),
    set: (view, value) =>
      view === "single" ? [f32.store(0, address, value), box] : (view === "bits" ? i64 : f64).store(0, address, value),
    reload: () => [],
  };
}
