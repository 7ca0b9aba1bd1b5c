import { workload, workloadNames } from "phaselab";
import { recordAndSample } from "./long.js";
import { withScratchFolder } from "./scratch-folder.js";

const COPIES = [4, 2, 1];

/** Peak memory of the work of `long` against the number of programs: the suite, with more and more seeds. */
export default function measure({ scale = "small", programs = workloadNames("integer", "floating-point"), keep }) {
  const suite = (copies) =>
    Array.from({ length: copies }, (_, seed) =>
      programs.map((name) => workload(name, { scale, seed: seed + 1 })),
    ).flat();
  return withScratchFolder((folder) =>
    [COPIES[0], ...COPIES].map((copies, round) => ({
      programs: copies * programs.length,
      store: round === 0 ? "cold" : "warm",
      "peak MB": recordAndSample(suite(copies), keep ?? folder).peakBytes / 1e6,
    })),
  );
}
