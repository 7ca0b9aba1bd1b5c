// All that a synthetic run may know of a program. Nothing here is a time or comes from one.
import type { InstructionKind } from "../model/events.js";
import { InputError } from "../base/input-error.js";
import type { InstructionType } from "./instruction-types.js";

/** What does not depend on the machine, averaged over all instructions. */
export interface HlsCodeStatistics {
  instructions: number;
  /** Each kind's share of the instructions. */
  mix: Record<InstructionKind, number>;
  blockLength: { mean: number; deviation: number };
  /** The share of control instructions that are taken. */
  takenRate: number;
  /** For each type and each of its three sources, how often the producer was 1 to 255 places back, or (0) was not. */
  distances: Record<InstructionType, number[][]>;
}

export interface MissRates {
  l1: number;
  /** A share of the L1's misses. */
  l2: number;
}

/** One load or store of the program: its executions that missed no cache, one and both. */
export type HlsAccess = HlsAccessLevel[];

interface HlsAccessLevel {
  /** Of all its executions. The rates are of these. */
  share: number;
  tlbMissRate: number;
  /** Lines sent to memory, on average. */
  writeBackRate: number;
  /** How often one of the last 15 accesses used the line that it hit, and the commonest number of accesses back. */
  lineMateRate: number;
  lineMate: number;
}

/** One basic block of the program. */
export interface HlsBlock {
  pc: number;
  executions: number;
  kinds: InstructionKind[];
  /** Three for each instruction: each source's commonest distance to its producer, or 0 for none within 255. */
  distances: number[];
  takenRate: number;
  branchMissRate: number;
  /** Null if it has none. */
  loads: MissRates | null;
  stores: MissRates | null;
  /** How many caches each access missed, in order, over its last executions. */
  stream: Uint8Array;
  /** The blocks that ran next, by their index in the profile. */
  successors: { block: number; count: number }[];
  /** These two are only in a profile made with `ownRungs: true`. */
  accesses?: HlsAccess[];
  /** For each instruction, the register that it writes, or 0 for none, and then those that it reads. */
  registers?: number[][];
}

/** A row of the paper's Table 3: the number of blocks, and three averages in which each block counts once. */
export interface HlsAverages {
  blocks: number;
  length: number;
  accesses: number;
  successors: number;
}

/** All that merging needs of the blocks that have one sequence, at any cut-off. */
export interface LookAlikes {
  executions: number;
  /** From the commonest block down: each one that shortens a distance, with the smallest distances so far. */
  steps: { executions: number; distances: number[] }[];
}

/** The statistics of a program from which HLS makes its synthetic traces. */
export interface HlsProfile {
  code: HlsCodeStatistics;
  /** How the machine's caches and predictor fared over all instructions. */
  locality: { branchMissRate: number; l1iMissRate: number; l1dMissRate: number; l2MissRate: number };
  /** Every block that ran, in order of address. */
  blocks: HlsBlock[];
  /** With the option `thin`, `blocks` has only a sample of the rare ones, and this has what depends on them all. */
  thinned?: {
    averages: Record<"blocks" | "sequences", HlsAverages>;
    /** By the kinds of a sequence, joined with commas. */
    lookAlikes: Record<string, LookAlikes>;
  };
}

export function requireProfile(profile: HlsProfile): HlsProfile {
  if (!Array.isArray(profile?.blocks)) throw new InputError("expected a profile, as in what hlsProfiles gives");
  return profile;
}
