// A run's stack counts its stalls, but works out base, branches and dependences from the totals of its stretches. So
// those three are shared out here, in such a way that both the rows and the parts keep their sums.
import { sum } from "simple-statistics";
import { byPart, type StackPart, STALLS } from "../../model/cpi-stack.js";
import { type LedgerColumn, type LedgerEntry, stallColumn } from "../../model/ledger.js";

/** Cycles, by where they went. */
export type CycleStack = Record<StackPart, number>;

const MISS_STALLS = STALLS.filter((stall) => stall !== "branches");

const busyCycles = (entry: LedgerEntry): number =>
  entry.cycles - sum(MISS_STALLS.map((stall) => entry[stallColumn(stall)]));

function stackOf(entry: LedgerEntry, base: number, branches: number, dependences: number): CycleStack {
  return byPart((part) => {
    if (part === "base" || part === "branches" || part === "dependences") return { base, branches, dependences }[part];
    return entry[stallColumn(part)];
  });
}

const column = (entries: readonly LedgerEntry[], name: LedgerColumn): number[] => entries.map((entry) => entry[name]);

/** The stacks of a run's functions, each of which sums to the cycles that the function was seen to take. */
export function stacksOfFunctions(functions: readonly LedgerEntry[], whole: CycleStack): CycleStack[] {
  const busy = functions.map(busyCycles);
  const base = fill(whole.base, column(functions, "instructions"), busy);
  const beyondBase = busy.map((cycles, index) => cycles - base[index]);
  const branches = fill(whole.branches, column(functions, "branchesStall"), beyondBase);
  return functions.map((entry, index) =>
    stackOf(entry, base[index], branches[index], beyondBase[index] - branches[index]),
  );
}

/**
 * The stacks of a function's instructions. Several commit in one cycle, and a misprediction overlaps the commits before
 * it, so their own cycles only guide how the function's are shared.
 */
export function stacksOfSites(sites: readonly LedgerEntry[], whole: CycleStack): CycleStack[] {
  const base = spread(whole.base, column(sites, "instructions"));
  const branches = spread(whole.branches, column(sites, "branchesStall"));
  const unexplained = sites.map((entry, index) => Math.max(0, busyCycles(entry) - base[index] - branches[index]));
  const dependences = spread(whole.dependences, unexplained);
  return sites.map((entry, index) => stackOf(entry, base[index], branches[index], dependences[index]));
}

/** Shares a total in proportion to weights, or evenly if they are all 0. */
function spread(total: number, weights: number[]): number[] {
  const allWeight = sum(weights);
  return weights.map((weight) => (allWeight > 0 ? (total * weight) / allWeight : total / weights.length));
}

/** The same for whole weights, but none gets more than its room. What is left at the end goes wherever there is room. */
function fill(total: number, weights: number[], room: number[]): number[] {
  const shares = weights.map(() => 0);
  const tightestFirst = [...weights.keys()]
    .filter((index) => weights[index] > 0)
    .sort((one, other) => room[one] / weights[one] - room[other] / weights[other]);
  let [left, weightLeft] = [total, sum(weights)];
  for (const index of tightestFirst) {
    shares[index] = Math.min(room[index], left * (weights[index] / weightLeft));
    left -= shares[index];
    weightLeft -= weights[index];
  }
  const spare = room.map((limit, index) => limit - shares[index]);
  return spread(left, spare).map((extra, index) => Math.min(room[index], shares[index] + extra));
}
