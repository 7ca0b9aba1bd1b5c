import type { Variable } from "../wasm/builder.js";
import type { Value } from "../wasm/value.js";
import type { Hardware } from "./machine-type.js";
import type { Core } from "./parts/core/core.js";
import type { Line } from "./parts/memory/set-table.js";
import { type MissPath, type Timer, timerFor } from "./parts/memory/timers.js";
import type { Accountant } from "./parts/stacks/accountant.js";
import type { Ledger } from "./parts/stacks/ledger.js";
import type { Walker } from "./parts/walker.js";

/** The parts of one model, for a loop that takes instructions through them in detail. */
export interface Assembly {
  hardware: Hardware;
  walker: Walker;
  core: Core;
  missPath: MissPath;
  accountant?: Accountant;
  ledger?: Ledger;
  /** What the loop adds to: the cycles from the last commit before it to its own last, and those in the reorder buffer. */
  totals: Record<"cycles" | "robCycles", Variable>;
}

/** For a fetch or a data access that starts at `cycle`. None will start before `now`. */
export function accessTimer(
  { missPath, accountant }: Assembly,
  side: "code" | "data",
  cycle: Variable,
  now: Value,
): Timer<Line> {
  const timer = timerFor(cycle, now, missPath);
  return accountant?.[side].watch(timer) ?? timer;
}
