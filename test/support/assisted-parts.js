// What each part of the assisted sampler is worth, from the variance of all a run's units. A saving is how many times
// fewer units than a random sample reach the same bound, with no minimum and no allowance.
import { leastSquares, profileOf } from "phaselab/samplers";
import { mean, sum, variance } from "simple-statistics";
import { EVENT_NAMES } from "../../dist/model/counters.js";
import { Population } from "../../dist/samplers/assisted/population.js";
import { stratify, unitAt } from "../../dist/samplers/assisted/strata.js";

const FROM_EACH_STRATUM = 1500;

/** Evenly spaced units of each stratum, each with the share of the run that it stands for. */
function strataOf(run) {
  const { events, cycles } = run.recording;
  const population = new Population({ events, blocks: profileOf(run, "blocks") });
  return stratify(population, 28).map((stratum) => {
    const count = Math.min(stratum.size, FROM_EACH_STRATUM);
    const units = Array.from({ length: count }, (_, at) => unitAt(stratum, Math.floor((at * stratum.size) / count)));
    const share = stratum.size / population.units / count;
    return units.map((unit) => ({ share, cycles: cycles[unit], ...population.describe(unit) }));
  });
}

/** Fitted on a sample in which each unit has this chance. */
function errorsOfFit(units, featuresOf, chanceOf) {
  const total = sum(units.map(chanceOf));
  let reached = 0;
  const sample = units.flatMap((unit) => {
    const before = Math.floor(reached);
    reached += (20_000 * chanceOf(unit)) / total;
    return Array(Math.floor(reached) - before).fill(unit);
  });
  const { intercept, slopes } = leastSquares(
    sample.map(featuresOf),
    sample.map(({ cycles }) => cycles),
  );
  return (unit) => unit.cycles - intercept - sum(featuresOf(unit).map((value, at) => value * slopes[at]));
}

function varianceOverAll(strata, valueOf) {
  const average = (of) => sum(strata.map((units) => units.length * units[0].share * mean(units.map(of))));
  return average((unit) => valueOf(unit) ** 2) - average(valueOf) ** 2;
}

/** With Neyman's allocation. */
const varianceByStrata = (strata, valueOf) =>
  sum(strata.map((units) => units.length * units[0].share * Math.sqrt(variance(units.map(valueOf))))) ** 2;

export function savingsByPart(run) {
  const strata = strataOf(run);
  const units = strata.flat();
  const cyclesOf = ({ cycles }) => cycles;
  const evenly = ({ share }) => share;
  // One pass knows the totals of the events by its end, and needs no vectors for that.
  const ofEvents = errorsOfFit(units, ({ features }) => features.slice(1, 1 + EVENT_NAMES.length), evenly);
  const ofAll = errorsOfFit(units, ({ features }) => features.slice(1), evenly);
  const atRandom = varianceOverAll(strata, cyclesOf);
  return {
    scv: atRandom / sum(units.map(({ share, cycles }) => share * cycles)) ** 2,
    regression: atRandom / varianceOverAll(strata, ofEvents),
    strata: atRandom / varianceByStrata(strata, cyclesOf),
    both: atRandom / varianceByStrata(strata, ofAll),
  };
}
