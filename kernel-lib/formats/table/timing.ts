import { InputError } from "../../base/input-error.js";
import type { CounterStyle, IntervalTiming } from "../../model/interval-timing.js";
import { readCells } from "./cells.js";
import { type DecimalMark, readNumbers } from "./numbers.js";

/** Lengths that rise this many times running are more likely a running total than chance. */
const SUSPICIOUS_ROWS = 5;
/** How far a stated ratio may be from its counts: enough for one rounded to a single decimal. */
const ROUNDING = 0.051;

/** A CSV or TSV file with a row for each interval. Counts are used where it has them, and else `cpi` or `ipc`. */
export function readTable(
  path: string,
  { decimal, counters }: { decimal?: DecimalMark; counters?: CounterStyle },
): IntervalTiming {
  const cells = readCells(path);
  const { lines } = cells;
  const columns = readNumbers(path, cells, decimal);
  const perInterval = (name: "instructions" | "cycles"): Float64Array | undefined =>
    columns.get(name)?.map((count, row, counts) => {
      const gain = counters === "cumulative" && row > 0 ? count - counts[row - 1] : count;
      if (gain > 0) return gain;
      throw new InputError(`${path}:${lines[row]}: ${name} does not rise here, so it is not cumulative`);
    });
  const [instructions, cycles] = [perInterval("instructions"), perInterval("cycles")];
  const counts = [instructions, cycles].filter((column) => column !== undefined);
  if (counters === "cumulative" && counts.length === 0)
    throw new InputError(`${path}: counters is cumulative, but there is no column of instructions or cycles`);
  const rises = (column: Float64Array): boolean => column.every((count, row) => row === 0 || count > column[row - 1]);
  if (counters === undefined && lines.length >= SUSPICIOUS_ROWS && counts.length > 0 && counts.every(rises)) {
    throw new InputError(
      `${path}:${lines[1]}: the counts rise on every row, and may be running totals; give counters (--counters) as cumulative or reset`,
    );
  }

  const stated = columns.get("cpi") ?? columns.get("ipc")?.map((ipc) => 1 / ipc);
  const cpis = (instructions && cycles?.map((spent, row) => spent / instructions[row])) ?? (stated as Float64Array);
  for (const name of counters === "cumulative" && counts.length === 2 ? [] : (["cpi", "ipc"] as const)) {
    columns.get(name)?.forEach((value, row) => {
      const implied = name === "cpi" ? cpis[row] : 1 / cpis[row];
      if (Math.abs(value - implied) > ROUNDING * Math.max(1, implied))
        throw new InputError(
          `${path}:${lines[row]}: ${name} is ${value}, but the other columns make it ${implied.toPrecision(4)}`,
        );
    });
  }
  const lengths = instructions ?? cycles?.map((spent, row) => spent / cpis[row]) ?? cpis.map(() => 1);
  return {
    instructions: lengths,
    cycles: cycles ?? cpis.map((cpi, row) => cpi * lengths[row]),
    hasLengths: counts.length > 0,
  };
}
