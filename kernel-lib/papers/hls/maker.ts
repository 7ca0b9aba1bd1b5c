// What the notebook needs of a program, for its file in data/recordings/hls/.
import type { PoolOptions } from "../../executors/options.js";
import { toColumns } from "../../hls/columns.js";
import { NO_RUNGS } from "../../hls/options.js";
import { improvedHls } from "../../hls/simulate.js";
import { thinned } from "../../hls/thin.js";
import { type Counters, zeroCounters } from "../../model/counters.js";
import type { Program } from "../../programs/program.js";
import { workloadNames } from "../../programs/workloads.js";
import { encodeValue } from "../../store/value-format.js";
import type { Machine } from "../../timing/machine-type.js";
import { machine, machineFingerprint } from "../../timing/machine.js";
import { readPart } from "../../experiments/published/folder.js";
import { survey } from "../../experiments/survey.js";
import { HLS_PART, type HlsPart } from "../../experiments/hls/published.js";
import { hlsCodeStatistics, hlsProfiles, simulateWindows } from "../../experiments/hls/stored.js";
import { windowLength } from "../../experiments/hls/windows.js";

// The notebook's settings for the published programs.
const WHOLE = { window: 1, windowLimit: Infinity };
const START = { window: 0.2, windowLimit: 1e9 };
const SWEPT = { ...START, window: 0.01 };
const SWEPT_PROGRAMS = ["debian/gcc", "debian/perl", "debian/soplex", "debian/tachyon"];
const THIN = 10_000;
const STREAM_EXECUTIONS = 100;
const FAULTS = { autoIncrement: true, coverage: 0.1 };

/** The ends of the ladder, and the readings of the headline. */
const HEADLINES = {
  baseline: NO_RUNGS,
  "every rung": {},
  "every rung, rare look-alikes left out": { mergeCutOff: 0.01 },
  "every rung, nothing merged": { mergeDependencies: false },
};

export interface Need {
  extent: typeof WHOLE;
  machines: Machine[];
}

function designsOf(base: Machine): Machine[] {
  return [2, 4, 8].flatMap((width) =>
    [16, 32, 64].map((rob) => {
      const stages = { fetchWidth: width, dispatchWidth: width, issueWidth: width, commitWidth: width };
      const core = { ...stages, fetchQueue: width, rob, lsq: rob / 2 };
      return machine(base, { core, units: { intAlu: width, fpAlu: width } });
    }),
  );
}

function needsOf(name: string, isPair: boolean): Need[] {
  const bases = [true, false].map((freeWriteBacks) => machine("simplescalar", { memory: { freeWriteBacks } }));
  if (isPair) return [{ extent: WHOLE, machines: bases }];
  const perfectTlbs = bases.map((base) => machine(base, { itlb: { perfect: true }, dtlb: { perfect: true } }));
  const isInteger = workloadNames("integer", "debian-integer").includes(name);
  return [
    { extent: START, machines: isInteger ? [...bases, ...perfectTlbs] : bases },
    ...(SWEPT_PROGRAMS.includes(name) ? [{ extent: SWEPT, machines: bases.flatMap(designsOf) }] : []),
  ];
}

/** Simulates what the store lacks of a program, and gives its file's contents. */
export async function hlsParts(program: Program, pool: PoolOptions): Promise<Map<string, unknown>> {
  const [{ instructions: length }] = await survey([program], pool);
  const isPair = workloadNames("stream-pair").includes(program.name);
  const part: HlsPart = { truths: [], profiles: [], codes: [] };
  for (const { extent, machines } of needsOf(program.name, isPair)) {
    const instructions = windowLength(length, extent);
    const options = { ...extent, ...pool };
    for (const { machine: one, truth, seconds } of await simulateWindows([program], machines, options))
      part.truths.push({ instructions, machine: machineFingerprint(one), counters: countersIn(truth), seconds });

    const [{ profile, bytes, seconds }] = await hlsProfiles([program], machine(), { ...options, ownRungs: true });
    const headlines = extent === START ? Object.entries(HEADLINES) : [];
    part.profiles.push({
      instructions,
      machine: machineFingerprint(machine()),
      streamExecutions: STREAM_EXECUTIONS,
      thin: THIN,
      columns: toColumns(thinned(profile, THIN)),
      bytes,
      unthinned: headlines.map(([variant, own]) => ({
        variant,
        options: own,
        ipc: improvedHls(profile, machine(), own).ipc,
      })),
      seconds,
    });
  }
  for (const extent of isPair ? [] : [WHOLE, START]) {
    const [code] = await hlsCodeStatistics([program], { ...extent, ...FAULTS, ...pool });
    part.codes.push({ instructions: windowLength(length, extent), ...FAULTS, code });
  }
  return new Map([[HLS_PART, asFirstTimed(part, program.name)]]);
}

const countersIn = (truth: Counters): Counters =>
  Object.fromEntries(Object.entries(truth).filter(([name]) => name in zeroCounters())) as Counters;

/** No run repeats another's seconds, so a file that differs in nothing else counts as reproduced. */
function asFirstTimed(part: HlsPart, program: string): HlsPart {
  const untimed = ({ truths, profiles, codes }: HlsPart): Buffer =>
    encodeValue([[...truths, ...profiles].map((timed) => ({ ...timed, seconds: 0 })), codes]);
  const published = readPart<HlsPart>(HLS_PART, program);
  return published && untimed(published).equals(untimed(part)) ? published : part;
}
