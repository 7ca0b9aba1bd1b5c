import { sum } from "simple-statistics";
import type { Program } from "../../programs/program.js";
import type { Machine } from "../../timing/machine-type.js";
import { machine } from "../../timing/machine.js";
import { hlsEstimates, simulateWindows } from "../../experiments/hls/stored.js";
import { hlsErrors, hlsSubjects, type HlsVariant, type SubjectOptions } from "./subjects.js";

export interface HlsSpeedups {
  /** A design's speedup over the base machine, by detailed simulation and by one variant. `width` is its issue width. */
  speedups: { program: string; method: string; width: number; detailed: number; predicted: number }[];
  /** What each method took when it was first computed, summed over the workers. */
  times: { method: string; part: "all the designs" | "profiling, once"; seconds: number }[];
}

/**
 * Sets HLS's speedups beside those of detailed simulation. One profile serves every design, so they must all have the
 * caches and the predictor of the base `machine`, by default `simplescalar`.
 *
 * @example
 * const designs = [16, 64].map((rob) => machine("simplescalar", { core: { rob } }));
 * await hlsSpeedups([workload("lz")], designs, (design) => ({ improved: { model: "improved", machine: design } }));
 */
export async function hlsSpeedups(
  programs: readonly Program[],
  designs: readonly Machine[],
  variantsOn: (design: Machine) => Readonly<Record<string, HlsVariant>>,
  options: SubjectOptions = {},
): Promise<HlsSpeedups> {
  const { machine: given, thin, ...window } = options;
  const onBase = variantsOn(machine(given));
  const subjects = await hlsSubjects(programs, { ...window, machine: given, thin });
  const truths = await simulateWindows(programs, designs, window);
  const methods = Object.keys(onBase);
  const bases = await hlsErrors(subjects, onBase);
  const jobs = truths.flatMap(({ machine: design, truth }, at) => {
    const row = Math.floor(at / designs.length);
    const { program, profile, truth: base } = subjects[row];
    const place = { program, width: design.core.issueWidth, detailed: truth.ipc / base.ipc };
    return Object.entries(variantsOn(design)).map(([method, variant], column) => ({
      ...variant,
      profile,
      method,
      place,
      baseIpc: bases[row * methods.length + column].ipc,
    }));
  });
  const estimates = await hlsEstimates(jobs);
  const secondsOf = (timed: { seconds: number }[]): number => sum(timed.map(({ seconds }) => seconds));
  return {
    speedups: estimates.map(({ place, method, ipc, baseIpc }) => ({ ...place, method, predicted: ipc / baseIpc })),
    times: [
      { method: "detailed", part: "all the designs", seconds: secondsOf(truths) },
      ...methods.flatMap((method): HlsSpeedups["times"] => [
        { method, part: "all the designs", seconds: secondsOf(estimates.filter((job) => job.method === method)) },
        { method, part: "profiling, once", seconds: secondsOf(subjects) },
      ]),
    ],
  };
}
