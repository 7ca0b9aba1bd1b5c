import { readFileSync } from "node:fs";
import { shortName } from "./recipes.js";

export interface Package {
  readonly name: string;
  readonly version: string;
  /** Of its .deb file. */
  readonly sha256: string;
}

export const RELEASE = "trixie";
export const ARCHITECTURE = "riscv64";

/** Debian's archive as it was on the day when the pins were current. */
export const PINNED_ARCHIVE = "https://snapshot.debian.org/archive/debian/20261221T000000Z/";

/** The packages that a program needs, in the versions that the published figures are of. */
export function pinnedPackages(program: string): Package[] {
  const file = new URL("../../../data/workloads/debian/packages.json", import.meta.url);
  const { programs, packages } = JSON.parse(readFileSync(file, "utf8"));
  return programs[shortName(program)].map((name: string) => ({ name, ...packages[name] }));
}
