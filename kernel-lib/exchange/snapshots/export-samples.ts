import { copyFileSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { reportProgress, showingProgress } from "../../base/blocking-progress.js";
import { InputError } from "../../base/input-error.js";
import { AUTOMATIC, oneOf, type OptionTable, readOptions, seed, whole } from "../../base/options.js";
import { writingUserFile } from "../../base/user-files.js";
import { type PoolOptions, splitOptions } from "../../executors/options.js";
import type { Run } from "../../experiments/record.js";
import { type Survey, surveyWithinReach } from "../../experiments/survey.js";
import { rates } from "../../model/counters.js";
import { totals } from "../../model/reader-of.js";
import { UNIT, unitCount } from "../../model/recording.js";
import { type Program, requireProgram } from "../../programs/program.js";
import { warnAbout } from "../../programs/start.js";
import { ADDRESS_LIMIT } from "../../riscv/layout.js";
import { COUNTED } from "../../riscv/snapshot/runtime.js";
import type { Bounds } from "../../riscv/snapshot/stretch.js";
import { MIN_SAMPLES } from "../../samplers/measuring.js";
import { units } from "../../samplers/units-option.js";
import type { Machine } from "../../timing/machine-type.js";
import { machine as machineOf } from "../../timing/machine.js";
import { CHOOSERS } from "./choose.js";
import type { Drawn } from "./draw.js";
import { inRun } from "./in-run.js";
import { type Manifest, MANIFEST_FILE, MANIFEST_VERSION, type ManifestSample } from "./manifest.js";
import { METHOD_NAMES, type MethodName, snapshotPath } from "./manifest.js";
import { cpiOfSnapshot, markedCounts } from "./run-here.js";
import { requireExecutable, writeSnapshots } from "./write.js";

/** The options of `exportSamples`. */
export interface StudyOptions extends PoolOptions {
  /** "assisted" (the default) corrects the samples by a full run in Phaselab. */
  method?: "assisted" | "smarts" | "simpoint";
  /** How many to draw, 100 by default. For SimPoint, the most points, 30 by default. */
  samples?: number;
  /** The instructions in each, 50,000 by default. For SimPoint, its default interval. */
  length?: number;
  /** Instructions that run before each measurement. Default 100,000. */
  warmUp?: number;
  /** Bytes of the lines that were used last, which each touches first. By default, twice the machine's last cache. */
  touch?: number;
  /** The one that is most like the other simulator's. Default "gem5-wide". */
  machine?: string | Machine;
  /** Marks each measurement with gem5's m5ops, for a simulator that does not count instructions itself. Default false. */
  m5ops?: boolean;
  /** Default 1. */
  seed?: number;
}

const OPTIONS: OptionTable<Omit<StudyOptions, keyof PoolOptions>> = {
  method: oneOf<MethodName>(...METHOD_NAMES),
  samples: whole(AUTOMATIC, 1, 100_000),
  length: units(AUTOMATIC, UNIT),
  warmUp: whole(100_000, 0),
  touch: whole(AUTOMATIC, 0, ADDRESS_LIMIT),
  machine: z.custom<string | Machine>().default("gem5-wide"),
  m5ops: oneOf(false, true),
  seed: seed(),
};

export const GEM5_SCRIPT = "run_in_gem5.py";
const OWN_FILE = /^sample-\d+\.elf(\..+\.draft)?$/;

type Planned = Bounds & Pick<ManifestSample, "name" | "weight" | "instructions"> & { inProgram: number };

/**
 * Writes a snapshot of each sample of a program into a new folder, with a manifest and a script for gem5. Run them with
 * `runSamples`, and get the program's CPI from `combineSamples`.
 *
 * @example await exportSamples(workload("lz"), "lz-samples", { method: "assisted" })
 */
export async function exportSamples(program: Program, folder: string, options: StudyOptions = {}): Promise<Manifest> {
  const [own, pool] = splitOptions(options);
  const chosen = readOptions("exportSamples", OPTIONS, own);
  const { method, warmUp, m5ops, seed } = chosen;
  if (method !== "simpoint" && (own.samples ?? MIN_SAMPLES) < MIN_SAMPLES)
    throw new InputError(`exportSamples: an interval needs at least ${MIN_SAMPLES} samples, not ${own.samples}`);
  const machine = machineOf(chosen.machine);
  const touch = own.touch ?? 2 * (machine.l3 ?? machine.l2).bytes;
  requireProgram(program);
  requireExecutable(program);
  prepareFolder(folder);

  const [surveyed] = await surveyWithinReach([program], pool);
  const wishes = { samples: own.samples, length: own.length, seed, machine };
  const { drawn, draws, control } = await CHOOSERS[method](surveyed, wishes, pool);
  const planned = plan(surveyed, drawn, warmUp);
  const args = m5ops ? [] : [COUNTED];
  const samples = showingProgress(() => {
    const stretches = planned.map((sample) => ({ ...sample, path: snapshotPath(folder, sample) }));
    return writeSnapshots(surveyed.snapshot, stretches, { touch, m5ops }).map(({ counted }, index) => {
      reportProgress("Running the snapshots here", index, stretches.length);
      const { name, inProgram: start, instructions, weight, path } = stretches[index];
      const sample = { name, start, instructions, weight, ...(m5ops ? markedCounts(path) : counted) };
      return control ? withControl(sample, path, args, control) : sample;
    });
  }, pool.onProgress);

  const manifest: Manifest = {
    version: MANIFEST_VERSION,
    program: program.name,
    ...(program.region !== undefined && { region: program.region }),
    fingerprint: surveyed.snapshot.fingerprint,
    instructions: surveyed.instructions,
    ...{ method, seed, draws, warmUp, touch, arguments: args },
    ...(control && { control: { machine: machine.name, cpi: control.truth.cpi } }),
    samples,
  };
  writingUserFile(folder, () => {
    copyFileSync(new URL(`../../../data/gem5/${GEM5_SCRIPT}`, import.meta.url), join(folder, GEM5_SCRIPT));
    writeFileSync(join(folder, MANIFEST_FILE), `${JSON.stringify(manifest, null, 2)}\n`);
  });
  return manifest;
}

/** It must be empty, but for the snapshots of a study that was never finished. Old results would pass for new ones. */
function prepareFolder(folder: string): void {
  writingUserFile(folder, () => {
    mkdirSync(folder, { recursive: true });
    const files = readdirSync(folder);
    const other = files.find((file) => !OWN_FILE.test(file));
    if (other !== undefined) throw new InputError(`${folder}: already holds ${other}; name a new folder, or delete it`);
    for (const file of files) rmSync(join(folder, file));
  });
}

/** In the order of the run, and each only once. */
function plan({ snapshot }: Survey, drawn: readonly Drawn[], warmUp: number): Planned[] {
  const byStart = new Map<number, Omit<Planned, "name">>();
  let cut = 0;
  for (const span of drawn) {
    const { bounds, start, length } = inRun(span, warmUp, snapshot.visits);
    const weight = span.weight + (byStart.get(start)?.weight ?? 0);
    byStart.set(start, { ...bounds, inProgram: start, instructions: length, weight });
    if (length < span.end - span.start) cut++;
  }
  if (cut > 0) warnAbout(snapshot.program, `${cut} of ${drawn.length} samples were cut to one visit to its region`);
  const digits = Math.max(3, String(byStart.size).length);
  return [...byStart.values()]
    .sort((a, b) => a.inProgram - b.inProgram)
    .map((sample, index) => ({ ...sample, name: `sample-${String(1 + index).padStart(digits, "0")}` }));
}

function withControl(sample: ManifestSample, path: string, args: readonly string[], run: Run): ManifestSample {
  const { start, instructions } = sample;
  const snapshotCpi = cpiOfSnapshot(path, args, sample, run.machine);
  const { cpi } = rates(totals(run.recording, Math.floor(start / UNIT), unitCount(start + instructions)));
  return { ...sample, control: { snapshotCpi, fullRunCpi: cpi } };
}
