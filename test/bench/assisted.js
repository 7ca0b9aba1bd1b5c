import { recordAll, trials, UNIT, valuesWhere, workload } from "phaselab";
import { zScore } from "phaselab/samplers";
import { mean } from "simple-statistics";
import { inOnePass, savingsByPart } from "../support/assisted-parts.js";
import { HELD_OUT } from "./held-out.js";
import { atLeast } from "./target.js";

const SEEDS = 1000;
const TOLERANCE = 0.03;

/** The units that one pass needs for its mean interval to meet the bound, from a sample of about that size. */
function unitsInOnePass(run, guess) {
  const margins = Array.from({ length: 50 }, (_, seed) => inOnePass(run, guess, seed + 1).margin);
  return guess * (mean(margins) / TOLERANCE) ** 2;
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
      "in one pass": bySmarts / unitsInOnePass(run, Math.round(2.5 * units)),
      "at best: regression": regression,
      strata,
      both,
    });
    console.error(...Object.values(rows.at(-1)));
  }
  return rows;
}
