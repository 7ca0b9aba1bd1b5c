import { BaseSequencer } from "vitest/node";

/** The files that start first. A long one that is missing here costs a little time, and nothing else. */
const SLOWEST = [
  "peers/released-notebooks",
  // These mostly wait, so they go beside the notebooks, which can use every core.
  "peers/slurm/results",
  "peers/slurm/cancelling",
  "peers/slurm/failures",
  "peers/slurm/losses",
  "peers/slurm/job-count",
  "peers/install",
  "peers/node-versions",
  "peers/programs",
  "peers/long-run",
  "peers/debian",
  "peers/loops",
  "peers/jupyter-kernel",
  "peers/jupyter-reruns",

  "release/stored-formats",
  "experiments/sweep",
  "timing/agreement",
  "experiments/revisions",
  "samplers/hostile",
  "experiments/stretch-sweep",
  "release/surface",
  "notebook/failures",
  "notebook/run",
  "notebook/kernel/cells",
  "notebook/latest",
  "timing/live-points",
  "cli/sweep",
  "cli/simulation",
  "experiments/cut-short",
  "notebook/verify",
  "notebook/resume",
];

function rankOf({ moduleId }) {
  const place = SLOWEST.findIndex((name) => moduleId.endsWith(`/test/${name}.test.ts`));
  return place < 0 ? SLOWEST.length : place;
}

/** So that no core is left alone with a long file at the end. Vitest knows the times only after a first run. */
export class SlowestFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).sort((a, b) => rankOf(a) - rankOf(b));
  }
}
