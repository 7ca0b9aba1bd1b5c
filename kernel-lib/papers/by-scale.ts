import { mean } from "simple-statistics";
import { requireValue, aChoiceOf } from "../base/schemas.js";
import type { ProfileName } from "../model/profiles.js";
import { programsNamed } from "../programs/program-named.js";
import type { Program } from "../programs/program.js";
import type { Scale } from "../programs/workloads.js";
import type { Machine } from "../timing/machine-type.js";
import { profileAll } from "../experiments/profiles.js";
import type { ChosenPrograms } from "./recordings/programs.js";
import { recordAll, type Run } from "../experiments/record.js";

const RISING: readonly Scale[] = ["tiny", "small", "ref"];

/** Some programs at one length. */
export interface RunsAtLength {
  runs: Run[];
  /** Their mean instructions, times the laps. */
  length: number;
  /** Above 1, the runs are to be repeated, as `sampleRepeated` does. */
  laps: number;
}

export interface LengthOptions {
  /** The longest scale. */
  scale: Scale;
  /** Adds the longest runs again for each of these numbers of laps. */
  repeats?: readonly number[];
  /** Gathers these profiles too. */
  profiles?: readonly ProfileName[];
}

/**
 * The scales from the shortest up to this one.
 *
 * @example scalesUpTo("small") // ["tiny", "small"]
 */
export function scalesUpTo(scale: Scale): Scale[] {
  requireValue("scalesUpTo: scale", scale, aChoiceOf(RISING));
  return RISING.slice(0, RISING.indexOf(scale) + 1);
}

function programsByScale(programs: readonly string[] | ChosenPrograms, longest: Scale): Program[][] {
  if ("isPlanned" in programs && programs.isPlanned) return [programs.programs];
  const names = "names" in programs ? programs.names : programs;
  return scalesUpTo(longest).map((scale) => programsNamed(names, { scale }));
}

/**
 * Records the same programs at each scale, from the shortest up, for a chart of a figure against their length. A
 * paper's published programs, as `choosePrograms` gives them, have one scale only.
 *
 * @example await recordByLength(["lz", "fft"], "pgss", { scale: "small", repeats: [10] }) // tiny, small, and 10 × small
 */
export async function recordByLength(
  programs: readonly string[] | ChosenPrograms,
  machine: string | Machine,
  { scale, repeats = [], profiles = [] }: LengthOptions,
): Promise<RunsAtLength[]> {
  const byScale: RunsAtLength[] = [];
  for (const ofScale of programsByScale(programs, scale)) {
    const runs = await recordAll(ofScale, [machine]);
    if (profiles.length > 0) await profileAll(runs, profiles);
    byScale.push({ runs, length: mean(runs.map(({ truth }) => truth.instructions)), laps: 1 });
  }
  const { runs, length } = byScale[byScale.length - 1];
  return [...byScale, ...repeats.map((laps) => ({ runs, length: laps * length, laps }))];
}
