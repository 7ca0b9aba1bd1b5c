import { machine as checkedMachine } from "../timing/machine.js";
import type { Machine } from "../timing/machine-type.js";
import { type Counters, type Rates, rates } from "../model/counters.js";
import { type Recording, totals } from "../model/recording.js";
import { machineFingerprint } from "../programs/fingerprint.js";
import type { PoolOptions } from "../executors/pool/pool.js";
import type { Program } from "../programs/program.js";
import { storedResults } from "./stored-results.js";
import { survey } from "./survey.js";

/** A program simulated in detail on a machine, from its first instruction to its last. */
export interface Run {
  readonly program: Program;
  readonly machine: Machine;
  readonly recording: Recording;
  /** The whole run's counters and rates, which a sampler tries to estimate. */
  readonly truth: Counters & Rates;
  readonly exitCode: number;
  /** A hash of the program and all its inputs. */
  readonly fingerprint: string;
}

/**
 * Every program on every machine, ordered by program. Runs that are not in the store are simulated on all cores.
 *
 * @example await recordAll([workload("lz"), workload("fft")], ["ar-1", machine("ar-1", { core: { rob: 64 } })])
 */
export async function recordAll(
  programs: readonly Program[],
  machines: readonly (string | Machine)[] = ["simplescalar"],
  options: PoolOptions = {},
): Promise<Run[]> {
  const checked = machines.map((machine) => checkedMachine(machine));
  const pairs = (await survey(programs, options)).flatMap((surveyed) =>
    checked.map((machine) => ({ ...surveyed, machine })),
  );
  const requests = pairs.map(({ program, machine, fingerprint, outcome }) => ({
    input: { program, machine },
    identity: [fingerprint, machineFingerprint(machine)],
    instructions: outcome.instructions,
  }));
  const recordings = await storedResults("recording", "Simulating in detail", requests, options);
  return pairs.map(({ program, machine, outcome, fingerprint }, index) => {
    const counters = totals(recordings[index]);
    return {
      program,
      machine,
      recording: recordings[index],
      truth: { ...counters, ...rates(counters) },
      exitCode: outcome.exitCode,
      fingerprint,
    };
  });
}

/** One program on one machine. */
export async function record(
  program: Program,
  machine: string | Machine = "simplescalar",
  options: PoolOptions = {},
): Promise<Run> {
  const [run] = await recordAll([program], [machine], options);
  return run;
}
