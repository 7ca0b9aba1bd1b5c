// A variable that a cell declares with no value has any type, so these mistakes get past the compiler.
import { requireAllAwaited, requireAwaited } from "../base/awaited.js";
import { InputError } from "../base/input-error.js";
import type { Run } from "./record.js";

export function requireRun(owner: string, run: Run): void {
  requireAwaited(`${owner}: the run`, run);
  if (run?.recording === undefined)
    throw new InputError(`${owner}: the first argument must be a run, as \`await record(…)\` gives`);
}

export function requireRuns(owner: string, runs: readonly Run[]): void {
  requireAllAwaited(`${owner}: the first argument`, runs);
  if (!Array.isArray(runs))
    throw new InputError(`${owner}: the first argument must be a list of runs, as \`await recordAll(…)\` gives`);
}
