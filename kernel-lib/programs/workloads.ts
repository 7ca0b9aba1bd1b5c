import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { InputError } from "../base/input-error.js";
import { oneOf, type OptionTable, readOptions, seed } from "../base/options.js";
import { installedAs, LONG_NAMES } from "./debian/long-names.js";
import { ALL_DEBIAN_NAMES, DEBIAN_NAMES, PREFIX, recipeOf } from "./debian/recipes.js";
import { debianWorkload } from "./debian/workload.js";
import { program, type Program } from "./program.js";
import { REGION_OPTIONS, type RegionOptions, withRegion } from "./regions/region.js";

export const SCALES = ["small", "tiny", "ref"] as const;
const SUITES = ["integer", "floating-point", "stream", "stream-pair", "debian"] as const;
const DEBIAN_PARTS = { "debian-integer": DEBIAN_NAMES.integer, "debian-floating-point": DEBIAN_NAMES.floatingPoint };

/** About 5 million instructions (tiny), 200 million (small), or 2 billion and more (ref; in the Debian suite, 10). */
export type Scale = (typeof SCALES)[number];
/** A group of workloads. */
export type Suite = (typeof SUITES)[number];

/** The length and the input of a workload. */
export interface WorkloadOptions extends RegionOptions {
  /** Default "small". */
  scale?: Scale;
  /** Chooses another input. */
  seed?: number;
}

/** A program that Phaselab supplies. */
export interface Workload extends Program {
  readonly suite: Suite;
  readonly description: string;
}

interface ManifestEntry {
  name: string;
  suite: Suite;
  executable: string;
  args: string[];
  description: string;
}

const FOLDER = new URL("../../data/workloads/", import.meta.url);
const OPTIONS: OptionTable<WorkloadOptions> = { scale: oneOf(...SCALES), seed: seed(), ...REGION_OPTIONS };

function manifest(): ManifestEntry[] {
  return JSON.parse(readFileSync(new URL("manifest.json", FOLDER), "utf8")).workloads;
}

/**
 * The names of the workloads in these suites; with none given, of all that are bundled.
 *
 * @example workloadNames("integer", "floating-point").map((name) => workload(name))
 */
export function workloadNames(...suites: (Suite | keyof typeof DEBIAN_PARTS)[]): string[] {
  const known: string[] = [...SUITES, ...Object.keys(DEBIAN_PARTS)];
  const unknown = suites.find((suite) => !known.includes(suite));
  if (unknown !== undefined) throw new InputError(`${unknown}: no such suite; the suites are ${known.join(", ")}`);
  const bundled = manifest().filter(({ suite }) => suites.length === 0 || suites.includes(suite));
  const debian = Object.entries(DEBIAN_PARTS).filter(([part]) =>
    suites.some((suite) => [part, "debian"].includes(suite)),
  );
  return [...bundled.map(({ name }) => name), ...debian.flatMap(([, names]) => names)];
}

export const isWorkload = (name: string): boolean =>
  ALL_DEBIAN_NAMES.includes(installedAs(name)) || workloadNames().includes(name);

/** For the message about a name that is nothing. */
export const workloadsLike = (name: string): string =>
  (String(name).startsWith(PREFIX) ? [...ALL_DEBIAN_NAMES, ...LONG_NAMES] : workloadNames()).join(", ");

/**
 * A bundled workload, or one of the Debian suite.
 *
 * @example workload("netflow", { scale: "tiny" })
 * @example workload("debian/gzip", { scale: "ref", seed: 2 })
 */
export function workload(name: string, options: WorkloadOptions = {}): Workload {
  if (!isWorkload(name)) throw new InputError(`${name}: no such workload; the workloads are ${workloadsLike(name)}`);
  const { scale, seed, ...region } = readOptions(name, OPTIONS, options);
  return withRegion(wholeWorkload(name, scale, seed, options.seed !== undefined), region);
}

function wholeWorkload(name: string, scale: Scale, seed: number, isSeedGiven: boolean): Workload {
  const entry = manifest().find((candidate) => candidate.name === name);
  if (entry === undefined)
    return {
      ...debianWorkload(name, scale, seed),
      suite: "debian",
      description: recipeOf(installedAs(name)).description,
    };
  const args = [...entry.args, scale, ...(isSeedGiven ? [String(seed)] : [])];
  const path = fileURLToPath(new URL(`bin/${entry.executable}`, FOLDER));
  return { ...program(path, { name, args }), checksItself: true, suite: entry.suite, description: entry.description };
}
