// A row with only a CPI does not say how much of the run it stands for.
import { InputError } from "../../base/input-error.js";
import { gainsOf, type ReadingOptions, type Run } from "../intervals/runs.js";
import { plainName } from "../intervals/measure-names.js";
import { quote } from "../quote.js";
import type { Cells } from "./cells.js";

const CLOCK = /^(total)?(time|timestamp|runtime|elapsed|seconds)/;
/** A timer is late by less than this share of its period. */
const JITTER = 0.1;

/** The heading of a column of times that rise by equal steps. Rows of equal instructions would take unequal times. */
function timerOf({ labels }: Cells): string | undefined {
  const isSteady = (cells: readonly string[]): boolean => {
    const steps = gainsOf(Float64Array.from(cells, (cell) => Number(cell.replace(",", ".")))).subarray(1);
    // The last is cut short by the program's end.
    return steps[0] > 0 && steps.subarray(0, -1).every((step) => Math.abs(step / steps[0] - 1) <= JITTER);
  };
  return labels.find(({ heading, cells }) => CLOCK.test(plainName(heading)) && isSteady(cells))?.heading;
}

/** With rows of equal time, if that is what they are. It asks if they may be. */
export function withRowLengths(path: string, table: Cells, run: Run, rows: ReadingOptions["rows"]): Run {
  if (run.hasLengths || run.weights) {
    if (rows === undefined) return run;
    throw new InputError(`${path}: its rows have their own lengths or weights, so rows (--rows) does not apply`);
  }
  const cpis = run.cycles;
  if (rows === "equal-time") return { ...run, cycles: cpis.map(() => 1), instructions: cpis.map((cpi) => 1 / cpi) };
  const timer = rows === undefined && cpis.some((cpi) => cpi !== cpis[0]) ? timerOf(table) : undefined;
  if (timer === undefined) return run;
  throw new InputError(
    `${path}: ${quote(timer)} rises by equal steps, so a slow row may have fewer instructions than a quick one; give rows (--rows) as equal-time or equal-instructions`,
  );
}
