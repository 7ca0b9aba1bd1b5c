// Reading a program's file in data/recordings/hls/.
import { InputError } from "../../base/input-error.js";
import type { ProfileColumns } from "../../hls/columns.js";
import { frozenProfile } from "../../hls/frozen.js";
import type { ImprovedHlsOptions } from "../../hls/options.js";
import type { HlsCodeStatistics, HlsProfile } from "../../hls/profile.js";
import type { Counters } from "../../model/counters.js";
import { notKept } from "../../programs/published.js";
import type { Machine } from "../../timing/machine-type.js";
import { machineFingerprint } from "../../timing/machine.js";
import { noteMachineIn, noteProgram } from "../provenance.js";
import { partPath, readPart } from "../published/folder.js";
import { type PublishedProgram, requireCheckedTiming } from "../published/recordings.js";
import type { Timed } from "../tasks/hls.js";

/** What the improved model gave, with these options, before the profile was thinned. */
export interface UnthinnedEstimate {
  variant: string;
  options: ImprovedHlsOptions;
  ipc: number;
}

export interface ProfileRequest {
  instructions: number;
  machine: Machine;
  streamExecutions: number;
  ownRungs: boolean;
  thin: number;
}

/** `instructions` is the length of a window, and `machine` a fingerprint. */
export interface HlsPart {
  truths: Timed<{ instructions: number; machine: string; counters: Counters }>[];
  /** Each has what our own rungs need. */
  profiles: Timed<{
    instructions: number;
    machine: string;
    streamExecutions: number;
    thin: number;
    columns: ProfileColumns;
    bytes: number;
    unthinned: UnthinnedEstimate[];
  }>[];
  codes: { instructions: number; autoIncrement: boolean; coverage: number; code: HlsCodeStatistics }[];
}

export const HLS_PART = "hls";

function partOf(program: PublishedProgram): HlsPart {
  const part = readPart<HlsPart>(HLS_PART, program.name);
  if (!part)
    throw new InputError(`${partPath(HLS_PART, program.name)}: is missing; \`phaselab results record hls\` makes it`);
  noteProgram({ program, fingerprint: program.published.fingerprint });
  return part;
}

const inFull = (count: number): string => count.toLocaleString("en-US");
const ofWindow = (instructions: number): string => `its first ${inFull(instructions)} instructions`;

export function publishedTruth(
  program: PublishedProgram,
  instructions: number,
  machine: Machine,
): Timed<{ counters: Counters }> {
  requireCheckedTiming(program);
  const fingerprint = machineFingerprint(machine);
  const kept = partOf(program).truths.find((one) => one.instructions === instructions && one.machine === fingerprint);
  if (!kept) throw notKept(program, `a detailed run of ${ofWindow(instructions)} on ${machine.name}`, instructions);
  noteMachineIn({ machine });
  return kept;
}

export function publishedProfile(
  program: PublishedProgram,
  { instructions, machine, streamExecutions, ownRungs, thin }: ProfileRequest,
): Timed<{ profile: HlsProfile; bytes: number; unthinned: UnthinnedEstimate[] }> {
  requireCheckedTiming(program);
  const fingerprint = machineFingerprint(machine);
  const lacking = (what: string): InputError => notKept(program, what, instructions);
  const kept = partOf(program).profiles.find((one) => one.instructions === instructions && one.machine === fingerprint);
  if (!kept) throw lacking(`an HLS profile of ${ofWindow(instructions)} on ${machine.name}`);
  if (streamExecutions !== kept.streamExecutions)
    throw lacking(`streams of ${streamExecutions} executions; it has them of ${kept.streamExecutions}`);
  if (thin !== kept.thin || !ownRungs)
    throw lacking(`any HLS profile but one with the options { thin: ${kept.thin}, ownRungs: true }`);
  noteMachineIn({ machine });
  const { columns, bytes, seconds, unthinned } = kept;
  return { profile: frozenProfile(columns), bytes, seconds, unthinned: structuredClone(unthinned) };
}

export function publishedCode(
  program: PublishedProgram,
  { instructions, autoIncrement, coverage }: Omit<HlsPart["codes"][number], "code">,
): HlsCodeStatistics {
  const kept = partOf(program).codes.find(
    (one) => one.instructions === instructions && one.autoIncrement === autoIncrement && one.coverage === coverage,
  );
  if (kept) return structuredClone(kept.code);
  const options = `{ autoIncrement: ${autoIncrement}, coverage: ${coverage} }`;
  throw notKept(
    program,
    `statistics of the code in ${ofWindow(instructions)} with ${options}`,
    instructions * coverage,
  );
}
