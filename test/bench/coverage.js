import { machine, recordAll, sweep, timeline, trials } from "phaselab";
import { zScore } from "phaselab/samplers";
import { max, mean, min } from "simple-statistics";
import { coverageOn, passOver, sweepWith } from "../support/sweep-replay.js";
import { HELD_OUT } from "./held-out.js";
import { speedPrograms } from "./speed-programs.js";
import { atLeast } from "./target.js";

const SEEDS = 1000;
const ofGrid = ([rob, l1, l2]) =>
  machine("ar-1", { core: { rob }, l1d: { bytes: 1024 * l1 }, l2: { bytes: 1024 * l2 } });

/** The designs that are set against ar-1. */
export const DESIGN_SETS = {
  // Two quite other machines, a smaller hierarchy, and a change that few units feel.
  mixed: [
    machine("ar-2"),
    machine("pgss"),
    machine("ar-1", { l1d: { bytes: 8192 }, l2: { bytes: 65536 } }),
    machine("ar-1", { latencies: { intDivide: 40, fpDivide: 24 } }),
  ],
  // Those that the design-space notebook checks, so that its full runs serve here too.
  grid: [
    [16, 16, 128],
    [16, 64, 512],
    [32, 32, 2048],
    [64, 32, 128],
    [128, 16, 512],
    [128, 64, 2048],
  ].map(ofGrid),
  "ar-2": [machine("ar-2")],
  modern: [machine("modern")],
};

/** How often the 99.7% intervals of `sweep` and of the assisted sampler hold the truth, at the worst design. */
export default async function measure({ scale = "ref", programs = HELD_OUT, designs = "mixed" }) {
  const machines = [machine("ar-1"), ...DESIGN_SETS[designs]];
  const rows = [];
  for (const program of speedPrograms(programs, scale)) {
    console.error(program.name);
    const runs = await recordAll([program], machines);
    const pass = passOver(runs);
    const [base, ...others] = coverageOn(pass, SEEDS);
    const [cpi, speedup] = [min([base, ...others].map((row) => row.cpi)), min(others.map((row) => row.speedup))];
    // The same units both ways, so they differ by the warm-up's error alone.
    const [live, replayed] = [await sweep(program, machines[0], machines), sweepWith(1, pass)];
    const assisted = await trials(runs.slice(0, 2), [{ method: "assisted" }], SEEDS);
    const shareOn = ({ name }) =>
      mean(assisted.filter((row) => row.machine === name).map((row) => Number(row.covered)));
    const ofAssisted = min(machines.slice(0, 2).map(shareOn));
    const atRandom = (zScore(0.997) / base.cpiMargin) ** 2 * timeline(runs[0].recording, 1)[0].scv;
    rows.push({
      program: program.name,
      units: base.units,
      "times fewer than at random": atRandom / base.units,
      "CPI (%)": 100 * cpi,
      "speedup (%)": 100 * speedup,
      "assisted (%)": 100 * ofAssisted,
      target: atLeast(0.995, Math.min(cpi, speedup, ofAssisted) + 1e-9),
      "CPI ± (%)": 100 * max([base, ...others].map((row) => row.cpiMargin)),
      "speedup ± (%)": 100 * max(others.map((row) => row.speedupMargin)),
      "warm-up's error (%)":
        100 * max(live.array("cpi").map((one, design) => Math.abs(one / replayed[design].cpi - 1))),
    });
  }
  return rows;
}
