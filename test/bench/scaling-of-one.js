// Records workloads, and gathers a profile if one is named. It has a process to itself, for its peak memory's sake.
import { recordAll, workload } from "phaselab";
import { profileAll } from "phaselab/samplers";
import { sum } from "simple-statistics";

const { programs, scale, workers, profile } = JSON.parse(process.argv[2]);
const options = { workers, onProgress: () => {} };
const workloads = programs.map((name) => workload(name, { scale }));
const loadedBytes = process.memoryUsage.rss();
let start = process.cpuUsage();
const runs = await recordAll(workloads, ["simplescalar"], options);
if (profile !== undefined) {
  start = process.cpuUsage();
  await profileAll(runs, [profile], options);
}
const { user, system } = process.cpuUsage(start);
console.log(
  JSON.stringify({
    instructions: sum(runs.map(({ recording }) => recording.instructions)),
    // Loading the library is left out: a large fixed cost would hide growth that is faster than linear.
    workSeconds: (user + system) / 1e6,
    peakBytes: 1024 * process.resourceUsage().maxRSS - loadedBytes,
  }),
);
