import { type ColumnTable, from } from "arquero";
import { reportTable } from "../../model/part-report.js";
import type { Program } from "../../programs/program.js";
import type { Machine } from "../../timing/machine-type.js";
import { fieldColumns } from "./field-columns.js";
import type { Variations } from "./grid.js";
import { planSweep, runSweep, type SweepOptions } from "./sweep.js";

/**
 * Estimates each design's CPI, and its speedup over the base machine, from one pass over each program. A row is a
 * {@link DesignEstimate}, with a column for each field that is varied. With typed parts it also has `storageBits`, and
 * a column for each of their counters.
 *
 * @example (await sweep(workload("lz"), "ar-1", { "core.rob": [16, 32, 64] })).orderby("rank")
 */
export async function sweep(
  programs: Program | readonly Program[],
  base: string | Machine,
  vary: Variations,
  options: SweepOptions = {},
): Promise<ColumnTable> {
  const plan = planSweep(base, vary, options);
  const { designs } = await runSweep([programs].flat(), plan);
  const [fields, reports] = [fieldColumns(plan.designs, vary), reportTable(designs)];
  const parts = designs.some((design) => design.parts) && { parts: [] };
  return from(
    designs.map(({ design, ...estimate }, index) => ({
      design,
      ...fields[index],
      ...parts,
      ...estimate,
      ...reports[index],
    })),
  );
}
