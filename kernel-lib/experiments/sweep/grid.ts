import { isFields } from "../../base/schemas.js";
import { InputError } from "../../base/input-error.js";
import { bytesIn } from "../../base/sizes.js";
import { whyIdle } from "../../timing/idle-fields.js";
import type { Machine, MachineChanges } from "../../timing/machine-type.js";
import { HARDWARE_FIELDS, OPTIONAL_PARTS, USUAL_STORE_SETS } from "../../timing/machine-schema.js";
import { changesIn, describeChanges, machine } from "../../timing/machine.js";
import { PART_FIELDS, shownValue } from "../../timing/typed/fields.js";
import type { Part } from "../../timing/typed/part.js";
import { optionIn, varyOption } from "./part-options.js";

/**
 * Values to try for each field, such as `{ "core.rob": [16, 32], "l2.bytes": ["512KB", "1MB"] }`, in every combination.
 * Or the designs, one by one. Null or "none" turns an optional field off. So it does `l3` or `storeSets`, and true has those.
 * A typed part's own option is named after its field, as in "predictor.kind.bits".
 */
export type Variations =
  | Readonly<Record<string, readonly (number | string | boolean | null | Part | readonly number[])[]>>
  | readonly MachineChanges[];

export interface Design {
  /** Such as "core.rob=32, l2.bytes=262144". */
  name: string;
  changes: MachineChanges;
  machine: Machine;
}

/** Every design is compared with every other, so the time for that grows with the square. */
export const MOST_DESIGNS = 1000;

/** Refuses, by name, a field or a design that cannot be. */
export function designsOf(base: Machine, vary: Variations): Design[] {
  if (!Array.isArray(vary) && !isFields(vary))
    throw new InputError('sweep: vary must give values for fields, such as { "core.rob": [16, 32] }, or list designs');
  const listed: readonly MachineChanges[] = Array.isArray(vary) ? vary : gridOf(base, Object.entries(vary));
  if (listed.length === 0) throw new InputError("sweep: there is nothing to vary");
  requireFewEnough(listed.length, `${listed.length.toLocaleString("en-US")} designs`);
  return listed.map((changes) => {
    if (!isFields(changes)) throw new InputError("sweep: each design must be changes, such as { core: { rob: 64 } }");
    const name = (changes as MachineChanges).name ?? (describeChanges(changes) || base.name);
    try {
      return { name, changes, machine: machine(base, changes) };
    } catch (error) {
      throw new InputError(`sweep: the design ${name} is impossible: ${(error as Error).message}`);
    }
  });
}

export function warnOfIdleFields(designs: readonly Design[]): void {
  const fieldsOf = ({ changes }: Design): string[] => changesIn(changes).map(([field]) => field);
  for (const field of new Set(designs.flatMap(fieldsOf))) {
    const setting = designs.filter((design) => fieldsOf(design).includes(field));
    const reasons = setting.map(({ machine }) => whyIdle(machine, field));
    if (!reasons.includes(undefined)) console.warn(`phaselab: ${field} changes nothing here, since ${reasons[0]}`);
  }
}

const isOptionalPart = (field: string): field is (typeof OPTIONAL_PARTS)[number] =>
  OPTIONAL_PARTS.some((part) => part === field);

function gridOf(base: Machine, axes: [string, unknown][]): MachineChanges[] {
  const lists = axes.map(([field, values]) => checkedValues(field, values));
  const fields = axes.map(([field]) => field);
  fields.forEach((field, axis) => isOptionalPart(field) && requireSwitchable(base, field, lists[axis], fields));
  const size = lists.reduce((product, { length }) => product * length, 1);
  requireFewEnough(
    size,
    `a grid of ${lists.map(({ length }) => length).join(" × ")} = ${size.toLocaleString("en-US")}`,
  );
  let grid: Record<string, object | null>[] = axes.length > 0 ? [{}] : [];
  fields.forEach((field, axis) => {
    if (!optionIn(field))
      grid = grid.flatMap((design) => lists[axis].map((value) => withValue(base, design, field, value)));
  });
  // Options come last, when each design has its parts.
  return fields.reduce(
    (designs: MachineChanges[], field, axis) =>
      optionIn(field) ? varyOption(base, designs, field, lists[axis]) : designs,
    grid,
  );
}

function withValue(base: Machine, design: Record<string, object | null>, field: string, value: unknown): typeof design {
  if (isOptionalPart(field)) {
    if (value === null) return { ...design, [field]: null };
    return base[field] ? design : { ...design, [field]: USUAL_STORE_SETS };
  }
  const [part, name] = field.split(".");
  return { ...design, [part]: { ...design[part], [name]: value } };
}

function requireSwitchable(base: Machine, part: keyof Machine, values: unknown[], varied: readonly string[]): void {
  const other = values.find((value) => value !== null && value !== true);
  if (other !== undefined)
    throw new InputError(`sweep: ${part} can be none, or true to keep it, but not ${JSON.stringify(other)}`);
  if (base[part] === undefined && part !== "storeSets")
    throw new InputError(`sweep: ${base.name} has no ${part} to keep or take away; start from a machine that has`);
  const inner = varied.find((field) => field.startsWith(`${part}.`));
  if (inner) throw new InputError(`sweep: ${inner} cannot be varied while ${part} is taken away; list the designs`);
}

/** A value as a machine has it. */
function meaningOf(field: string, value: unknown): unknown {
  if (value === "none" && !optionIn(field)) return null;
  return typeof value === "string" && /bytes$/i.test(field) ? (bytesIn(value) ?? value) : value;
}

function checkedValues(field: string, given: unknown): unknown[] {
  if (!HARDWARE_FIELDS.includes(field) && !isOptionalPart(field) && !optionIn(field)) {
    const ofPart = HARDWARE_FIELDS.filter((known) => known.startsWith(`${field.split(".")[0]}.`));
    const parts = [...new Set(HARDWARE_FIELDS.map((known) => known.split(".")[0]))];
    const known = ofPart.length > 0 ? `try ${ofPart.join(", ")}` : `its parts are ${parts.join(", ")}, as in core.rob`;
    const holder = ofPart.findLast((one) => PART_FIELDS.has(one));
    const ofTyped = holder ? `. A typed part's own option is named as ${holder}.OPTION` : "";
    throw new InputError(`sweep: a machine has no field "${field}"; ${known}${ofTyped}`);
  }
  if (!Array.isArray(given) || given.length === 0 || given.includes(undefined))
    throw new InputError(`sweep: ${field} needs a list of values`);
  const values = given.map((value) => meaningOf(field, value));
  const repeated = values.findIndex((value, index) => values.indexOf(value) < index);
  if (repeated >= 0 && !Number.isNaN(values[repeated]))
    throw new InputError(`sweep: ${field} has the value ${shownValue(values[repeated])} twice`);
  return values;
}

function requireFewEnough(count: number, what: string): void {
  if (count > MOST_DESIGNS)
    throw new InputError(
      `sweep: ${what} is more than the ${MOST_DESIGNS.toLocaleString("en-US")} designs that it takes`,
    );
}
