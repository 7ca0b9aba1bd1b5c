import { recordAll, sample, trials, UNIT, valuesWhere, workload } from "phaselab";
import { assisted, zScore } from "phaselab/samplers";
import { mean } from "simple-statistics";
import { savingsByPart } from "../support/assisted-parts.js";
import { HELD_OUT } from "./held-out.js";
import { atLeast } from "./target.js";

const SEEDS = 1000;
const TOLERANCE = 0.03;

/** The fewest units, in steps of a fifth, with which the mean interval of one pass meets the bound. */
function unitsInOnePass(run) {
  for (let units = 200; ; units = Math.round(1.2 * units)) {
    const margins = Array.from({ length: 20 }, (_, seed) => sample(run, assisted({ onePass: units, seed })).margin);
    if (mean(margins) <= TOLERANCE) return units;
  }
}

/** The assisted sampler on `ar-1`, with inputs that it was not developed on: its coverage, its saving, and what earns that. */
export default async function measure({ scale = "ref", programs = HELD_OUT }) {
  const rows = [];
  for (const name of programs) {
    const [run] = await recordAll([workload(name, { scale, seed: 2 })], ["ar-1"]);
    const estimates = await trials([run], [{ method: "assisted" }], SEEDS);
    const covered = mean(valuesWhere(estimates, "covered").map(Number));
    const units = mean(valuesWhere(estimates, "detailed")) / (3 * UNIT);
    const { scv, regression, strata, both } = savingsByPart(run);
    const bySmarts = (zScore(0.997) / TOLERANCE) ** 2 * scv;
    rows.push({
      program: name,
      "intervals that hold (%)": 100 * covered,
      target: atLeast(0.995, covered + 1e-9),
      units,
      "times fewer than SMARTS": bySmarts / units,
      "in one pass": bySmarts / unitsInOnePass(run),
      "at best: regression": regression,
      strata,
      both,
    });
    console.error(...Object.values(rows.at(-1)));
  }
  return rows;
}
