import { InputError } from "./input-error.js";

/**
 * Refuses an empty list by its name. Call it in the cell that first uses a parameter, and it guards all that follow from it.
 *
 * @example requireItems({ thresholds: [0.05, 0.1], seeds: [1] });
 */
export function requireItems(lists: Readonly<Record<string, object>>): void {
  for (const [name, list] of Object.entries(lists)) {
    if (Object.keys(list).length === 0) throw new InputError(`\`${name}\` is empty; give it at least one value.`);
  }
}
