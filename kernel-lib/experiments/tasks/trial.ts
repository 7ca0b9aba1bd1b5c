import { showingProgress } from "../../base/blocking-progress.js";
import type { ProgressListener } from "../../base/progress.js";
import { rereading } from "../../base/remembered.js";
import type { ProfileName, Profiles } from "../../model/profiles.js";
import { BYTES_PER_UNIT, unitCount } from "../../model/recording.js";
import { replay } from "../../model/replay.js";
import type { Estimate, Sampler } from "../../model/sampler.js";
import type { Cost, ProfileSource, SamplingTarget } from "../../model/target.js";
import { PROFILERS } from "../../profile/profilers.js";
import type { Snapshot } from "../../programs/fingerprint.js";
import { drawOf, METHODS } from "../../samplers/methods.js";
import type { Machine } from "../../timing/machine-type.js";
import { machineFingerprint } from "../../timing/machine.js";
import { drive } from "../drive.js";
import { liveTarget } from "../live-target.js";
import { periodRevision, revisionsOf } from "../revisions.js";
import { livePointsTask } from "./live-points.js";
import { obtain, type Task } from "./task.js";
import { profileTask, recordingTask } from "./whole-run.js";

/** A bundled method's setting for one run, as plain data with no labels. */
export interface BareSetting {
  method: string;
  options: Readonly<Record<string, unknown>>;
  live: boolean;
}

export interface TrialInput {
  snapshot: Snapshot;
  machine: Machine;
  /** The program's instructions. */
  length: number;
  settings: readonly BareSetting[];
  /** A list, or how many from 1. */
  seeds: number | readonly number[];
}

/** What is kept of each estimate. With no interval, `low` and `high` are NaN. */
export const TRIAL_COLUMNS = ["cpi", "low", "high", "skipped", "warmed", "detailed", "profiled", "passes"] as const;

export const listOfSeeds = (seeds: TrialInput["seeds"]): readonly number[] =>
  typeof seeds === "number" ? Array.from({ length: seeds }, (_, index) => index + 1) : seeds;

/** What an estimate by these methods depends on in the code. A method does not say which profiles it reads. */
export function samplingRevisions(settings: readonly BareSetting[], length: number): string[] {
  const methods = new Set(settings.map(({ method }) => method));
  // The first release had no live-points. They change nothing on a recording, so its other results still hold.
  const usesPoints = settings.some(({ method, live }) => live && ["turbo-smarts", "assisted"].includes(method));
  return [
    ...revisionsOf(...methods, "profile", ...Object.keys(PROFILERS)),
    ...periodRevision(length),
    ...(usesPoints ? [livePointsTask.name, ...revisionsOf(livePointsTask.name)] : []),
  ];
}

export function rowOf({ interval, ...rest }: Pick<Estimate, "cpi" | "interval"> & Cost): number[] {
  const row = { low: interval?.[0] ?? NaN, high: interval?.[1] ?? NaN, ...rest };
  return TRIAL_COLUMNS.map((name) => row[name]);
}

export function trialRow(sampler: Sampler, target: SamplingTarget): number[] {
  const { cpi, interval, cost } = drive(sampler, target);
  return rowOf({ cpi, interval, ...cost });
}

/** For each setting, a row of TRIAL_COLUMNS for each seed. */
export const trialTask: Task<TrialInput, Float64Array[]> = {
  name: "trial",
  identity: ({ snapshot, machine, length, settings, seeds }) => [
    ...[snapshot.fingerprint, machineFingerprint(machine), settings, seeds],
    ...revisionsOf("recording"),
    ...samplingRevisions(settings, length),
    ...(settings.some(({ live }) => live) ? revisionsOf("live") : []),
  ],
  compute({ snapshot, machine, length: instructions, settings, seeds: given }, { store, report }) {
    const seeds = listOfSeeds(given);
    let rowsDone = 0;
    const stillGoing = (): void => report(rowsDone / (seeds.length * settings.length));
    // A live row can take minutes. A second pass of it does not turn the bar back.
    const withinRow: ProgressListener = ({ done, total, finished }) => {
      if (!finished && done < total) rowsDone = Math.max(rowsDone, Math.floor(rowsDone) + done / total);
      stillGoing();
    };
    const recording = obtain(store, recordingTask, { snapshot, machine, instructions }, stillGoing);
    const loaded: Partial<Record<ProfileName, Profiles[ProfileName]>> = {};
    const profiles = ((name) =>
      (loaded[name] ??= obtain(store, profileTask, { snapshot, name, instructions }, stillGoing))) as ProfileSource;

    const tables = settings.map(() => new Float64Array(seeds.length * TRIAL_COLUMNS.length));
    const rowsByDraw = settings.map(() => new Map<string, number[]>());
    const fillRow = ({ method, options, live }: BareSetting, index: number, place: number): void => {
      const [seed, draw] = [seeds[place], drawOf(method, seeds[place])];
      const target = live ? liveTarget({ snapshot, instructions }, machine, profiles) : replay(recording, profiles);
      const estimate = (): number[] => trialRow(METHODS[method]({ ...options, seed }), target);
      const row = rowsByDraw[index].get(draw) ?? showingProgress(estimate, withinRow);
      rowsByDraw[index].set(draw, row);
      tables[index].set(row, place * TRIAL_COLUMNS.length);
      rowsDone = Math.floor(rowsDone) + 1;
      stillGoing();
    };
    rereading(BYTES_PER_UNIT * unitCount(instructions), () => {
      // Seed by seed, since settings with one seed share a projection.
      for (const place of seeds.keys()) settings.forEach((setting, index) => fillRow(setting, index, place));
    });
    return tables;
  },
};
