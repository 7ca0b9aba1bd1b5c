import type { Loop } from "../../model/loops.js";

/** One run of a loop from its entry to its exit, or one outermost call of a recursive function. */
export interface Execution extends Pick<Loop, "kind" | "address" | "iterations"> {
  readonly start: number;
  readonly end: number;
  /** Where it could be cut, in any order and however close. */
  readonly marks: readonly number[];
}
