// A typed part's own options, as fields that a sweep can vary.
import { InputError } from "../../base/input-error.js";
import { distinct } from "../../timing/live-points/bounds.js";
import type { Machine, MachineChanges } from "../../timing/machine-type.js";
import { PART_FIELDS, valueAt } from "../../timing/typed/fields.js";
import { isPart, type Part, withOptions } from "../../timing/typed/part.js";

/** The field and the option in a name such as "predictor.kind.bits", if it is one. */
export function optionIn(name: string): { field: string; option: string } | undefined {
  const field = [...PART_FIELDS.keys()].find((one) => name.startsWith(`${one}.`));
  return field === undefined ? undefined : { field, option: name.slice(field.length + 1) };
}

/** Null if the machine has no part there with such an option. */
export function optionOn(machine: Machine, name: string): unknown {
  const { field, option } = optionIn(name) as { field: string; option: string };
  const part = valueAt(machine, field);
  return isPart(part) ? ((part.options as Record<string, unknown>)[option] ?? null) : null;
}

/** Each design with each value of the option. One whose part lacks the option stays as it is, once. */
export function varyOption(
  base: Machine,
  designs: readonly MachineChanges[],
  name: string,
  values: readonly unknown[],
): MachineChanges[] {
  const { field, option } = optionIn(name) as { field: string; option: string };
  const [unit, place] = field.split(".") as [keyof Omit<Machine, "name">, string];
  const partOf = (design: MachineChanges): unknown => {
    const changed = design[unit] === null ? null : valueAt(design, field);
    return changed === undefined ? valueAt(base, field) : changed;
  };
  const hasOption = (part: unknown): part is Part => isPart(part) && Object.hasOwn(part.options, option);
  if (!designs.map(partOf).some(hasOption)) {
    const options = distinct(designs.map(partOf).flatMap((part) => (isPart(part) ? Object.keys(part.options) : [])));
    const known = options.length > 0 ? `; the options are ${options.join(", ")}` : "";
    throw new InputError(`sweep: ${field} holds no typed part with the option "${option}"${known}`);
  }
  return designs.flatMap((design) => {
    const part = partOf(design);
    if (!hasOption(part)) return design;
    return values.map((value) => ({
      ...design,
      [unit]: { ...design[unit], [place]: withOptions(part, { [option]: value }) },
    }));
  });
}
