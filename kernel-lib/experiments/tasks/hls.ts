// The long computations behind ../hls/stored.ts.
import { sha256 } from "../../base/hash.js";
import { InputError } from "../../base/input-error.js";
import type { Report } from "../../executors/job.js";
import { CodeProfiler } from "../../hls/code-profiler.js";
import { fromColumns, type ProfileColumns } from "../../hls/columns.js";
import type { HlsCodeStatistics, HlsProfile } from "../../hls/profile.js";
import { Profiler } from "../../hls/profiler.js";
import { type HlsEstimate, type HlsJob, improvedHls, originalHls } from "../../hls/simulate.js";
import { type Records, wholeBlocks } from "../../hls/whole-blocks.js";
import type { Counters } from "../../model/counters.js";
import type { LeadIn } from "../../model/events.js";
import { totals } from "../../model/reader-of.js";
import type { Snapshot } from "../../programs/fingerprint.js";
import { startChecked } from "../../programs/start-checked.js";
import { withProcess } from "../../programs/start.js";
import { packingInMemory } from "../../store/packing.js";
import { decodeValue, encodeValue } from "../../store/value-format.js";
import type { Machine } from "../../timing/machine-type.js";
import { machineFingerprint } from "../../timing/machine.js";
import { Recorder } from "../../timing/recorder.js";
import type { Task } from "./task.js";

/** The first `instructions` of a program. */
export interface Window {
  snapshot: Snapshot;
  instructions: number;
}

/** `seconds` is the one thing in the store that a second computation would not repeat exactly. */
export type Timed<Result> = Result & { seconds: number };

/** By the clock, or by the whole process's processor time if that is less, as it is when others keep the cores busy. */
function timed<Result>(compute: () => Result): Timed<Result> {
  const start = performance.now();
  const usedBefore = process.cpuUsage();
  const result = compute();
  const { user, system } = process.cpuUsage(usedBefore);
  return { ...result, seconds: Math.min((performance.now() - start) / 1e3, (user + system) / 1e6) };
}

/** A profile of part of a program takes that share of every period of this many instructions. */
const PERIOD = 200_000;

function profiled<Result>(
  { snapshot, instructions, coverage = 1 }: Window & { coverage?: number },
  profiler: { consume(records: Records): void; leadIn?: LeadIn; finish(): Result },
  report: Report,
): Result {
  return withProcess(startChecked(snapshot), (process) => {
    for (let start = 0; start < instructions; start += PERIOD) {
      process.skip(start - process.instructions);
      const length = Math.min(Math.ceil(coverage * PERIOD), instructions - start);
      for (const records of wholeBlocks(process, length, profiler.leadIn?.bind(profiler))) profiler.consume(records);
      report(process.instructions);
    }
    return profiler.finish();
  });
}

export const hlsCodeTask: Task<Window & { autoIncrement: boolean; coverage: number }, HlsCodeStatistics> = {
  name: "hlsCode",
  identity: ({ snapshot, instructions, autoIncrement, coverage }) => [
    snapshot.fingerprint,
    instructions,
    autoIncrement,
    coverage,
  ],
  compute: (input, { report }) => profiled(input, new CodeProfiler(input.autoIncrement), report),
};

export const hlsProfileTask: Task<
  Window & { machine: Machine; streamExecutions: number; ownRungs?: boolean },
  Timed<{ profile: HlsProfile }>
> = {
  name: "hlsProfile",
  identity: ({ snapshot, instructions, machine, streamExecutions, ownRungs }) => [
    snapshot.fingerprint,
    instructions,
    machineFingerprint(machine),
    streamExecutions,
    ...(ownRungs ? ["ownRungs"] : []),
  ],
  compute: (input, { report }) =>
    timed(() => ({
      profile: profiled(input, new Profiler(input.machine, input.streamExecutions, input.ownRungs), report),
    })),
};

export const detailedWindowTask: Task<Window & { machine: Machine }, Timed<{ counters: Counters }>> = {
  name: "detailedWindow",
  identity: ({ snapshot, instructions, machine }) => [snapshot.fingerprint, instructions, machineFingerprint(machine)],
  compute: ({ snapshot, instructions, machine }, { report }) =>
    timed(() =>
      withProcess(startChecked(snapshot), (process) => {
        const recorder = new Recorder(machine, packingInMemory());
        while (process.instructions < instructions) {
          const batch = process.read(instructions - process.instructions, (before) => recorder.leadIn(before));
          if (batch === null) break;
          recorder.consume(batch);
          report(process.instructions);
        }
        return { counters: totals(recorder.finish()) };
      }),
    ),
};

export const hashOfProfile = (profile: HlsProfile): string => sha256(encodeValue(profile));

/** The hash comes with the input, since hundreds of jobs share a profile. */
type EstimateInput = Omit<HlsJob, "profile"> & {
  machine: Machine;
  /** Encoded, since a thread takes seconds to receive a large program's as objects. Older Slurm jobs have those. */
  profile: Uint8Array | HlsProfile;
  profileHash: string;
};

/** A worker's jobs come program by program, so the last profile is nearly always the next. */
let latest: { hash: string; profile: HlsProfile } | undefined;

function profileIn({ profile, profileHash: hash }: EstimateInput): HlsProfile {
  if (latest?.hash === hash) return latest.profile;
  const bytes =
    profile instanceof Uint8Array
      ? Buffer.from(profile.buffer, profile.byteOffset, profile.length)
      : encodeValue(profile);
  if (sha256(bytes) !== hash) throw new InputError("hlsEstimates: a profile was changed while its job waited");
  const value = decodeValue(bytes).value as HlsProfile | ProfileColumns;
  latest = { hash, profile: "columns" in value ? fromColumns(value) : value };
  return latest.profile;
}

export const hlsEstimateTask: Task<EstimateInput, Timed<HlsEstimate>> = {
  name: "hlsEstimate",
  perSlurmTask: 50,
  identity: ({ model, profileHash, machine, options }) => [model, profileHash, machineFingerprint(machine), options],
  compute(input) {
    const profile = profileIn(input);
    return timed(() => (input.model === "original" ? originalHls : improvedHls)(profile, input.machine, input.options));
  },
};
