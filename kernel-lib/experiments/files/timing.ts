import { basename } from "node:path";
import { eachVector } from "../../formats/bbv.js";
import { requireKind } from "../../formats/file-kind.js";
import { readGem5 } from "../../formats/gem5/timing.js";
import { requireWithin } from "../../formats/limits.js";
import { readTable } from "../../formats/table/timing.js";
import { withRoom } from "../../base/growing.js";
import { InputError } from "../../base/input-error.js";
import type { IntervalTiming } from "../../model/interval-timing.js";
import { AUTOMATIC, oneOf, type Option, type OptionTable, readOptions, whole } from "../../base/options.js";
import { UNIT } from "../../model/recording.js";
import type { VectorProfile } from "../../model/vectors.js";

export interface TimingOptions {
  /** For gem5: which CPU, by its name or the end of it, or "all" for their sum. Needed only if several ran. */
  cpu?: string;
  /** Whether each row counts from the one before or from the start. Needed only if the file does not show which. */
  counters?: "reset" | "cumulative";
  /** A table's decimal mark. Needed only if the file does not show which. */
  decimal?: "point" | "comma";
  /** The instructions in each interval of a table that gives only `cpi` or `ipc`. */
  intervalLength?: number;
  /** A file with a basic block vector for each interval, for the methods that need them. */
  vectors?: string;
}

/** Another tool's timing of a run. */
export interface Timing extends IntervalTiming {
  readonly name: string;
  /** Of the whole file: its cycles over its instructions. */
  readonly cpi: number;
  /** If `vectors` was given. As in sampling, an interval counts as 1,000 instructions. */
  readonly blocks?: VectorProfile;
}

const text: Option<string> = { default: "", expected: "a string", accepts: (value) => typeof value === "string" };
const OPTIONS: OptionTable<TimingOptions> = {
  cpu: text,
  counters: oneOf("reset", "cumulative"),
  decimal: oneOf("point", "comma"),
  intervalLength: whole(AUTOMATIC, 1),
  vectors: text,
};
const MOST_ENTRIES = 2 ** 29;

export const totalOf = (column: Float64Array): number => column.reduce((total, value) => total + value, 0);

/**
 * The intervals of a gem5 stats.txt, or of a CSV or TSV file of `cpi`, `ipc`, or `instructions` and `cycles`.
 *
 * @example sampleTiming(readTiming("m5out/stats.txt"), turboSmarts())
 */
export function readTiming(path: string, options: TimingOptions = {}): Timing {
  readOptions(path, OPTIONS, options);
  const isGem5 = requireKind(path, "table", "gem5") === "gem5";
  const unused = isGem5 ? "decimal" : "cpu";
  if (options[unused] !== undefined)
    throw new InputError(`${path}: ${unused} is only for ${isGem5 ? "tables" : "gem5 statistics"}`);
  const rows = withLength(path, isGem5 ? readGem5(path, options) : readTable(path, options), options.intervalLength);
  return {
    ...rows,
    name: basename(path),
    cpi: totalOf(rows.cycles) / totalOf(rows.instructions),
    blocks: options.vectors === undefined ? undefined : readBlocks(options.vectors, rows.cycles.length),
  };
}

function withLength(path: string, rows: IntervalTiming, length: number | undefined): IntervalTiming {
  if (length === undefined) return rows;
  if (rows.hasLengths) throw new InputError(`${path}: the file has its own lengths, so it takes no interval length`);
  return {
    cycles: rows.cycles.map((cpi) => cpi * length),
    instructions: rows.instructions.map(() => length),
    hasLengths: true,
  };
}

function readBlocks(path: string, intervals: number): VectorProfile {
  let [dimensions, counts] = [new Uint32Array(0), new Uint32Array(0)];
  const offsets = [0];
  const ids = eachVector(path, (vector) => {
    const start = offsets[offsets.length - 1];
    const end = start + vector.size;
    requireWithin(path, end, MOST_ENTRIES, "counts to keep in memory");
    [dimensions, counts] = [withRoom(dimensions, end), withRoom(counts, end)];
    const own = vector.counts.subarray(0, vector.size);
    if (own.some((count) => count !== count >>> 0))
      throw new InputError(`${path}: vector ${offsets.length}: beside timing, counts must be whole numbers below 2^32`);
    dimensions.set(vector.dimensions.subarray(0, vector.size), start);
    counts.set(own, start);
    offsets.push(end);
  });
  const [vectors, entries] = [offsets.length - 1, offsets[offsets.length - 1]];
  // gem5, Valgrind and QEMU write no vector for a last, short interval.
  if (vectors === intervals - 1) offsets.push(entries);
  else if (vectors !== intervals)
    throw new InputError(
      `${path}: has ${vectors} vectors, but the timing has ${intervals} intervals; they must be the same intervals`,
    );
  return {
    instructions: intervals * UNIT,
    period: UNIT,
    addresses: Uint32Array.from(ids),
    offsets: Uint32Array.from(offsets),
    dimensions: dimensions.subarray(0, entries),
    counts: counts.subarray(0, entries),
  };
}
