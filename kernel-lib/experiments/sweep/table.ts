import { type ColumnTable, from } from "arquero";
import type { Program } from "../../programs/program.js";
import { HARDWARE_FIELDS, OPTIONAL_PARTS } from "../../timing/machine-schema.js";
import type { Machine } from "../../timing/machine-type.js";
import { changesIn } from "../../timing/machine.js";
import type { Variations } from "./grid.js";
import { planSweep, runSweep, type SweepOptions } from "./sweep.js";

/**
 * Estimates each design's CPI, and its speedup over the base machine, from one pass over each program. A row is a
 * {@link DesignEstimate}, with a column for each field that is varied.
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
  const varied = new Set(designs.flatMap(({ changes }) => changesIn(changes).map(([field]) => field)));
  const columns = HARDWARE_FIELDS.filter((field) => varied.has(field));
  const switched = OPTIONAL_PARTS.filter((part) => varied.has(part));
  return from(
    designs.map(({ design, ...estimate }, index) => {
      const { machine } = plan.designs[index];
      const values = new Map(changesIn(machine));
      return {
        design,
        ...Object.fromEntries(switched.map((part) => [part, machine[part] !== undefined])),
        ...Object.fromEntries(columns.map((field) => [field, values.get(field) ?? null])),
        ...estimate,
      };
    }),
  );
}
