import { sumSimple } from "simple-statistics";
import type { Population } from "./population.js";

/** Units with similar events and code. */
export interface Stratum {
  units: Uint32Array;
  /** The mean of each of the population's columns. */
  means: Float64Array;
  variances: Float64Array;
  /** How much its units' cycles are guessed to differ from any fit. */
  spread: number;
}

/** Even units with equal events differ, by about this share of their cycles. */
const UNSEEN_SPREAD = 0.1;

/**
 * Keeps cutting the stratum that would need the most samples, at the mean of the column that varies most in it. A few
 * very slow units therefore get strata of their own, and cannot be missed.
 */
export function stratify(population: Population, count: number): Stratum[] {
  const strata = [
    describe(
      population,
      new Uint32Array(population.units).map((_, unit) => unit),
    ),
  ];
  const need = ({ units, spread }: Stratum): number => (units.length < 2 ? 0 : units.length * spread);
  while (strata.length < Math.min(count, population.units)) {
    const neediest = strata.reduce((a, b) => (need(b) > need(a) ? b : a));
    strata.splice(
      strata.indexOf(neediest),
      1,
      ...cut(population, neediest).map((units) => describe(population, units)),
    );
  }
  return strata;
}

function cut({ columns }: Population, { units, means, variances }: Stratum): Uint32Array[] {
  const widest = variances.indexOf(Math.max(...variances));
  const isLow = (unit: number): boolean => columns[widest][unit] <= means[widest];
  const halves = [units.filter(isLow), units.filter((unit) => !isLow(unit))];
  // Units that all look alike are cut by time.
  return halves.every((half) => half.length > 0)
    ? halves
    : [units.subarray(0, units.length >> 1), units.subarray(units.length >> 1)];
}

function describe({ columns, prior }: Population, units: Uint32Array): Stratum {
  const [means, variances] = [new Float64Array(columns.length), new Float64Array(columns.length)];
  columns.forEach((column, index) => {
    let total = 0;
    let squares = 0;
    for (let place = 0; place < units.length; place++) {
      const value = column[units[place]];
      total += value;
      squares += value * value;
    }
    means[index] = total / units.length;
    variances[index] = Math.max(0, squares / units.length - means[index] ** 2);
  });
  return {
    units,
    means,
    variances,
    spread: Math.sqrt(
      sumSimple([...variances]) + (UNSEEN_SPREAD * sumSimple(prior.map((weight, index) => weight * means[index]))) ** 2,
    ),
  };
}
