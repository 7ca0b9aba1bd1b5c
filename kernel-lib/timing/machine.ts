import { existsSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { isFields } from "../base/schemas.js";
import { sha256 } from "../base/hash.js";
import { InputError } from "../base/input-error.js";
import { locateFile } from "../base/user-files.js";
import { readUserJson } from "../base/user-json.js";
import { validateMachine } from "./machine-schema.js";
import type { Machine, MachineChanges } from "./machine-type.js";
import { type KnownParts, PART_FIELDS, partNamed, requireRoles, shownValue, valueAt } from "./typed/fields.js";
import { isPart } from "./typed/part.js";

/** The names of the bundled machines, each of which `machine` takes. */
export const MACHINE_NAMES: readonly string[] = [
  "simplescalar",
  "pgss",
  "coasts-a",
  "coasts-b",
  "ar-1",
  "ar-2",
  "gem5-wide",
  "gem5-narrow",
  "modern",
];

const FORMAT_VERSION = 1;

type Fields = Record<string, unknown>;

/**
 * A bundled machine, a JSON file or a machine object, with any changes laid over it, checked. A file may name any of
 * the `parts`, which are given as in `{ mine, ship }`.
 *
 * @example machine("ar-1", { l1d: { bytes: 64 * 1024 }, core: { rob: 64 } })
 */
export function machine(
  base: string | Machine = "simplescalar",
  changes: MachineChanges = {},
  parts: KnownParts = {},
): Machine {
  const original = typeof base === "string" ? load(base, parts) : checked(base, "machine");
  if (Object.keys(changes).length === 0) return original;
  const name = changes.name ?? `${original.name} (${describeChanges(changes)})`;
  return checked({ ...overlay(original, changes), name }, `machine ${original.name}`);
}

function checked(description: object, origin: string): Machine {
  const valid = validateMachine(description, origin);
  requireRoles(origin, valid);
  const { learnsAtCommit, ...predictor } = valid.predictor;
  if (!learnsAtCommit || !isPart(predictor.kind)) return valid;
  console.warn(
    `phaselab: a typed predictor learns at once, so predictor.learnsAtCommit is off for ${valid.name}; ` +
      "for a fair comparison, turn it off for the built-in one too",
  );
  return { ...valid, predictor };
}

/** With each known part in the place of its name. */
function withParts(description: Fields, origin: string, parts: KnownParts): Fields {
  return [...PART_FIELDS.keys()].reduce((rest, field) => {
    const [[unit, name], given] = [field.split("."), valueAt(rest, field)];
    const meant = partNamed(origin, field, given, parts);
    return meant === given ? rest : overlay(rest, { [unit]: { [name]: meant } });
  }, description);
}

function load(nameOrPath: string, parts: KnownParts = {}): Machine {
  if (MACHINE_NAMES.includes(nameOrPath)) {
    return loadFile(fileURLToPath(new URL(`../../data/machines/${nameOrPath}.json`, import.meta.url)));
  }
  if (existsSync(locateFile(nameOrPath))) return loadFile(locateFile(nameOrPath), parts);
  throw new InputError(`${nameOrPath}: no such machine or file; the machines are ${MACHINE_NAMES.join(", ")}`);
}

function loadFile(path: string, parts: KnownParts = {}): Machine {
  const { version = FORMAT_VERSION, extends: base, ...fields } = readUserJson(path, "a machine file");
  if (version !== FORMAT_VERSION) {
    throw new InputError(
      `${path}: machine format version ${JSON.stringify(version)} is not one that this Phaselab reads (${FORMAT_VERSION})`,
    );
  }
  if (base !== undefined && !MACHINE_NAMES.includes(base as string)) {
    throw new InputError(`${path}: "extends" must be one of ${MACHINE_NAMES.join(", ")}, not ${JSON.stringify(base)}`);
  }
  // These are for people.
  delete fields.source;
  delete fields.assumed;
  const inherited = base === undefined ? {} : load(base as string);
  return checked(overlay(inherited, { name: basename(path, ".json"), ...withParts(fields, path, parts) }), path);
}

/** A typed part is one value. */
const hasFields = (value: unknown): value is Fields => isFields(value) && !isPart(value);

function overlay(base: object, changes: object): Fields {
  const merged: Fields = { ...base };
  for (const [key, change] of Object.entries(changes)) {
    const old = merged[key];
    if (change !== undefined) merged[key] = hasFields(old) && hasFields(change) ? overlay(old, change) : change;
  }
  return merged;
}

/** Each field, named as in "core.rob", with its value, or the label of its typed part. */
export function changesIn(changes: object, prefix: string = ""): [field: string, value: unknown][] {
  return Object.entries(changes).flatMap(([key, value]) =>
    hasFields(value) ? changesIn(value, `${prefix}${key}.`) : [[prefix + key, shownValue(value)]],
  );
}

export const describeChanges = (changes: object): string =>
  changesIn(changes)
    .map(([field, value]) => `${field}=${value}`)
    .join(", ");

/** The name is left out: it changes no result. */
export const machineFingerprint = (machine: Machine): string => sha256(JSON.stringify({ ...machine, name: undefined }));
