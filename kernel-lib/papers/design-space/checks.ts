// A sweep against full runs.
import { recordAll, type Run } from "../../experiments/record.js";
import type { DesignEstimate } from "../../experiments/sweep/ranking.js";
import { sweep } from "../../experiments/sweep/table.js";
import type { Program } from "../../programs/program.js";
import { machine } from "../../timing/machine.js";

/** Some designs, simulated in full and swept again. */
export interface Checked {
  /** On the base machine, and on the designs, which are named as in the sweep. */
  baseRuns: Run[];
  runs: Run[];
  /** A row for each design and seed. */
  estimates: (DesignEstimate & { seed: number })[];
}

/** So many of the items, from the first to the last. */
export function evenlySpaced<Item>(items: readonly Item[], most: number): Item[] {
  const count = Math.min(most, items.length);
  return Array.from({ length: count }, (_, step) => items[Math.round((step * (items.length - 1)) / (count - 1 || 1))]);
}

/** Simulates these designs in full, and sweeps them with each seed from 1 to `seeds`. */
export async function checkAgainstFullRuns(
  programs: readonly Program[],
  base: string,
  designs: readonly DesignEstimate[],
  { tolerance, seeds }: { tolerance: number; seeds: number },
): Promise<Checked> {
  const machines = designs.map(({ changes, design }) => machine(base, { ...changes, name: design }));
  const all = await recordAll(programs, [base, ...machines]);
  const isOnBase = (_: Run, place: number): boolean => place % (1 + machines.length) === 0;

  const estimates = [];
  const changes = designs.map((design) => design.changes);
  for (let seed = 1; seed <= seeds; seed++) {
    const table = await sweep(programs, base, changes, { tolerance, seed });
    estimates.push(...(table.objects() as DesignEstimate[]).map((row) => ({ ...row, seed })));
  }
  return { baseRuns: all.filter(isOnBase), runs: all.filter((run, place) => !isOnBase(run, place)), estimates };
}

export const runOf = (runs: readonly Run[], program: string, design: string = runs[0].machine.name): Run =>
  runs.find((run) => run.program.name === program && run.machine.name === design) as Run;

export interface IntervalCheck extends Record<"seed" | "error" | "low" | "high", number> {
  program: string;
  design: string;
  of: "CPI" | "speedup";
}

/** Each CPI and speedup with its interval, as errors against the full runs; and how many of those `hold` the truth. */
export function intervalChecks({ baseRuns, runs, estimates }: Checked): { rows: IntervalCheck[]; hold: number } {
  const against = (
    truth: number,
    value: number,
    [low, high]: readonly number[],
  ): Record<"error" | "low" | "high", number> => ({
    error: value / truth - 1,
    low: low / truth - 1,
    high: high / truth - 1,
  });
  const rows = estimates.flatMap(({ design, seed, programs }) =>
    programs.flatMap(({ program, cpi, interval, speedup, speedupInterval }): IntervalCheck[] => {
      const trueCpi = runOf(runs, program, design).truth.cpi;
      const trueSpeedup = runOf(baseRuns, program).truth.cpi / trueCpi;
      return [
        { program, design, seed, of: "CPI", ...against(trueCpi, cpi, interval) },
        { program, design, seed, of: "speedup", ...against(trueSpeedup, speedup, speedupInterval) },
      ];
    }),
  );
  return { rows, hold: rows.filter(({ low, high }) => low <= 0 && high >= 0).length };
}
