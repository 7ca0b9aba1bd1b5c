import { recordAll, sample, sampleLive, workload } from "phaselab";
import { ar, pgss, simpoint, smarts } from "phaselab/samplers";
import { max, mean } from "simple-statistics";

const SAMPLERS = {
  "smarts, one run": smarts({ maxRuns: 1 }),
  "smarts, one run, warmUp 0": smarts({ maxRuns: 1, warmUp: 0 }),
  ar: ar(),
  pgss: pgss(),
  simpoint: simpoint(),
  "simpoint, warming 3 million": simpoint({ warming: 3e6 }),
  "simpoint, warming 0": simpoint({ warming: 0 }),
};

/** How far a live estimate is from the same sampler's on a recording, where warming is perfect. */
export default async function measure() {
  const runs = await recordAll(
    ["compiler", "netflow", "objectdb", "multigrid", "fft"].map((name) => workload(name)),
    ["ar-2"],
  );
  const rows = [];
  for (const [name, sampler] of Object.entries(SAMPLERS)) {
    const errors = [];
    for (const run of runs) {
      const live = await sampleLive(run.program, run.machine, sampler);
      errors.push(100 * Math.abs(live.cpi / sample(run, sampler).cpi - 1));
    }
    rows.push({ name, mean: mean(errors), worst: max(errors), unit: "% of CPI" });
  }
  return rows;
}
