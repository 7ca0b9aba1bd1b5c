import { InputError } from "../../base/input-error.js";
import { chooseCpus, countsOfCpus } from "../intervals/cpus.js";
import { noteDifferentModes } from "../intervals/measure-names.js";
import {
  type Counts,
  gainsOf,
  type Notify,
  type Reading,
  type ReadingOptions,
  type Run,
  runOf,
} from "../intervals/runs.js";
import { type Cells, isNumeral, readCells, withRows } from "./cells.js";
import { type DecimalMark, decimalMark, type Numbers, readNumbers } from "./numbers.js";
import { withRowLengths } from "./row-lengths.js";
import { byCpu, byRun, requireOneProgram } from "./series.js";
import { withoutSummaries } from "./summaries.js";
import { isNear, runningColumns } from "./totals.js";

/** A CSV or TSV file with a row for each interval. Counts are used where it has them, and else `cpi` or `ipc`. */
export function readTable(path: string, options: Reading, notify: Notify, arePoints: boolean): Run[] {
  const table = withoutSummaries(path, readCells(path, options, notify), options, notify);
  const [instructions, cycles] = [table.measures.get("instructions"), table.measures.get("cycles")];
  if (instructions && cycles) noteDifferentModes(path, instructions.heading, cycles.heading, notify);
  const mark = decimalMark(path, table, options.decimal);
  const timingOf = (part: Cells): Run => {
    const run = seriesTiming(path, part, mark, options.counters, notify);
    return arePoints || options.hasLength ? run : withRowLengths(path, part, run, options.rows);
  };
  if (options.select === "all" && options.cpu === undefined) return [timingOf(table)];

  if (options.select !== "all") requireOneProgram(path, table, arePoints || table.measures.has("weight"));
  const cpus = new Map([...byCpu(table)].filter(([, part]) => !isIdle(part)));
  if (cpus.size === 0) throw new InputError(`${path}: no row counts any instructions`);
  const chosen = chooseCpus(path, [...cpus.keys()], options.cpu).map((name) => cpus.get(name) as Cells);
  const runs = chosen.map((part) => (options.select === "all" ? [part] : byRun(path, part)).map(timingOf));
  if (runs.length === 1) return runs[0];
  if (runs.some((own) => own.length !== runs[0].length || !own[0].hasLengths || own[0].weights))
    throw new InputError(`${path}: adding CPUs takes counts, with no weights, of the same runs; name one cpu (--cpu)`);
  return runs[0].map((_, run) =>
    runOf(countsOfCpus(path, new Map(runs.map((own, cpu) => [String(cpu), countsIn(own[run])])), "all")),
  );
}

const countsIn = ({ instructions, cycles }: Run): Counts[] =>
  Array.from(cycles, (spent, row) => ({ instructions: instructions[row], cycles: spent }));

const ZERO = /^0+([.,]0*)?$/;
const NOT_COUNTED = /^<?not counted>?$/;

/** Counters give nothing for an interval in which the program slept. */
function isIdleRow({ measures }: Cells, row: number): boolean {
  const [instructions, cycles] = [measures.get("instructions")?.cells[row], measures.get("cycles")?.cells[row]];
  return (
    (ZERO.test(instructions ?? "") && ZERO.test(cycles ?? "")) ||
    NOT_COUNTED.test(instructions ?? "") ||
    NOT_COUNTED.test(cycles ?? "")
  );
}

const isIdle = (table: Cells): boolean => table.lines.every((_, row) => isIdleRow(table, row));

function seriesTiming(
  path: string,
  whole: Cells,
  mark: DecimalMark,
  counters: ReadingOptions["counters"],
  notify: Notify,
): Run {
  const without = (table: Cells, isLeftOut: (row: number) => boolean): Cells => {
    const first = table.lines.findIndex((_, row) => isLeftOut(row));
    if (first < 0) return table;
    const rows = [...table.lines.keys()].filter((row) => !isLeftOut(row));
    if (rows.length === 0) throw new InputError(`${path}: no row counts any instructions`);
    const share = `${table.lines.length - rows.length} of ${table.lines.length} rows`;
    notify(`${path}:${table.lines[first]}: left out ${share}, from this one on, in which nothing was counted`);
    return withRows(table, rows);
  };
  const busy = without(whole, (row) => isIdleRow(whole, row));
  const numbers = readNumbers(path, busy, mark);
  const running = runningColumns(path, busy, numbers, counters, notify);
  const totals = running.map((name) => numbers.get(name) as Float64Array);
  const table = without(busy, (row) => totals.length === 2 && totals.every((total) => total[row] === total[row - 1]));
  const gains = table === busy ? numbers : readNumbers(path, table, mark);
  for (const name of running) {
    gains.set(name, gainsOf(gains.get(name) as Float64Array));
    const fall = gains.get(name)?.findIndex((gain) => gain <= 0) ?? -1;
    if (fall < 0) continue;
    const other = `cumulative-${name === "cycles" ? "instructions" : "cycles"}`;
    throw new InputError(
      `${path}:${table.lines[fall]}: ${name} does not rise here, so it is not cumulative${running.length > 1 ? `; if only the other column is, give counters (--counters) as ${other}` : ""}`,
    );
  }
  // Beside two running totals, a ratio may be theirs or the interval's.
  if (running.length < 2) requireAgreement(path, table, gains);
  return { ...intervalsOf(gains), ...identitiesIn(table), weights: gains.get("weight") };
}

function cpisOf(numbers: Numbers): Float64Array {
  const instructions = numbers.get("instructions");
  const counted = instructions && numbers.get("cycles")?.map((spent, row) => spent / instructions[row]);
  return counted ?? numbers.get("cpi") ?? (numbers.get("ipc") as Float64Array).map((ipc) => 1 / ipc);
}

function requireAgreement(path: string, { lines }: Cells, numbers: Numbers): void {
  const cpis = cpisOf(numbers);
  for (const name of ["cpi", "ipc"] as const) {
    numbers.get(name)?.forEach((value, row) => {
      const implied = name === "cpi" ? cpis[row] : 1 / cpis[row];
      if (!isNear(value, implied))
        throw new InputError(
          `${path}:${lines[row]}: ${name} is ${value}, but the other columns make it ${implied.toPrecision(4)}`,
        );
    });
  }
}

function intervalsOf(numbers: Numbers): Run {
  const [instructions, cycles, cpis] = [numbers.get("instructions"), numbers.get("cycles"), cpisOf(numbers)];
  const lengths = instructions ?? cycles?.map((spent, row) => spent / cpis[row]) ?? cpis.map(() => 1);
  return {
    instructions: lengths,
    cycles: cycles ?? cpis.map((cpi, row) => cpi * lengths[row]),
    hasLengths: (instructions ?? cycles) !== undefined,
  };
}

function identitiesIn({ labels }: Cells): Pick<Run, "clusters" | "labels"> {
  // A first column of numbers under some other heading is a measurement, and names nothing.
  const varying = labels.filter(
    ({ heading, role, cells }) => cells[0] !== cells[1] && (role || /^(id)?$/i.test(heading) || !isNumeral(cells[0])),
  );
  return {
    clusters: labels.find(({ role }) => role === "cluster")?.cells,
    labels:
      varying.find(({ role }) => role === "point") ?? varying.find(({ role }) => role === "position") ?? varying[0],
  };
}
