import type { PoolOptions } from "../executors/options.js";
import type { StackCounts } from "../model/cpi-stack.js";
import { totals } from "../model/reader-of.js";
import type { Machine } from "../timing/machine-type.js";
import { storedResults } from "./stored-results.js";
import { recordingTask, type WholeRun } from "./tasks/whole-run.js";

/** A CPI stack of format 1 has no counts. Its machine has no L3, prefetcher or store sets, so each miss of the L2 is a read from memory. */
export async function countsOfFirstFormat(
  run: WholeRun & { machine: Machine },
  pool: PoolOptions,
): Promise<StackCounts> {
  const [recording] = await storedResults(recordingTask, "Simulating in detail", [run], pool);
  const none = { l3Misses: 0, memoryReads: 0, prefetches: 0, usefulPrefetches: 0, latePrefetches: 0, heldLoads: 0 };
  return { ...none, memoryReads: totals(recording).l2Misses };
}
