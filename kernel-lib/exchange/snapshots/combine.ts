import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../base/input-error.js";
import { fraction, type OptionTable, readOptions, whole } from "../../base/options.js";
import { readRuns } from "../../formats/intervals/read-runs.js";
import type { Notify, ReadingOptions } from "../../formats/intervals/runs.js";
import { READING_OPTIONS, TEXT } from "../reading-options.js";
import { estimateCpi, LEAST_COLD_START } from "./estimate.js";
import { MUCH_ADDED } from "./export-snapshot.js";
import { type Manifest, type ManifestSample, readManifest, studyHash } from "./manifest.js";
import { OUTPUT_FILE, readRecord, resultsFolder } from "./results-folder.js";

/** The options of `combineSamples`. */
export interface SamplesOptions extends ReadingOptions {
  /** The folder that has a folder of results for each sample. By default, `results` among the samples. */
  results?: string;
  /** The file to read in each of those. Default "stats.txt". */
  file?: string;
  /** Which of its dumps or rows is the measurement. Default 1. */
  dump?: number;
  /** Default 0.997. */
  confidence?: number;
}

/** What `combineSamples` gives. */
export interface StudyResult {
  program: string;
  region?: string;
  method: string;
  /** The other simulator's, for the whole program. */
  cpi: number;
  /** SimPoint gives none. */
  interval: [number, number] | null;
  /** For `assisted`: the CPI of Phaselab's full run. */
  phaselabCpi?: number;
  /**
   * For `assisted`: the share by which a cold start raises Phaselab's cycles for these samples. The interval includes
   * it, or 10% if that is more.
   */
  coldStart?: number;
  samples: { name: string; weight: number; cpi: number }[];
  /** What was left out, assumed or found suspect, which the user should be shown. */
  notices: string[];
}

const OPTIONS: OptionTable<SamplesOptions> = {
  ...READING_OPTIONS,
  results: TEXT,
  file: TEXT,
  dump: whole(1, 1),
  confidence: fraction(0.997),
};

/** Simulators stop at the end of a cycle, and gem5 does not count a system call. */
const SLACK = { share: 0.01, instructions: 32 };

/**
 * A program's CPI in another simulator, from its results for a folder that `exportSamples` wrote. It names every sample
 * whose result is missing or is not of the measurement, and then gives no estimate.
 *
 * @example combineSamples("lz-samples").interval
 */
export function combineSamples(folder: string, options: SamplesOptions = {}): StudyResult {
  const { results, file, dump, confidence } = readOptions("combineSamples", OPTIONS, options);
  const manifest = readManifest(folder);
  const notices = new Set<string>();
  const notify: Notify = (notice) => void notices.add(notice);
  const root = resultsFolder(folder, results);
  const study = studyHash(manifest);
  const outcomes = manifest.samples.map((sample) => {
    const out = join(root, sample.name);
    if ((readRecord(out)?.study ?? study) !== study) return "is from another study";
    return cpiFrom(out, file || "stats.txt", sample, { ...options, dump }, notify);
  });
  requireAll(root, manifest, outcomes);
  const cpis = outcomes as number[];
  const { program, region, method, control, samples } = manifest;
  if (!control) warnOfUncorrected(manifest, notify);
  warnOfGem5Fault(join(root, samples[0].name, OUTPUT_FILE), notify);
  const { coldStart, ...estimate } = estimateCpi(manifest, cpis, confidence, control ? LEAST_COLD_START : 0);
  return {
    ...{ program, ...(region !== undefined && { region }), method },
    ...estimate,
    ...(control && { phaselabCpi: control.cpi, coldStart }),
    samples: samples.map(({ name, weight }, index) => ({ name, weight, cpi: cpis[index] })),
    notices: [...notices],
  };
}

/** Or else what is wrong with the result. */
function cpiFrom(
  out: string,
  file: string,
  { measured }: ManifestSample,
  options: ReadingOptions & { dump: number },
  notify: Notify,
): number | string {
  const path = join(out, file);
  if (!existsSync(path)) return `has no ${file}`;
  if (statSync(path).size === 0) return `is cut short: its ${file} is empty`;
  try {
    const [run, another] = readRuns(path, options, notify).runs;
    if (another) return `has several runs in its ${file}; choose one with run (--run)`;
    const cycles = run.cycles[options.dump - 1];
    const instructions = run.instructions[options.dump - 1];
    if (cycles === undefined) return `is cut short: its ${file} has no dump or row ${options.dump}`;
    if (!run.hasLengths)
      notify("the results have no counts of instructions, so none could be checked for being cut short");
    else if (Math.abs(instructions - measured) > SLACK.share * measured + SLACK.instructions) {
      const fault = instructions < measured ? "is cut short" : "has more than its measurement";
      return `${fault}: ${instructions} instructions for ${measured}`;
    }
    return cycles / instructions;
  } catch (error) {
    if (error instanceof InputError) return `cannot be read: ${error.message}`;
    throw error;
  }
}

function requireAll(root: string, { samples }: Manifest, outcomes: readonly (number | string)[]): void {
  const namesByFault = new Map<string, string[]>();
  outcomes.forEach((fault, index) => {
    if (typeof fault === "string") namesByFault.set(fault, [...(namesByFault.get(fault) ?? []), samples[index].name]);
  });
  if (namesByFault.size === 0) return;
  const lines = [...namesByFault].map(([fault, names]) =>
    names.length === samples.length ? `  every sample ${fault}` : `  ${names.join(", ")}: ${fault}`,
  );
  const count = outcomes.filter((outcome) => typeof outcome === "string").length;
  throw new InputError(
    [`${root}: ${count} of ${samples.length} samples have no usable result; see docs/snapshots.md`, ...lines].join(
      "\n",
    ),
  );
}

/** gem5's issue 1405: its mispredictions grow for millions of instructions, which no short warm-up repeats. */
function warnOfGem5Fault(output: string, notify: Notify): void {
  if (!existsSync(output) || !readFileSync(output).includes("gem5 version 24.0")) return;
  notify(
    "gem5 24.0 has a fault in branch prediction that builds up in a long run, so unless yours is mended, its full run " +
      "can be slower than these samples say, even beyond their interval; see docs/snapshots.md",
  );
}

function warnOfUncorrected({ method, samples }: Manifest, notify: Notify): void {
  notify(
    method === "simpoint"
      ? "simpoint gives no interval, and leaves the error of a cold start; assisted does neither"
      : "smarts can miss a rare phase, and leaves the error of a cold start, so its interval is no promise; assisted corrects for both",
  );
  const added = samples.reduce(
    (sum, { weight, instructions, measured }) => sum + weight * (1 - instructions / measured),
    0,
  );
  if (added > MUCH_ADDED)
    notify(`${(100 * added).toFixed(0)}% of the measured instructions are the snapshots' own, not the program's`);
}
