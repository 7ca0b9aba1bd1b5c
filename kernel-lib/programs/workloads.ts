import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { InputError } from "../base/input-error.js";
import { oneOf, type OptionTable, readOptions, seed } from "../base/options.js";
import { program, type Program } from "./program.js";

export const SCALES = ["small", "tiny", "ref"] as const;
const SUITES = ["integer", "floating-point", "stream", "stream-pair"] as const;

/** About 5 million instructions (tiny), 200 million (small), or 2 billion and more (ref). */
export type Scale = (typeof SCALES)[number];
export type Suite = (typeof SUITES)[number];

export interface WorkloadOptions {
  /** Default "small". */
  scale?: Scale;
  /** Chooses another input. */
  seed?: number;
}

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
const OPTIONS: OptionTable<WorkloadOptions> = { scale: oneOf(...SCALES), seed: seed() };

function manifest(): ManifestEntry[] {
  return JSON.parse(readFileSync(new URL("manifest.json", FOLDER), "utf8")).workloads;
}

/** The names of the bundled workloads in these suites; with none given, in all. */
export function workloadNames(...suites: Suite[]): string[] {
  const unknown = suites.find((suite) => !SUITES.includes(suite));
  if (unknown !== undefined) throw new InputError(`${unknown}: no such suite; the suites are ${SUITES.join(", ")}`);
  return manifest()
    .filter(({ suite }) => suites.length === 0 || suites.includes(suite))
    .map(({ name }) => name);
}

/**
 * A bundled workload.
 *
 * @example workload("netflow", { scale: "tiny" })
 */
export function workload(name: string, options: WorkloadOptions = {}): Workload {
  const entry = manifest().find((candidate) => candidate.name === name);
  if (entry === undefined)
    throw new InputError(`${name}: no such workload; the workloads are ${workloadNames().join(", ")}`);
  const { scale } = readOptions(name, OPTIONS, options);
  const args = [...entry.args, scale, ...(options.seed === undefined ? [] : [String(options.seed)])];
  const path = fileURLToPath(new URL(`bin/${entry.executable}`, FOLDER));
  return { ...program(path, { name, args }), checksItself: true, suite: entry.suite, description: entry.description };
}
