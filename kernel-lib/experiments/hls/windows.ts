// The start of each program, be it simulated or published.
import { numberOption } from "../../base/options.js";
import type { PoolOptions } from "../../executors/options.js";
import type { Program } from "../../programs/program.js";
import { isPublished } from "../../programs/published.js";
import type { PublishedProgram } from "../published/recordings.js";
import { survey } from "../survey.js";
import type { Window } from "../tasks/hls.js";

export interface WindowOptions extends PoolOptions {
  /** The share of each program to cover, from its start. Default 1. */
  window?: number;
  /** The most instructions in a window. By default there is no limit. */
  windowLimit?: number;
}

type Extent = Record<"window" | "windowLimit", number>;

export const share = numberOption(1, "above 0 and at most 1", (value) => value > 0 && value <= 1);

export const WINDOW = {
  window: share,
  windowLimit: numberOption(
    Infinity,
    "a whole number above 0, or Infinity",
    (most) => most >= 1 && most === Math.floor(most),
  ),
};

export const windowLength = (instructions: number, { window, windowLimit }: Extent): number =>
  Math.min(windowLimit, Math.ceil(window * instructions));

interface Sources<Result> {
  read(program: PublishedProgram, instructions: number): Result;
  simulate(windows: Window[]): Promise<Result[]>;
}

/** A result for each program. The published ones go first, so that a request that they cannot meet starts no work. */
export async function forEachWindow<Result>(
  programs: readonly Program[],
  extent: Extent,
  pool: PoolOptions,
  { read, simulate }: Sources<Result>,
): Promise<Result[]> {
  const published = programs.map((program) =>
    isPublished(program) ? read(program, windowLength(program.published.instructions, extent)) : undefined,
  );
  const others = programs.filter((program) => !isPublished(program));
  const surveys = await survey(others, pool);
  const windows = surveys.map(({ snapshot, instructions }) => ({
    snapshot,
    instructions: windowLength(instructions, extent),
  }));
  const simulated = await simulate(windows);
  return published.map((result) => result ?? (simulated.shift() as Result));
}
