// Records, profiles and samples the programs on standard input, in a process of its own so that its peak is theirs.
import { readFileSync } from "node:fs";
import { recordAll, sample, timeline } from "phaselab";
import { assisted, pgss, profileAll } from "phaselab/samplers";

const seconds = {};
async function timed(name, work) {
  const start = performance.now();
  const result = await work();
  seconds[name] = (performance.now() - start) / 1000;
  return result;
}

const runs = await timed("recording", () => recordAll(JSON.parse(readFileSync(0, "utf8")), ["ar-1"]));
await timed("profiling", () => profileAll(runs, ["takenBranches", "blocks"]));
await timed("timeline", () => runs.map((run) => timeline(run.recording)));
const estimates = {};
for (const [name, sampler] of Object.entries({ pgss: pgss({ period: 1_000_000 }), assisted: assisted() })) {
  const summary = ({ error, margin, cost }) => ({ error, margin, detailed: cost.detailed });
  estimates[name] = await timed(name, () => runs.map((run) => summary(sample(run, sampler))));
}
const instructions = runs.reduce((total, { truth }) => total + truth.instructions, 0);
console.log(JSON.stringify({ instructions, seconds, estimates, peakBytes: 1024 * process.resourceUsage().maxRSS }));
