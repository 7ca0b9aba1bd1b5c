// The fields of a machine that may hold a typed part, and how a file or a command names one.
import { isDeepStrictEqual } from "node:util";
import { InputError } from "../../base/input-error.js";
import { isFields } from "../../base/schemas.js";
import { type Hardware, PREDICTOR_KINDS, PREFETCHER_KINDS, REPLACEMENTS } from "../machine-type.js";
import { isPart, labelOf, type Part, type Role, withOptions } from "./part.js";

const BUILT_IN: Record<Role, readonly string[]> = {
  predictor: PREDICTOR_KINDS,
  replacement: REPLACEMENTS,
  prefetcher: PREFETCHER_KINDS,
};

export const PART_FIELDS: ReadonlyMap<string, Role> = new Map([
  ["predictor.kind", "predictor"],
  ...["l1d", "l2", "l3"].flatMap((cache): [string, Role][] => [
    [`${cache}.replacement`, "replacement"],
    [`${cache}.prefetcher`, "prefetcher"],
  ]),
]);

/** Of a machine or of changes to one. The field is named as in "l2.prefetcher". */
export function valueAt(description: object, field: string): unknown {
  const [unit, name] = field.split(".");
  return (description as Record<string, Record<string, unknown> | null | undefined>)[unit]?.[name];
}

export const partsIn = (hardware: Hardware): Part[] =>
  [...PART_FIELDS.keys()].map((field) => valueAt(hardware, field)).filter(isPart);

/** A field's value as a table or a name shows it. */
export function shownValue(value: unknown): unknown {
  if (!isPart(value)) return value;
  return BUILT_IN[value.role]?.includes(value.name) ? `typed ${labelOf(value)}` : labelOf(value);
}

/** Parts by the names that a file or a command may give them. */
export type KnownParts = Readonly<Record<string, Part>>;

/** What a field's value means, if it is a name or `{ name, options }`. `origin` starts a message. */
export function partNamed(origin: string, field: string, value: unknown, known: KnownParts): unknown {
  const role = PART_FIELDS.get(field) as Role;
  const refuse = (problem: string): never => {
    throw new InputError(`${origin}: ${field} ${problem}`);
  };
  if (isPart(value)) refuse("holds code; a machine file only names a part, which --parts FILE makes known");
  const { name, options = {}, ...others } = isFields(value) ? value : { name: value };
  if (typeof name !== "string") return value;

  const isKnown = Object.hasOwn(known, name);
  if (BUILT_IN[role].includes(name) && value === name)
    return isKnown ? refuse(`is ${name}, which names both a built-in part and one of yours; rename yours`) : name;
  if (!isKnown) {
    const own = Object.keys(known).filter((one) => known[one].role === role);
    const advice = Object.keys(known).length === 0 ? "; --parts FILE makes your own known" : "";
    refuse(`must be one of ${[...BUILT_IN[role], ...own].join(", ")}, not ${JSON.stringify(name)}${advice}`);
  }
  const [stray] = Object.keys(others);
  if (stray !== undefined) refuse(`has no field "${stray}"; its fields are name, options`);
  return withOptions(known[name], options as object);
}

export function requireRoles(origin: string, hardware: Hardware): void {
  for (const [field, role] of PART_FIELDS) {
    const part = valueAt(hardware, field);
    if (isPart(part) && part.role !== role)
      throw new InputError(`${origin}: ${field} must be a ${role}, but ${part.name} is a ${part.role}`);
  }
}

/** A replacer for JSON, which writes a part as a machine file names it. */
export function byName(_: string, value: unknown): unknown {
  if (!isPart(value)) return value;
  return isDeepStrictEqual(value.options, value.defaults) ? value.name : { name: value.name, options: value.options };
}
