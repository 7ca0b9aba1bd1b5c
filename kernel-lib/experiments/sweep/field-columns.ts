import { HARDWARE_FIELDS, OPTIONAL_PARTS } from "../../timing/machine-schema.js";
import { changesIn } from "../../timing/machine.js";
import type { Design, Variations } from "./grid.js";
import { optionIn, optionOn } from "./part-options.js";

/** For each design's row of a table, its value of every field and option that is varied. */
export function fieldColumns(designs: readonly Design[], vary: Variations): Record<string, unknown>[] {
  const varied = new Set(designs.flatMap(({ changes }) => changesIn(changes).map(([field]) => field)));
  const columns = HARDWARE_FIELDS.filter((field) => varied.has(field));
  const switched = OPTIONAL_PARTS.filter((part) => varied.has(part));
  const options = Object.keys(vary).filter(optionIn);
  return designs.map(({ machine }) => {
    const values = new Map(changesIn(machine));
    return Object.fromEntries([
      ...switched.map((part) => [part, machine[part] !== undefined]),
      ...columns.map((field) => [field, values.get(field) ?? null]),
      ...options.map((name) => [name, optionOn(machine, name)]),
    ]);
  });
}
