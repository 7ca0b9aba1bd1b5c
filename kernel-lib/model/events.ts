/** What a timing model needs to know of an operation. Those from `branch` on transfer control. */
export const INSTRUCTION_KINDS = [
  "intAlu",
  "intMultiply",
  "intDivide",
  "fpAlu",
  "fpMultiply",
  "fpDivide",
  "fpSqrt",
  "load",
  "store",
  "atomic",
  "branch",
  "jump",
  "call",
  "indirectJump",
  "indirectCall",
  "return",
] as const;

export type InstructionKind = (typeof INSTRUCTION_KINDS)[number];

/** Stands where an instruction has no register. Real ones are numbered from 1 to 255. */
export const NO_REGISTER = 0;

/** One instruction of the program's text, free of any instruction set. */
export interface StaticInstruction {
  readonly pc: number;
  readonly bytes: number;
  readonly kind: InstructionKind;
  readonly destination: number;
  /** At most three registers. */
  readonly sources: readonly number[];
  /** How many bytes it reads or writes in memory; 0 for all kinds but `load`, `store` and `atomic`. */
  readonly accessBytes: number;
}

/** Straight-line code: only its last instruction may transfer control. Blocks with different starts may overlap. */
export interface Block {
  /** Its index in {@link EventBatch.blocks}. Ids differ from run to run; `pc` does not. */
  readonly id: number;
  readonly pc: number;
  readonly instructions: readonly StaticInstruction[];
  /** How many of its instructions access memory. */
  readonly accesses: number;
  /** In a trace: its address there, which `pc` holds folded into 32 bits. */
  readonly tracedPc?: bigint;
}

/**
 * A stretch of execution. `words` holds one record for each block that ran: its id, the address of each of its memory
 * accesses, then the address at which execution went on. It is valid until the source is next used.
 *
 * A batch may start or end inside a block, whose whole record then appears in each batch that has a part of it.
 */
export interface EventBatch {
  /** Every block that the source knows so far. The list only grows. */
  readonly blocks: readonly Block[];
  readonly words: Uint32Array;
  /** If asked for: the low and high halves of what a load returned, at twice the index of its address in `words`. */
  readonly values?: Int32Array;
  /** How many instructions of the first block came before this batch. */
  readonly offset: number;
  readonly instructions: number;
  /** Set if no instruction led to its first block. */
  readonly arrivals?: readonly Arrival[];
  /**
   * The thread that ran all of it, numbered from 0 in the order of their starts. It is absent while there has only
   * been thread 0. Threads change only between blocks, and a thread goes on where it left off.
   */
  readonly thread?: number;
}

/** One that stays valid. */
export const copyOf = (batch: EventBatch): EventBatch => ({
  ...batch,
  words: batch.words.slice(),
  values: batch.values?.slice(0, 2 * batch.words.length),
});

/** The kernel started the executable again, or entered a signal's handler. */
export type Arrival = "run" | "handler";

/** Takes what runs just before a region of interest, or between two visits to it. That warms, and counts for nothing. */
export type LeadIn = (batch: EventBatch) => void;

/** A forward-only stream of executed instructions. */
export interface EventSource {
  /** The next instructions, at least one and at most `limit`, or null at the end. `leadIn` is called first. */
  read(limit: number, leadIn?: LeadIn): EventBatch | null;
  /** Passes over exactly `instructions`, or fewer at the end, as fast as it can. Returns how many. */
  skip(instructions: number): number;
  /** Releases the files that the source holds. */
  close(): void;
}
