import { replay } from "../../model/replay.js";
import { METHODS } from "../../samplers/methods.js";
import type { Machine } from "../../timing/machine-type.js";
import { machineFingerprint } from "../../timing/machine.js";
import { publishedProfile, type PublishedProgram, publishedRecording } from "../published/recordings.js";
import type { Task } from "./task.js";
import { type BareSetting, samplingRevisions, trialRow } from "./trial.js";

export interface ThinnedTrialInput {
  program: PublishedProgram;
  machine: Machine;
  setting: BareSetting;
  seeds: readonly number[];
}

/** The trial task on a published recording. A job has one setting, so that changing one computes no other again. */
export const thinnedTrialTask: Task<ThinnedTrialInput, Float64Array> = {
  name: "thinnedTrial",
  perSlurmTask: 50,
  identity: ({ program: { published }, machine, setting, seeds }) => [
    ...[published.fingerprint, machineFingerprint(machine), setting, seeds],
    ...samplingRevisions([setting], published.instructions),
  ],
  compute({ program, machine, setting: { method, options }, seeds }, { report }) {
    const recording = publishedRecording(program, machine);
    const rows = seeds.map((seed) => {
      report(0);
      const target = replay(recording, (name) => publishedProfile(program, name));
      return trialRow(METHODS[method]({ ...options, seed }), target);
    });
    return Float64Array.from(rows.flat());
  },
};
