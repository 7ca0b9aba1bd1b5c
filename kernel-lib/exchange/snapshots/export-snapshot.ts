import { statSync } from "node:fs";
import { showingProgress } from "../../base/blocking-progress.js";
import { InputError } from "../../base/input-error.js";
import { oneOf, type OptionTable, readOptions, whole } from "../../base/options.js";
import { type PoolOptions, splitOptions } from "../../executors/options.js";
import { type Program, requireProgram } from "../../programs/program.js";
import { warnAbout } from "../../programs/start.js";
import { ADDRESS_LIMIT } from "../../riscv/layout.js";
import { surveyFor } from "../export-files.js";
import { inRun } from "./in-run.js";
import { requireExecutable, writeSnapshots } from "./write.js";

/** The options of `exportSnapshot`. */
export interface SnapshotOptions extends PoolOptions {
  /** How many instructions of the program, or of its region, come before the measurement. Default 0. */
  at?: number;
  /** How many instructions to measure. By default, the rest of the run, or of that visit to the region. */
  length?: number;
  /** It starts this many instructions earlier. Default 0. */
  warmUp?: number;
  /** It first touches this many bytes of the lines that were used last, from the oldest. Default 0. */
  touch?: number;
  /** Marks the warm-up and the measurement with gem5's m5ops, which qemu cannot run. Default false. */
  m5ops?: boolean;
}

/** What `exportSnapshot` gives. */
export interface WrittenSnapshot {
  /** Of the program's own, in the measurement. */
  instructions: number;
  /** With the argument `--counted`: the instructions that it runs before the measurement, and in it. */
  skip: number;
  measured: number;
  /** Without it: about how many more it runs at the end, since it has to find that by itself. */
  overrun: number;
  /** The size of the file. */
  bytes: number;
}

export const SNAPSHOT_OPTIONS: OptionTable<Omit<SnapshotOptions, keyof PoolOptions>> = {
  at: whole(0, 0),
  length: whole(Infinity, 1),
  warmUp: whole(0, 0),
  touch: whole(0, 0, ADDRESS_LIMIT),
  m5ops: oneOf(false, true),
};

/** Beyond this share of a measurement, a snapshot's own instructions are worth a warning. */
export const MUCH_ADDED = 0.02;

/**
 * Writes a static executable that goes on from a place in a program's run, and needs none of its files or libraries.
 *
 * @example await exportSnapshot(workload("lz"), "lz.elf", { at: 50e6, length: 1e6, warmUp: 100_000 })
 */
export async function exportSnapshot(
  program: Program,
  path: string,
  options: SnapshotOptions = {},
): Promise<WrittenSnapshot> {
  const [own, pool] = splitOptions(options);
  const { at, length, warmUp, touch, m5ops } = readOptions("exportSnapshot", SNAPSHOT_OPTIONS, own);
  requireProgram(program);
  requireExecutable(program);
  const { snapshot, instructions } = await surveyFor(program, path, pool);
  if (at >= instructions) {
    const whose = program.region === undefined ? "has" : "its region has";
    throw new InputError(`${program.name}: ${whose} only ${instructions} instructions, so there is none after ${at}`);
  }
  const end = Math.min(at + length, instructions);
  const placed = inRun({ start: at, end, anchor: at }, warmUp, snapshot.visits);
  if (placed.length < end - at)
    warnAbout(program, `this visit to its region ends after ${placed.length} instructions, and the snapshot with it`);
  const [{ counted, tripwireCost }] = showingProgress(
    () => writeSnapshots(snapshot, [{ ...placed.bounds, path }], { touch, m5ops }),
    pool.onProgress,
  );
  return { instructions: placed.length, ...counted, overrun: tripwireCost, bytes: statSync(path).size };
}
