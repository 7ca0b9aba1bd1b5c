// Where things are in the linear memory that translated code and the host share.

export const PAGE_BITS = 12;
export const PAGE_BYTES = 1 << PAGE_BITS;

/** The program's addresses run from 0 to here. The host commits only the pages that are touched. */
export const ADDRESS_LIMIT = 2 ** 31;

export const READ = 1;
export const WRITE = 2;
export const EXECUTE = 4;

/** Byte offsets of the processor's state. The registers come first, in the order of their numbers. */
export const State = {
  pc: 512,
  reservation: 520,
  /** Takes what is written to x0. */
  discarded: 528,
  /** What the instruction count will be when the budget reaches 0. */
  countAtBudgetEnd: 536,
  budget: 544,
  eventCursor: 548,
  stop: 552,
  /** The address of the instruction that last left translated code. */
  lastPc: 556,
  floatFlags: 560,
  roundingMode: 564,
  /** After a failed check of an access: how many instructions had run, of the block at `pc`. */
  stoppedAt: 568,
  hasReadCycles: 572,
} as const;

/** Why generated code returned to the host, other than for want of budget. */
export const Stop = {
  none: 0,
  systemCall: 1,
  breakpoint: 2,
  codeChanged: 3,
  badAccess: 4,
  /** One check for several accesses has failed. The interpreter will find which is bad. */
  doubtfulAccess: 5,
  hot: 6,
  noRoute: 7,
  m5op: 8,
} as const;

const MIB = 2 ** 20;

/** See translate/jump-log.ts. */
export const JUMP_LOG_BASE = MIB / 4;
export const JUMP_LOG_BYTES = MIB / 4;

export const EVENTS_BASE = 1 * MIB;
/** Eight bytes for each word of the events, for the values of loads. */
export const VALUES_BASE = 2 * MIB;
export const VALUES_BYTES = 1 * MIB;

/** For each page that 32 bits can name, a byte that is 1 if the program may read it; and the same for writing. */
export const READABLE_BASE = 3 * MIB;
export const WRITABLE_BASE = 4 * MIB;

/** The tables of the plain code, then those of the tracing code. */
export const CODE_CACHES_BASE = 5 * MIB;
export const CODE_CACHE_BYTES = 128 * MIB;
export const codeCacheBase = (tracing: boolean): number => CODE_CACHES_BASE + Number(tracing) * CODE_CACHE_BYTES;

/** Where the program's address 0 is. */
export const GUEST_BASE = CODE_CACHES_BASE + 2 * CODE_CACHE_BYTES;

/** Registers x0 to x31 are numbered 0 to 31, and f0 to f31 from here. */
export const FIRST_FLOAT_REGISTER = 32;
