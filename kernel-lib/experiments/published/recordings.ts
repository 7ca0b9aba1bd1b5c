// A published program's recordings and profiles, in the shapes of full ones.
import type { LoopProfile } from "../../model/loops.js";
import type { ProfileName, Profiles } from "../../model/profiles.js";
import { thinnedRecording } from "../../model/reader-of.js";
import type { Recording } from "../../model/recording.js";
import { thinnedBlocks } from "../../model/thinned/folded.js";
import { type HashedVectors, thinnedBranches } from "../../model/thinned/hashed.js";
import type { ThinnedRecording } from "../../model/thinned/recording.js";
import type { Refusal } from "../../model/thinned/stand-in.js";
import type { SteppedVectors } from "../../model/thinned/steps.js";
import { finestBranchPeriod, finestPeriod } from "../../model/vectors.js";
import type { Program } from "../../programs/program.js";
import { notKept, type PublishedOrigin } from "../../programs/published.js";
import type { Machine } from "../../timing/machine-type.js";
import { machine as checkedMachine, machineFingerprint } from "../../timing/machine.js";
import { timingEdits } from "../revisions.js";
import { hasPart, partPath, readPart } from "./folder.js";
import { RECORDING_DETAIL } from "./thinning.js";

export type PublishedProgram = Program & { published: PublishedOrigin };

/** The part that a machine's name gives. */
export interface RecordingPart {
  /** The machine's fingerprint. */
  machine: string;
  recording: ThinnedRecording;
}

/** The part "loops". */
export interface LoopsPart {
  loops: LoopProfile;
  /** By address. */
  names: Record<number, string>;
}

const refusalFor =
  (program: Program): Refusal =>
  (missing) => {
    throw notKept(program, missing);
  };

/** The name under which the recordings of this machine are published, whatever the user calls it. */
export function publishedMachine(machine: Machine): string | undefined {
  const fingerprint = machineFingerprint(machine);
  return Object.keys(RECORDING_DETAIL).find((name) => machineFingerprint(checkedMachine(name)) === fingerprint);
}

/** What was published was timed by the checked code, and cannot be timed again here. */
export function requireCheckedTiming(program: Program): void {
  if (timingEdits().length > 0) throw notKept(program, "this timing code, which has been edited");
}

export function publishedRecording(program: PublishedProgram, machine: Machine): Recording {
  requireCheckedTiming(program);
  const name = publishedMachine(machine);
  const part = name === undefined ? undefined : readPart<RecordingPart>(name, program.name);
  if (part?.machine === machineFingerprint(machine)) return thinnedRecording(part.recording, refusalFor(program));
  const kept = Object.keys(RECORDING_DETAIL).filter((one) => hasPart(one, program.name));
  const others = kept.length > 0 ? `. It is of ${kept.join(", ")}, each unchanged` : "";
  throw notKept(program, `this machine, ${machine.name}${others}`);
}

function readProfile(program: PublishedProgram, name: ProfileName): Profiles[ProfileName] {
  const { instructions } = program.published;
  const refuse = refusalFor(program);
  const part = <Value>(kind: string): Value => readPart<Value>(kind, program.name) ?? refuse(`the profile "${name}"`);
  if (name === "blocks") return thinnedBlocks(instructions, part<SteppedVectors>("blocks"), refuse);
  if (name === "loops") return part<LoopsPart>("loops").loops;
  if (name === "loads") return part<Profiles["loads"]>("loads");
  const finest = finestPeriod(instructions);
  const period = name === "fineBranches" ? finestBranchPeriod(finest) : finest;
  return thinnedBranches({ instructions, period }, part<HashedVectors[]>("branches"), refuse);
}

/** What samplers derive from a profile is found by that object, so each is made once. */
const profiles: Map<string, Profiles[ProfileName]> = new Map();

export function publishedProfile<Name extends ProfileName>(program: PublishedProgram, name: Name): Profiles[Name] {
  const key = partPath(name, program.name);
  if (!profiles.has(key)) profiles.set(key, readProfile(program, name));
  return profiles.get(key) as Profiles[Name];
}
