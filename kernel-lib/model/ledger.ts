import { EVENT_NAMES } from "./counters.js";
import { STACK_COUNTS, type Stall, STALLS } from "./cpi-stack.js";

/** A stall's column has a name of its own, since `branches` is both a stall and a counter. */
export const stallColumn = (stall: Stall): `${Stall}Stall` => `${stall}Stall`;

/** What is kept for each instruction of a program's text. A change to this list is a new stored format. */
export const LEDGER_COLUMNS = [
  "instructions", // how often it ran
  "cycles", // from the commit before it to its own; a mispredicted branch also takes the wait of the one after it
  "robCycles",
  "calls", // how often a call led to it
  ...EVENT_NAMES,
  ...STACK_COUNTS,
  ...STALLS.map(stallColumn),
] as const;

export type LedgerColumn = (typeof LEDGER_COLUMNS)[number];

export type LedgerEntry = Record<LedgerColumn, number>;

/** From the figures that start at `start`, in the order of LEDGER_COLUMNS. */
export function ledgerEntryAt(figures: ArrayLike<number>, start: number): LedgerEntry {
  return Object.fromEntries(LEDGER_COLUMNS.map((name, index) => [name, figures[start + index]])) as LedgerEntry;
}

export function ledgerTotal(entries: readonly LedgerEntry[]): LedgerEntry {
  const totals = LEDGER_COLUMNS.map((name) => entries.reduce((total, entry) => total + entry[name], 0));
  return ledgerEntryAt(totals, 0);
}
