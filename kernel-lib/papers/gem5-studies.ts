import { autoType, csvParse } from "d3-dsv";
import { readFileSync } from "node:fs";

const FILE = new URL("../../data/results/gem5/studies.csv", import.meta.url);

/** One program, as estimated from samples in gem5. Errors are shares of the CPI of gem5's own full run. */
export interface Gem5Study {
  program: string;
  instructions: number;
  gem5Cpi: number;
  /** Of the assisted estimate, and of the two ends of its 99.7% interval. */
  error: number;
  low: number;
  high: number;
  /** Of SimPoint's points in gem5, and of Phaselab's full run with no gem5. */
  simpointError: number;
  phaselabError: number;
  /** gem5's time for each method's samples, as a share of its time for the full run. */
  timeShare: number;
  simpointTimeShare: number;
}

/**
 * The published studies by snapshots, of Debian programs at scale "small" in gem5 24.0 as released. Nothing is simulated.
 *
 * @example gem5Studies().map(({ program, error }) => ({ program, error }))
 */
export function gem5Studies(): Gem5Study[] {
  const rows = csvParse(readFileSync(FILE, "utf8"), autoType) as ({ program: string } & Record<string, number>)[];
  return rows.map((row) => {
    const errorOf = (cpi: number): number => cpi / row.gem5Cpi - 1;
    return {
      program: row.program,
      instructions: row.instructions,
      gem5Cpi: row.gem5Cpi,
      error: errorOf(row.estimate),
      low: errorOf(row.low),
      high: errorOf(row.high),
      simpointError: errorOf(row.simpointCpi),
      phaselabError: errorOf(row.phaselabCpi),
      timeShare: row.samplesSeconds / row.fullSeconds,
      simpointTimeShare: row.simpointSeconds / row.fullSeconds,
    };
  });
}
