import { BaseSequencer } from "vitest/node";

/** The files that take longest, in that order. One that is missing here costs a little time, and nothing else. */
const SLOWEST = [
  "peers/released-notebooks",
  "peers/long-run",
  "peers/programs",
  "peers/install",
  "peers/node-versions",
  "release/stored-formats",
  "experiments/sweep",
  "timing/agreement",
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
