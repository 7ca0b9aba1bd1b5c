import { METHODS } from "../../samplers/methods.js";
import type { Machine } from "../../timing/machine-type.js";
import { machineFingerprint } from "../../timing/machine.js";
import { ANALYSES, type AnalysisName, type Subject } from "../published/analyses.js";
import { publishedProfile, type PublishedProgram, publishedRecording } from "../published/recordings.js";
import { revisionsOf } from "../revisions.js";
import type { Task } from "./task.js";

export interface AnalysisInput {
  program: PublishedProgram;
  machine: Machine;
  analysis: AnalysisName;
  options: object;
}

/** One analysis of a published recording, under one set of options, so that changing a set computes no other again. */
export const analysisTask: Task<AnalysisInput, object> = {
  name: "analysis",
  perSlurmTask: 50,
  identity: ({ program: { published }, machine, analysis, options }) => [
    ...[published.fingerprint, published.revisions, machineFingerprint(machine), analysis, options],
    ...revisionsOf(...Object.keys(METHODS)),
  ],
  compute({ program, machine, analysis, options }) {
    const recording = publishedRecording(program, machine);
    const subject: Subject = { recording, profileOf: (name) => publishedProfile(program, name) };
    return ANALYSES[analysis](subject, options as never);
  },
};
