import { join } from "node:path";
import { PHASELAB } from "./commands.js";
import { withScratchFolder } from "./scratch-folder.js";
import { spread } from "./spread.js";
import { atMost } from "./target.js";
import { timeChild } from "./time-child.js";

const TARGET_SECONDS = 0.15;

const lz = (command, scale) => [...PHASELAB, command, "lz", "--scale", scale];
const timeWith = (cache, command) => timeChild(command, { env: { PHASELAB_CACHE: cache } });

function rowOf({ name, hasTarget }, runs) {
  const wall = spread(runs.map(({ wallSeconds }) => wallSeconds));
  return {
    command: name,
    "wall-clock: median": wall.median.toFixed(3),
    lowest: wall.lowest.toFixed(3),
    highest: wall.highest.toFixed(3),
    "processor time": spread(runs.map(({ seconds }) => seconds)).median.toFixed(3),
    target: hasTarget ? atMost(TARGET_SECONDS, wall.median) : undefined,
  };
}

/** The seconds that the shortest runs take, beside Node's own start. The commands take turns. */
export default function measure({ rounds = 15 }) {
  return withScratchFolder((folder) => {
    const kept = join(folder, "kept");
    const empty = (name, round) => join(folder, `${name} ${round}`);
    // A tiny run is too short to keep any code itself.
    for (let run = 0; run < 3; run++) timeWith(kept, lz("exec", "small"));
    const cases = [
      { name: "node -e 0", run: () => timeChild([process.execPath, "-e", "0"]) },
      {
        name: "exec lz --scale tiny",
        hasTarget: true,
        run: (round) => timeWith(empty("exec", round), lz("exec", "tiny")),
      },
      { name: "the same with kept code", hasTarget: true, run: () => timeWith(kept, lz("exec", "tiny")) },
      { name: "simulate lz --scale tiny", run: (round) => timeWith(empty("simulate", round), lz("simulate", "tiny")) },
    ];
    const byRound = Array.from({ length: rounds }, (_, round) => cases.map(({ run }) => run(round)));
    const runsOf = (index) => byRound.map((runs) => runs[index]);
    return cases.map((one, index) => rowOf(one, runsOf(index)));
  });
}
