// What is recorded of a stretch of a run, from which a snapshot is built.
import type { Context } from "../hart.js";
import type { Page, Write } from "./footprint.js";
import type { Tripwire } from "./tripwire.js";

/** Counts of instructions, from the start of the whole run. */
export interface Bounds {
  readonly start: number;
  readonly measuredFrom: number;
  readonly end: number;
}

/** An instruction that is replaced wherever it is run. */
export interface Site {
  readonly pc: number;
  /** The pages of its two halves. */
  readonly pages: readonly Page[];
  /** The register that it sets, if it is answered. */
  readonly register: number;
  /** Set if it needs no answer: what stands in for it. */
  readonly standIn?: number;
}

export interface Output {
  readonly descriptor: number;
  /** Where the program had these bytes; or the bytes, if they were a file's. */
  readonly source: { address: number; length: number } | Buffer;
}

/** What a system call did, or what a counter read. */
export interface Answer {
  /** How many instructions of the run lie before the one that asked. */
  readonly at: number;
  readonly site: Site;
  readonly result: bigint;
  /** Set if it changed more than one register, or went on elsewhere: to a handler, another thread or another run. */
  readonly context?: Context;
  readonly outputs: readonly Output[];
  readonly writes: readonly Write[];
  /** Pages that take the place of others, and are first used before the next answer. */
  readonly laterPages: Page[];
  readonly flushesCode?: boolean;
  readonly exitCode?: number;
}

export interface Stretch extends Bounds {
  readonly context: Context;
  /** By page number, all that are there in turn. */
  readonly pages: ReadonlyMap<number, readonly Page[]>;
  readonly sites: readonly Site[];
  /** If the last one is at or after the end, the snapshot exits there, unless a tripwire has tripped. */
  readonly answers: readonly Answer[];
  /** Where the measurement starts, if there is a warm-up, and where it ends. */
  readonly tripwires: { readonly start?: Tripwire; readonly end?: Tripwire };
  /** The lines to touch first, from the least recently used. One that was written has its lowest bit set. */
  readonly lines: Uint32Array;
}
