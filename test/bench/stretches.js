import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { machine, program, recordAll, sweep } from "phaselab";
import { max, min, sum } from "simple-statistics";
import { hostileCase } from "../support/hostile-programs.js";
import { everyStretch, stretchSweepWith } from "../support/stretch-replay.js";
import { coverageOf } from "../support/sweep-replay.js";
import { fromCold, fullRuns, quietly, timed } from "./from-cold.js";
import { HELD_OUT } from "./held-out.js";
import { HELD_OUT_CASES } from "./hostile.js";
import { withScratchFolder } from "./scratch-folder.js";
import { speedPrograms } from "./speed-programs.js";
import { atLeast } from "./target.js";

const GRID = { "core.rob": [48, 96, 192], "l2.bytes": ["256KB", "1MB"], "core.issueQueue": [32, 64] };
const HOSTILE_LENGTH = 1e8;

/** The worst of the two CPIs and the speedup, and how far all the stretches together are from a full run. */
function accuracyOn(runs, seeds) {
  const stretches = everyStretch(runs);
  const [base, other] = coverageOf(runs, seeds, (seed) => stretchSweepWith(seed, runs, stretches));
  const held = min([base.cpi, other.cpi, other.speedup]);
  const cyclesOn = (design) => sum(stretches.map(({ timed }) => timed[design].cycles));
  return {
    "intervals that hold (%)": 100 * held,
    target: atLeast(0.995, held),
    draws: other.units,
    "warm-up's error (%)": 100 * max(runs.map(({ truth }, design) => Math.abs(cyclesOn(design) / truth.cycles - 1))),
  };
}

async function realProgram(one, seeds) {
  const { runs, wall: ofFullRun } = await fromCold(() => fullRuns(one, "gem5-wide"));
  const { result, wall } = await fromCold(() => timed(() => sweep(one, "gem5-wide", GRID, quietly)));
  const speed = (result.numRows() * ofFullRun) / wall;
  return { program: one.name, ...accuracyOn(runs.slice(0, 2), seeds), "times as fast": speed };
}

/** Most of these programs never access memory, so store sets would never be cleared. */
async function hostileProgram(number, seeds, folder) {
  const { title, bytes, changes } = hostileCase(number, HOSTILE_LENGTH);
  const path = join(folder, `hostile-${number}`);
  writeFileSync(path, bytes);
  const first = machine("gem5-wide", { storeSets: null, dtlb: { perfect: false } });
  const runs = await recordAll([program(path)], [first, machine(first, changes)], quietly);
  return { program: title.replace(/, on .*/, ""), ...accuracyOn(runs, seeds), "times as fast": null };
}

/** Sweeps of `gem5-wide`, which live-points cannot follow: twelve designs against full runs, and how often they are right. */
export default function measure({ scale = "ref", programs = HELD_OUT, cases = HELD_OUT_CASES, seeds = 1000 }) {
  return withScratchFolder(async (folder) => {
    const rows = [];
    const add = (row) => {
      console.error(...Object.values(row));
      rows.push(row);
    };
    for (const one of speedPrograms(programs, scale)) add(await realProgram(one, seeds));
    for (const number of cases) add(await hostileProgram(number, seeds, folder));
    return rows;
  });
}
