// A schedule says when each of some instructions passes the pipeline's stages, from a given state of the pipeline, if
// memory answers as it assumes. It is a header and then a row for each instruction. Its times count from an origin,
// which is the cycle before its first fetch.
import { Struct } from "../../wasm/arena.js";
import { LONGEST_STRETCH } from "../parts/operation.js";

/** What a schedule is made from. It is kept apart, as a replay has no use for it. */
export const SOURCE = new Struct({
  /** The state of the pipeline at its start. */
  state: "u32",
  /** Of a variant: the source that it is like, but for this answer to this question. */
  parent: "u32",
  question: "u32",
  answer: "u32",
});

export const HEADER = new Struct({
  source: "u32",
  /** The last unusual answer that was given in it, and the schedule that took over. */
  question: "u32",
  answer: "u32",
  turnedTo: "u32",
  /** The address of its first instruction's operation. */
  operation: "u32",
  robCycles: "u32",
});

/** After the header, one for each way to leave: the schedule that last came next, and how much later its origin is. */
export const EXIT = new Struct({ to: "u32", advance: "u32" });

/** A way to leave is a sum of these. */
export const [TAKEN, MISPREDICTED] = [1, 2];

export const ROWS_START: number = HEADER.bytes + EXIT.bytes * (TAKEN + MISPREDICTED + 1);

export const ROW = new Struct({
  fetched: "u32",
  dispatched: "u32",
  /** Only of an access, or on a core that issues in order. */
  issued: "u32",
  committed: "u32",
});

/**
 * What an instruction may have to wait for: its line of code, a store that forwards to it, its data, or room in the store
 * buffer. An answer is when that wait ends, and with no answer it waits no longer than for a hit. A question is a row's
 * offset plus one of these.
 */
export const Question = { code: 0, forwarding: 4, data: 8, room: 12 } as const;

export const MOST_ROW_BYTES: number = LONGEST_STRETCH * ROW.bytes;
