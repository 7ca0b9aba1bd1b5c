import { existsSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { isFields } from "../base/schemas.js";
import { sha256 } from "../base/hash.js";
import { InputError } from "../base/input-error.js";
import { readUserJson } from "../base/user-json.js";
import { validateMachine } from "./machine-schema.js";
import type { Machine, MachineChanges } from "./machine-type.js";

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
 * A bundled machine, a JSON file or a machine object, with any changes laid over it, checked.
 *
 * @example machine("ar-1", { l1d: { bytes: 64 * 1024 }, core: { rob: 64 } })
 */
export function machine(base: string | Machine = "simplescalar", changes: MachineChanges = {}): Machine {
  const original = typeof base === "string" ? load(base) : validateMachine(base, "machine");
  if (Object.keys(changes).length === 0) return original;
  const name = changes.name ?? `${original.name} (${describeChanges(changes)})`;
  return validateMachine({ ...overlay(original, changes), name }, `machine ${original.name}`);
}

function load(nameOrPath: string): Machine {
  if (MACHINE_NAMES.includes(nameOrPath)) {
    return loadFile(fileURLToPath(new URL(`../../data/machines/${nameOrPath}.json`, import.meta.url)));
  }
  if (existsSync(nameOrPath)) return loadFile(nameOrPath);
  throw new InputError(`${nameOrPath}: no such machine or file; the machines are ${MACHINE_NAMES.join(", ")}`);
}

function loadFile(path: string): Machine {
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
  return validateMachine(overlay(inherited, { name: basename(path, ".json"), ...fields }), path);
}

function overlay(base: object, changes: object): Fields {
  const merged: Fields = { ...base };
  for (const [key, change] of Object.entries(changes)) {
    const old = merged[key];
    if (change !== undefined) merged[key] = isFields(old) && isFields(change) ? overlay(old, change) : change;
  }
  return merged;
}

/** Each field, named as in "core.rob", with its value. */
export function changesIn(changes: object, prefix: string = ""): [field: string, value: unknown][] {
  return Object.entries(changes).flatMap(([key, value]) =>
    isFields(value) ? changesIn(value, `${prefix}${key}.`) : [[prefix + key, value]],
  );
}

export const describeChanges = (changes: object): string =>
  changesIn(changes)
    .map(([field, value]) => `${field}=${value}`)
    .join(", ");

/** The name is left out: it changes no result. */
export const machineFingerprint = (machine: Machine): string => sha256(JSON.stringify({ ...machine, name: undefined }));
