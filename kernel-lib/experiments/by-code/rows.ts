import { sum } from "simple-statistics";
import { type Counters, EVENT_NAMES } from "../../model/counters.js";
import { byPart, STACK_COUNTS, type StackCounts } from "../../model/cpi-stack.js";
import { LEDGER_COLUMNS, type LedgerEntry, ledgerEntryAt, ledgerTotal } from "../../model/ledger.js";
import type { CodePlace, Located } from "./locate.js";
import { type CycleStack, stacksOfFunctions, stacksOfSites } from "./share-stack.js";
import type { Site, StoredLedger } from "./site-book.js";

export const CODE_UNITS = ["function", "load", "branch"] as const;

export type CodeUnit = (typeof CODE_UNITS)[number];

/** What one function, load or branch did in a run, without what it called. */
export interface CodeRow extends CodePlace, Counters, StackCounts {
  /** Only if `phases` were given. */
  phase?: number | string;
  /** Its cycles, by the parts of a CPI stack. */
  cycleStack: CycleStack;
}

type Posting = Located & Pick<Site, "kind"> & { entry: LedgerEntry };

type StackedPosting = Posting & { stack: CycleStack };

/** What one function did in one phase. */
interface Account {
  page: number;
  place: CodePlace;
  postings: Posting[];
  total: LedgerEntry;
}

const COUNTED = ["instructions", "cycles", "robCycles", ...EVENT_NAMES, ...STACK_COUNTS] as const;

const OTHERS = "(other instructions)";
const ELSEWHERE: CodePlace = { name: OTHERS, shortName: OTHERS, symbol: null, file: null, address: null, source: null };

function rowOf(place: CodePlace, entry: LedgerEntry, cycleStack: CycleStack): CodeRow {
  const counts = Object.fromEntries(COUNTED.map((name) => [name, entry[name]]));
  return { ...place, ...(counts as Pick<LedgerEntry, (typeof COUNTED)[number]>), cycleStack };
}

/** The rows of each page, with most cycles first. `whole` is the run's own stack. */
export function rowsByPage(
  ledger: StoredLedger,
  places: readonly Located[],
  whole: CycleStack,
  by: CodeUnit,
): CodeRow[][] {
  const accounts = accountsIn(ledger, places);
  const totals = accounts.map(({ total }) => total);
  const stacks = stacksOfFunctions(totals, whole);
  return ledger.pages.map((_, page) => {
    const onPage = accounts.flatMap((account, index) =>
      account.page === page ? { ...account, stack: stacks[index] } : [],
    );
    if (by === "function") return mostCyclesFirst(onPage.map(({ place, total, stack }) => rowOf(place, total, stack)));
    const sites = onPage.flatMap(({ postings, stack }) => withStacks(postings, stack));
    return siteRows(sites, by);
  });
}

function accountsIn({ sites, pages }: StoredLedger, places: readonly Located[]): Account[] {
  return pages.flatMap(({ sites: ran, figures }, page) => {
    const byFunction = new Map<CodePlace, Posting[]>();
    for (const [index, site] of ran.entries()) {
      const entry = ledgerEntryAt(figures, index * LEDGER_COLUMNS.length);
      const postings = byFunction.get(places[site].function) ?? [];
      postings.push({ ...places[site], kind: sites[site].kind, entry });
      byFunction.set(places[site].function, postings);
    }
    return [...byFunction].map(([place, postings]) => {
      const total = ledgerTotal(postings.map(({ entry }) => entry));
      return { page, place, postings, total };
    });
  });
}

function withStacks(postings: readonly Posting[], ofFunction: CycleStack): StackedPosting[] {
  const entries = postings.map(({ entry }) => entry);
  return stacksOfSites(entries, ofFunction).map((stack, index) => ({ ...postings[index], stack }));
}

/** A last row holds all the instructions of other kinds, so that the rows still sum to the run. */
function siteRows(sites: readonly StackedPosting[], wanted: Site["kind"]): CodeRow[] {
  const rows = sites
    .filter(({ kind }) => kind === wanted)
    .map(({ instruction, entry, stack }) => rowOf(instruction(), entry, stack));
  const others = sites.filter(({ kind }) => kind !== wanted);
  const stackOfOthers = byPart((part) => sum(others.map(({ stack }) => stack[part])));
  const last =
    others.length > 0 ? [rowOf(ELSEWHERE, ledgerTotal(others.map(({ entry }) => entry)), stackOfOthers)] : [];
  takeCyclesFromStacks([...rows, ...last]);
  return [...mostCyclesFirst(rows), ...last];
}

/** They are rounded in such a way that their sum stays. */
function takeCyclesFromStacks(rows: readonly CodeRow[]): void {
  let soFar = 0;
  for (const row of rows) {
    const before = Math.round(soFar);
    soFar += sum(Object.values(row.cycleStack));
    row.cycles = Math.round(soFar) - before;
  }
}

const mostCyclesFirst = (rows: CodeRow[]): CodeRow[] => rows.sort((one, other) => other.cycles - one.cycles);
