import { basename } from "node:path";
import { eachVector } from "../formats/bbv.js";
import { requireWithin } from "../formats/limits.js";
import { readRuns } from "../formats/intervals/read-runs.js";
import { joinRuns, type Notify, type ReadingOptions, totalOf } from "../formats/intervals/runs.js";
import { withRoom } from "../base/growing.js";
import { InputError } from "../base/input-error.js";
import type { IntervalTiming } from "../model/interval-timing.js";
import { AUTOMATIC, type OptionTable, readOptions, whole } from "../base/options.js";
import { UNIT } from "../model/recording.js";
import type { VectorProfile } from "../model/vectors.js";
import { READING_OPTIONS, TEXT } from "./reading-options.js";

/** How to read a file of timing that could be read in several ways. */
export interface TimingOptions extends ReadingOptions {
  /** The instructions in each interval of a table that gives only `cpi` or `ipc`. */
  intervalLength?: number;
  /** A file with a basic block vector for each interval, for the methods that need them. */
  vectors?: string;
}

/** Another tool's timing of a run. */
export interface TimedIntervals extends IntervalTiming {
  readonly name: string;
  /** Of the whole file: its cycles over its instructions. */
  readonly cpi: number;
  /** Whether a timer is known to have cut the intervals, as perf's does. */
  readonly isCutByTimer?: boolean;
  /** If `vectors` was given. As in sampling, an interval counts as 1,000 instructions. */
  readonly blocks?: VectorProfile;
}

/** A file's timing, as it was read. */
export interface FileTiming extends TimedIntervals {
  /** What was left out or assumed, which the user should be shown. */
  readonly notices: readonly string[];
}

const OPTIONS: OptionTable<TimingOptions> = { ...READING_OPTIONS, intervalLength: whole(AUTOMATIC, 1), vectors: TEXT };
const MOST_ENTRIES = 2 ** 29;

/**
 * The intervals of a gem5 stats.txt, of `perf stat -I`, of what ChampSim, Sniper, Scarab or likwid wrote, or of a CSV or TSV file of
 * `cpi`, `ipc`, or `instructions` and `cycles`.
 *
 * @example sampleTiming(readTiming("m5out/stats.txt"), turboSmarts())
 */
export function readTiming(path: string, options: TimingOptions = {}): FileTiming {
  readOptions(path, OPTIONS, options);
  const notices = new Set<string>();
  const notify: Notify = (notice) => void notices.add(notice);
  const hasLength = options.intervalLength !== undefined;
  if (hasLength && options.rows === "equal-time")
    throw new InputError(`${path}: its rows are of equal time, so it takes no interval length`);
  const { format, runs } = readRuns(path, { ...options, hasLength }, notify);
  if (hasLength && format === "likwid")
    throw new InputError(`${path}: its rows are of equal time, so it takes no interval length`);
  if (runs.length > 1) {
    const [joined, choice] = [`${path}: holds ${runs.length} runs`, `give run (--run) as one from 1 to ${runs.length}`];
    if (format !== "gem5") throw new InputError(`${joined}; ${choice}, or as all to take one after another`);
    notify(`${joined}, which are taken one after another; for one alone, ${choice}`);
  }
  const run = joinRuns(runs);
  if (run.weights && options.intervalLength !== undefined)
    throw new InputError(`${path}: its rows have weights, so it takes no interval length`);
  const { cycles, instructions, hasLengths } = run.weights
    ? weighted(path, run, run.weights, notify)
    : withLength(path, run, options.intervalLength);
  const cpi = totalOf(cycles) / totalOf(instructions);
  if (!(cpi > 0 && cpi < Infinity)) throw new InputError(`${path}: its counts are too large or too small to add up`);
  return {
    cycles,
    instructions,
    hasLengths,
    name: basename(path),
    isCutByTimer: format === "perf" || format === "likwid" || options.rows === "equal-time",
    cpi,
    blocks: options.vectors === undefined ? undefined : readBlocks(options.vectors, cycles.length),
    notices: [...notices],
  };
}

/** Each row stands for its weight's share of the run, whatever its own length. */
function weighted(path: string, rows: IntervalTiming, weights: Float64Array, notify: Notify): IntervalTiming {
  const total = totalOf(weights);
  if (total === 0) throw new InputError(`${path}: every weight is 0`);
  if ([1, 100].every((whole) => Math.abs(total / whole - 1) > 0.01))
    notify(`${path}: the weights sum to ${Number(total.toPrecision(4))}, and were scaled to sum to 1`);
  const shares = weights.map((weight) => (weight * weights.length) / total);
  const counts = (_: number, row: number): boolean => weights[row] > 0;
  return {
    instructions: shares.filter(counts),
    cycles: shares.map((share, row) => (share * rows.cycles[row]) / rows.instructions[row]).filter(counts),
    hasLengths: false,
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
