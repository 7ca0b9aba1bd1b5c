// Which part of which file is a simulation point's measurement.
import { InputError } from "../../base/input-error.js";
import { readRuns, type TimingFormat } from "../../formats/intervals/read-runs.js";
import { type Notify, type ReadingOptions, type Run, totalOf } from "../../formats/intervals/runs.js";
import type { Plan } from "./points.js";

export interface MeasuringOptions {
  /** Which of a point's dumps or rows is its measurement: one counted from 1, the "last", or "all" together. */
  dump?: number | "last" | "all";
}

export interface Measurement {
  cpi: number;
  source: string;
  part: string | undefined;
  format: TimingFormat;
  /** In instructions, if the file gives them. */
  length: number | undefined;
  warmUpLength: number | undefined;
  /** What may tell which point it is: its file's path, or its row's label with the column's heading. */
  name: string | undefined;
  cluster: string | undefined;
  weight: number | undefined;
}

/** One run, and the file that holds it. */
interface Result {
  source: string;
  format: TimingFormat;
  run: Run;
  name?: string;
  part?: string;
}

/** As gem5 exits it dumps once more. After a dump of the script's own, that covers this many instructions at most. */
const HANDFUL = 1000;
/** A program that exits just after its last dump may take up to this many. */
const LONGEST_EXIT = 100_000;
const FAR_SHORTER = 0.01;

const counted = (count: number): string => Math.round(count).toLocaleString("en-US");
const rowNoun = (format: TimingFormat): string =>
  format === "gem5" ? "dump" : format === "table" ? "row" : "interval";
export const placeOf = ({ source, part }: { source: string; part?: string }): string =>
  part ? `${source} (${part})` : source;

export function measurePoints(
  { weightsPath, points }: Plan,
  paths: readonly string[],
  options: ReadingOptions & MeasuringOptions,
  notify: Notify,
): Measurement[] {
  const mismatch = (found: string): InputError =>
    new InputError(`${weightsPath}: has ${points.length} weights, but ${found}; each point needs one result`);
  const isOneFile = paths.length === 1 && points.length > 1;
  if (!isOneFile && paths.length !== points.length) throw mismatch(`${paths.length} files were given`);
  const results = paths.flatMap((source): Result[] => {
    const { format, runs } = readRuns(source, options, notify, isOneFile);
    if (runs.length === 1) return [{ source, format, run: runs[0], name: source }];
    if (!isOneFile)
      throw new InputError(`${source}: holds ${runs.length} runs; give run (--run) as the one that is this point's`);
    return runs.map((run, index) => ({ source, format, run, name: run.name, part: run.name ?? `run ${index + 1}` }));
  });
  if (results.length === points.length) return results.map((result) => measure(result, results, options.dump, notify));
  if (results.length > 1) throw mismatch(`${paths[0]} holds ${results.length} runs`);

  const [result] = results;
  const { source, format, run } = result;
  const rows = run.cycles.length;
  const each = rows / points.length;
  if (options.dump !== undefined && Number.isInteger(each)) {
    const parts = points.map((_, index) => ({
      source,
      format,
      run: rowsOf(run, index * each, each),
      part: `run ${index + 1}`,
    }));
    return parts.map((part) => measure(part, parts, options.dump, notify));
  }
  const used = endsWithExit(result) ? rows - 1 : rows;
  if (used !== points.length) {
    const remedy = Number.isInteger(each) && each > 1 ? ` (with ${each} to a point, give dump (--dump))` : "";
    throw mismatch(`${source} has ${used} intervals${used < rows ? " before the dump at exit" : ""}${remedy}`);
  }
  if (used < rows) notify(exitNotice(result));
  return points.map((_, row) => ({
    ...measurementOf(result, row, row + 1),
    name: run.labels && `${run.labels.heading} ${run.labels.cells[row]}`,
    warmUpLength: undefined,
  }));
}

const rowsOf = (run: Run, start: number, count: number): Run => ({
  cycles: run.cycles.subarray(start, start + count),
  instructions: run.instructions.subarray(start, start + count),
  hasLengths: run.hasLengths,
  weights: run.weights?.subarray(start, start + count),
  clusters: run.clusters?.slice(start, start + count),
});

function endsShort({ format, run: { instructions, hasLengths } }: Result, most: number): boolean {
  const [before, last] = instructions.subarray(-2);
  return format === "gem5" && hasLengths && last <= most && last < FAR_SHORTER * before;
}

const endsWithExit = (result: Result): boolean => endsShort(result, HANDFUL);

const exitNotice = (result: Result): string =>
  `${placeOf(result)}: left out the last dump, of ${counted(result.run.instructions.at(-1) as number)} instructions, as the one that gem5 makes at exit; to choose another, give dump (--dump)`;

function measure(result: Result, all: readonly Result[], dump: MeasuringOptions["dump"], notify: Notify): Measurement {
  const { format, run } = result;
  const rows = run.cycles.length;
  const noun = rowNoun(format);
  if (typeof dump === "number" && dump > rows)
    throw new InputError(`${placeOf(result)}: dump (--dump) is ${dump}, but it has only ${rows} with instructions`);
  // The other tools leave their warm-up out themselves.
  if (dump === "all" || (dump === undefined && noun === "interval")) return measurementOf(result, 0, rows);
  if (typeof dump !== "number") requireLastDump(result, all, notify);
  if (dump !== undefined)
    return dump === "last" ? measurementOf(result, rows - 1, rows) : measurementOf(result, dump - 1, dump);

  // Where another point has as many dumps and a full last one, a short last dump is a measurement that was cut off.
  const isCutOff = all.some((other) => other.run.cycles.length === rows && !endsShort(other, Infinity));
  const isExit = !isCutOff && endsWithExit(result);
  if (isExit) notify(exitNotice(result));
  else if (!isCutOff && endsShort(result, LONGEST_EXIT - 1)) {
    const [before, last] = Array.from(run.instructions.subarray(-2), counted);
    throw new InputError(
      `${placeOf(result)}: its last dump has ${last} instructions and the one before it ${before}, so either may be the measurement; give dump (--dump) as ${rows - 1} or ${rows}`,
    );
  }
  const end = isExit ? rows - 1 : rows;
  if (end > (format === "gem5" ? 2 : 1))
    notify(
      `took the last ${noun} of each point, and those before it as warm-up; if they are not, give dump (--dump) as all`,
    );
  return measurementOf(result, end - 1, end);
}

/** An empty dump is the one at exit, unless another point has a measurement in its place. */
function requireLastDump(result: Result, all: readonly Result[], notify: Notify): void {
  const { cycles, emptyAtEnd = 0 } = result.run;
  if (emptyAtEnd === 0) return;
  const dumps = cycles.length + emptyAtEnd;
  const fuller = all.find(
    (other) =>
      other.run.cycles.length + (other.run.emptyAtEnd ?? 0) === dumps &&
      other.run.cycles.length - Number(endsWithExit(other)) > cycles.length,
  );
  if (fuller) {
    throw new InputError(
      `${placeOf(result)}: its measured dump is empty, where ${placeOf(fuller)} has one with instructions; run that point again, or give dump (--dump)`,
    );
  }
  if (cycles.length === 1)
    notify("took the one dump with instructions as the measurement, and the empty one after it as gem5's at exit");
}

function measurementOf({ source, format, run, name, part }: Result, start: number, end: number): Measurement {
  const [instructions, cycles] = [run.instructions, run.cycles].map((counts) => totalOf(counts.subarray(start, end)));
  const rows = run.cycles.length;
  const within = end - start < rows ? `${rowNoun(format)} ${end} of ${rows}` : undefined;
  return {
    cpi: cycles / instructions,
    source,
    part: [part, within].filter(Boolean).join(", ") || undefined,
    format,
    length: run.hasLengths ? instructions : undefined,
    warmUpLength: run.hasLengths && start > 0 ? run.instructions[start - 1] : undefined,
    name,
    cluster: run.clusters?.[end - 1],
    weight: run.weights?.[end - 1],
  };
}

/** The length of most points; 0 if none gives its own. */
export function usualLength(measurements: readonly Measurement[]): number {
  const lengths = measurements.flatMap(({ length }) => length ?? []).sort((a, b) => a - b);
  return lengths[lengths.length >> 1] ?? 0;
}

export function warnOfShortPoints(measurements: readonly Measurement[], notify: Notify): void {
  const longest = measurements.reduce((most, { length = 0 }) => Math.max(most, length), 0);
  for (const measurement of measurements) {
    const { length = Infinity } = measurement;
    // If most points were cut short, the usual length is no guide.
    const full = length < longest / 10 ? longest : usualLength(measurements);
    if (length >= full / 2) continue;
    const share = `${Number(((100 * length) / full).toPrecision(2))}% of another's ${counted(full)}`;
    notify(
      `warning: ${placeOf(measurement)} ran ${counted(length)} instructions, ${share}, so it may have been cut short`,
    );
  }
}
