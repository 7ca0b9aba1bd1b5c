// Making a program's parts from its full recordings and profiles.
import type { PoolOptions } from "../../executors/options.js";
import { hashedCounts } from "../../model/hashed-counts.js";
import type { Loop } from "../../model/loops.js";
import type { ProfileName } from "../../model/profiles.js";
import { fold } from "../../model/thinned/folded.js";
import type { HashedVectors } from "../../model/thinned/hashed.js";
import { thinRecording } from "../../model/thinned/recording.js";
import { steppedVectors, stepOf } from "../../model/thinned/steps.js";
import { finestBranchPeriod, finestPeriod } from "../../model/vectors.js";
import { randomBits } from "../../samplers/pgss/hashing.js";
import { machineFingerprint } from "../../timing/machine.js";
import { loopNamer } from "../coasts/loop-tree.js";
import { profileAll, profileOf } from "../../experiments/profiles.js";
import type { Run } from "../../experiments/record.js";
import type { LoopsPart, RecordingPart } from "../../experiments/published/recordings.js";
import { HASHES, RECORDING_DETAIL, RESOLUTION } from "../../experiments/published/thinning.js";

export type ProfilePart = "branches" | "blocks" | "loops" | "loads";

export function recordingPart({ machine, recording }: Run): RecordingPart {
  return { machine: machineFingerprint(machine), recording: thinRecording(recording, RECORDING_DETAIL[machine.name]) };
}

function branchProfileOf({ truth }: Run): "fineBranches" | "takenBranches" {
  const finest = finestPeriod(truth.instructions);
  return finestBranchPeriod(finest) < finest ? "fineBranches" : "takenBranches";
}

function branchesPart(run: Run): HashedVectors[] {
  const profile = profileOf(run, branchProfileOf(run));
  return HASHES.map(({ seed, period }) => {
    const bits = randomBits(seed);
    const shape = { period, step: stepOf(period, RESOLUTION), width: 2 ** bits.length };
    return { seed, bits, ...steppedVectors(profile.instructions, shape, hashedCounts(profile, bits)) };
  });
}

const withInner = (loops: readonly Loop[]): Loop[] => loops.flatMap((loop) => [loop, ...withInner(loop.inner)]);

function loopsPart(run: Run): LoopsPart {
  const loops = profileOf(run, "loops");
  const nameOf = loopNamer(run);
  const names = withInner(loops.outermost).map(({ address }) => [address, nameOf(address)]);
  return { loops, names: Object.fromEntries(names) };
}

const MAKERS: Record<ProfilePart, (run: Run) => unknown> = {
  branches: branchesPart,
  blocks: (run) => fold(profileOf(run, "blocks")),
  loops: loopsPart,
  loads: (run) => profileOf(run, "loads"),
};

export async function profileParts(
  run: Run,
  parts: readonly ProfilePart[],
  options: PoolOptions,
): Promise<[part: string, value: unknown][]> {
  const sourceOf = (part: ProfilePart): ProfileName => (part === "branches" ? branchProfileOf(run) : part);
  await profileAll([run], parts.map(sourceOf), options);
  return parts.map((part) => [part, MAKERS[part](run)]);
}
