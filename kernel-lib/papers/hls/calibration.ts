import { mean } from "simple-statistics";
import { InputError } from "../../base/input-error.js";
import { type PoolOptions, splitOptions } from "../../executors/options.js";
import type { OriginalHlsOptions } from "../../hls/options.js";
import type { HlsProfile } from "../../hls/profile.js";
import type { Machine } from "../../timing/machine-type.js";
import { machine as checkedMachine } from "../../timing/machine.js";
import { withinHls } from "../../timing/mechanisms.js";
import { hlsEstimates } from "../../experiments/hls/stored.js";

/** What the original processor has to turn, as multiples of the machine's own values. */
const MULTIPLES = {
  queues: [1 / 16, 1 / 8, 1 / 4, 1 / 2, 1],
  memoryQueue: [1 / 8, 1 / 4, 1 / 2, 1],
  memoryPorts: [1 / 2, 1],
  memoryLatency: [1, 1.5, 2, 3, 4, 6, 8],
  mispredictPenalty: [1, 2, 3, 4],
};

type Knobs = Record<keyof typeof MULTIPLES, number>;

/** Original HLS's processor, as `calibrateOriginalHls` fitted it. */
export interface HlsCalibration {
  /** A machine with its knobs turned, for `originalHls`. By default, the one that was calibrated. */
  machineFor(design?: string | Machine): Machine;
  /** Each knob as a multiple of the given machine's value. */
  knobs: Knobs;
  /** The mean absolute error in IPC on the programs that it was fitted to. */
  error: number;
}

const AS_GIVEN: Knobs = { queues: 1, memoryQueue: 1, memoryPorts: 1, memoryLatency: 1, mispredictPenalty: 1 };

/**
 * Calibrates original HLS's processor against detailed simulation, as its authors did (Bell and others, Section 2):
 * turns whichever knob lowers the mean error on these programs most, until none does.
 *
 * @example
 * const { machineFor } = await calibrateOriginalHls([{ profile, ipc: run.truth.ipc }]);
 * originalHls(profile, machineFor()).ipc;
 */
export async function calibrateOriginalHls(
  programs: readonly { profile: HlsProfile; ipc: number }[],
  machine: string | Machine = "simplescalar",
  options: OriginalHlsOptions & PoolOptions = {},
): Promise<HlsCalibration> {
  if (programs.length === 0 || !programs.every(({ ipc }) => ipc > 0 && ipc < Infinity))
    throw new InputError("calibrateOriginalHls: give at least one profile, each with its detailed ipc");
  const [own, pool] = splitOptions(options);
  const given = withinHls(checkedMachine(machine));

  const bestOf = async (settings: Knobs[]): Promise<HlsCalibration> => {
    const machines = settings.map((knobs) => turned(given, knobs));
    const jobs = machines.flatMap((one) =>
      programs.map(({ profile, ipc }) => ({ model: "original" as const, profile, machine: one, options: own, ipc })),
    );
    const errors = (await hlsEstimates(jobs, pool)).map(({ ipc }, job) => Math.abs(ipc / jobs[job].ipc - 1));
    return settings
      .map((knobs, index) => ({
        machineFor: (design: string | Machine = given) => turned(checkedMachine(design), knobs),
        knobs,
        error: mean(errors.slice(index * programs.length, (index + 1) * programs.length)),
      }))
      .reduce((best, next) => (next.error < best.error ? next : best));
  };

  for (let best = await bestOf([AS_GIVEN]); ;) {
    const next = await bestOf(neighboursOf(best.knobs));
    if (next.error >= best.error) return best;
    best = next;
  }
}

const neighboursOf = (knobs: Knobs): Knobs[] =>
  Object.entries(MULTIPLES).flatMap(([knob, multiples]) => multiples.map((one) => ({ ...knobs, [knob]: one })));

function turned(base: Machine, knobs: Knobs): Machine {
  const { core, units, memory } = base;
  const size = (value: number, multiple: number): number => Math.ceil(value * multiple);
  return checkedMachine(base, {
    core: {
      rob: size(core.rob, knobs.queues),
      lsq: size(core.lsq, knobs.memoryQueue),
      mispredictPenalty: size(core.mispredictPenalty, knobs.mispredictPenalty),
    },
    units: { memoryPorts: size(units.memoryPorts, knobs.memoryPorts) },
    memory: { firstLatency: size(memory.firstLatency, knobs.memoryLatency) },
  });
}
