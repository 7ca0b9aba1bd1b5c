// Each program has a root of its own in the cache folder. A root appears whole, so one that is there is complete.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { cacheFolder } from "../../base/cache-folder.js";
import { InputError } from "../../base/input-error.js";
import { type Package, PINNED_ARCHIVE, pinnedPackages } from "./pins.js";
import { shortName } from "./recipes.js";

export const RECEIPT = "phaselab-packages.json";
export const RECEIPT_VERSION = 1;
export const INPUTS = "inputs";

export const suiteFolder = (): string => join(cacheFolder(), "debian");
export const rootOf = (program: string): string => join(suiteFolder(), shortName(program));

/** Undefined if the program is not installed. */
export function installedPackages(program: string): Package[] | undefined {
  const path = join(rootOf(program), RECEIPT);
  if (!existsSync(path)) return undefined;
  try {
    const { version, packages } = JSON.parse(readFileSync(path, "utf8"));
    if (version === RECEIPT_VERSION && Array.isArray(packages)) return packages;
  } catch {
    // It gets the same advice as one of another version.
  }
  throw new InputError(
    `${path}: is damaged, or from a later Phaselab; run \`phaselab suite install --force ${program}\``,
  );
}

/** What an installed program has that is not as pinned, and how to mend that. Undefined if there is nothing. */
export function differenceFromPins(program: string): string | undefined {
  const pins = pinnedPackages(program);
  const others = (installedPackages(program) ?? []).filter(({ sha256 }) => !pins.some((pin) => pin.sha256 === sha256));
  if (others.length === 0) return undefined;
  const pinOf = (name: string): string | undefined => pins.find((pin) => pin.name === name)?.version;
  const listed = others.map(({ name, version }) => `${name} ${version} for the pinned ${pinOf(name)}`).join(", ");
  return `has ${listed}, so its figures may differ from the published ones; run \`phaselab suite install --mirror ${PINNED_ARCHIVE}\``;
}
