import type { StackedRun } from "../experiments/cpi-stacks.js";
import { STACK_PARTS, type StackCounts, type StackPart } from "../model/cpi-stack.js";

const LABELS: Record<StackPart, string> = {
  base: "base",
  dependences: "dependences or busy units",
  branches: "branch mispredictions",
  fetch: "instruction fetch",
  l2: "L2",
  l3: "L3",
  memory: "memory",
  tlbs: "TLBs",
  storeSets: "predicted dependences",
};

const FULL_BAR = 40;

export function printStack({ machine, cpi, cpiStack }: StackedRun): void {
  console.log("\nWhere the cycles went, as CPI");
  const isInMachine = (part: StackPart): boolean => (part !== "l3" && part !== "storeSets") || !!machine[part];
  for (const part of STACK_PARTS.filter(isInMachine)) {
    const share = cpiStack[part] / cpi;
    const figures = `${cpiStack[part].toFixed(4).padStart(8)}  ${(100 * share).toFixed(1).padStart(5)}%`;
    console.log(`${LABELS[part].padEnd(25)} ${figures}  ${"█".repeat(Math.round(FULL_BAR * share))}`.trimEnd());
  }
}

/** Without those of parts that the machine lacks. */
export function countsWorthShowing({ machine: { l1d, l2, l3, storeSets }, counts }: StackedRun): Partial<StackCounts> {
  const { l3Misses, memoryReads, heldLoads, ...ofPrefetches } = counts;
  const prefetches = [l1d, l2, l3].some((cache) => cache?.prefetcher);
  return { ...(l3 && { l3Misses }), memoryReads, ...(prefetches && ofPrefetches), ...(storeSets && { heldLoads }) };
}
