import { sumSimple } from "simple-statistics";
import type { Population } from "./population.js";

/** Units with similar events and code. */
export interface Stratum {
  units: Uint32Array;
  /** The mean of each of the population's features. */
  means: Float64Array;
  variances: Float64Array;
  /** How much its units' cycles are guessed to differ from any fit. */
  spread: number;
}

/** Even units with equal events differ, by about this share of their cycles. */
const UNSEEN_SPREAD = 0.1;
const UNITS_AT_A_TIME = 64;

/**
 * Keeps cutting the stratum that would need the most samples, at the mean of the feature that varies most in it. A few
 * very slow units therefore get strata of their own, and cannot be missed.
 */
export function stratify(population: Population, count: number): Stratum[] {
  const everyUnit = new Uint32Array(population.units);
  for (let unit = 0; unit < everyUnit.length; unit++) everyUnit[unit] = unit;
  const strata = [describe(population, everyUnit)];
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

/** Rearranges the stratum's units into two halves, each still in running order. */
function cut({ features }: Population, { units, means, variances }: Stratum): Uint32Array[] {
  const widest = variances.indexOf(Math.max(...variances));
  const high = new Uint32Array(units.length);
  let lows = 0;
  let highs = 0;
  for (let place = 0; place < units.length; place++) {
    const unit = units[place];
    if (features[unit * means.length + widest] <= means[widest]) units[lows++] = unit;
    else high[highs++] = unit;
  }
  units.set(high.subarray(0, highs), lows);
  // Units that all look alike are cut by time.
  const middle = lows > 0 && highs > 0 ? lows : units.length >> 1;
  return [units.subarray(0, middle), units.subarray(middle)];
}

/** The sum over these units of each feature, and of its square. */
function momentsOf({ features, prior }: Population, units: Uint32Array): Float64Array[] {
  const width = prior.length;
  const totals = new Float64Array(width);
  const squares = new Float64Array(width);
  // A few units at a time, so that their rows stay in the cache and each sum in a register.
  for (let first = 0; first < units.length; first += UNITS_AT_A_TIME) {
    const end = Math.min(first + UNITS_AT_A_TIME, units.length);
    for (let feature = 0; feature < width; feature++) {
      let total = totals[feature];
      let square = squares[feature];
      for (let place = first; place < end; place++) {
        const value = features[units[place] * width + feature];
        total += value;
        square += value * value;
      }
      totals[feature] = total;
      squares[feature] = square;
    }
  }
  return [totals, squares];
}

function describe(population: Population, units: Uint32Array): Stratum {
  const { prior } = population;
  const [totals, squares] = momentsOf(population, units);
  const means = totals.map((total) => total / units.length);
  const variances = squares.map((square, index) => Math.max(0, square / units.length - means[index] ** 2));
  return {
    units,
    means,
    variances,
    spread: Math.sqrt(
      sumSimple([...variances]) + (UNSEEN_SPREAD * sumSimple(prior.map((weight, index) => weight * means[index]))) ** 2,
    ),
  };
}
