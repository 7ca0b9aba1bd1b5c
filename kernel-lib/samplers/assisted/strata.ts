import { sumSimple } from "simple-statistics";
import { CHUNK } from "../../base/long-array.js";
import { clamp } from "../../stats/clamp.js";
import type { Population } from "./population.js";

/** Some units: for each chunk, their places in it, rising. */
type Members = Uint16Array[];

/** Units with similar events and code. */
export interface Stratum {
  members: Members;
  size: number;
  /** The mean of each of the population's features. */
  means: Float64Array;
  variances: Float64Array;
  /** How much its units' cycles are guessed to differ from any fit. */
  spread: number;
}

/** Even units with equal events differ, by about this share of their cycles. */
const UNSEEN_SPREAD = 0.1;

/**
 * Keeps cutting the stratum that would need the most samples, at the mean of the feature that varies most in it. A few
 * very slow units therefore get strata of their own, and cannot be missed. It holds two bytes for each unit.
 */
export function stratify(population: Population, count: number): Stratum[] {
  const everyUnit = Array.from({ length: Math.ceil(population.units / CHUNK) }, (_, chunk) =>
    new Uint16Array(Math.min(CHUNK, population.units - chunk * CHUNK)).map((_, place) => place),
  );
  const strata = describe(population, [everyUnit]);
  const need = ({ size, spread }: Stratum): number => (size < 2 ? 0 : size * spread);
  while (strata.length < Math.min(count, population.units)) {
    const neediest = strata.reduce((a, b) => (need(b) > need(a) ? b : a));
    strata.splice(strata.indexOf(neediest), 1, ...describe(population, cut(population, neediest)));
  }
  return strata;
}

/** The number of the unit that has this many of the stratum's before it. */
export function unitAt({ members }: Stratum, rank: number): number {
  let chunk = 0;
  for (; rank >= members[chunk].length; chunk++) rank -= members[chunk].length;
  return chunk * CHUNK + members[chunk][rank];
}

const sizeOf = (members: Members): number => sumSimple(members.map(({ length }) => length));

/** Rearranges the stratum's units into two halves, each still in running order. */
function cut(population: Population, { members, size, means, variances }: Stratum): Members[] {
  const widest = variances.indexOf(Math.max(...variances));
  const [values, high] = [new Float32Array(CHUNK), new Uint16Array(CHUNK)];
  let middles = members.map((places, chunk) => {
    if (places.length > 0) population.gatherer(chunk, places)(widest, values);
    let lows = 0;
    let highs = 0;
    for (let index = 0; index < places.length; index++) {
      if (values[index] <= means[widest]) places[lows++] = places[index];
      else high[highs++] = places[index];
    }
    places.set(high.subarray(0, highs), lows);
    return lows;
  });
  if ([0, size].includes(sumSimple(middles))) {
    // Units that all look alike are cut by time.
    let left = Math.floor(size / 2);
    middles = members.map(({ length }) => clamp((left -= length) + length, 0, length));
  }
  return [
    members.map((places, chunk) => places.subarray(0, middles[chunk])),
    members.map((places, chunk) => places.subarray(middles[chunk])),
  ];
}

/** All in one walk, so that each chunk is unpacked once. */
function describe(population: Population, groups: readonly Members[]): Stratum[] {
  const { prior } = population;
  const [totals, squares] = [0, 1].map(() => groups.map(() => new Float64Array(prior.length)));
  const values = new Float32Array(CHUNK);
  for (let chunk = 0; chunk < groups[0].length; chunk++) {
    for (const [group, { [chunk]: places }] of groups.entries()) {
      if (places.length === 0) continue;
      const gather = population.gatherer(chunk, places);
      for (let feature = 0; feature < prior.length; feature++) {
        gather(feature, values);
        addMoments(values, places.length, totals[group], squares[group], feature);
      }
    }
  }
  return groups.map((members, group) => {
    const size = sizeOf(members);
    const means = totals[group].map((total) => total / size);
    const variances = squares[group].map((square, index) => Math.max(0, square / size - means[index] ** 2));
    const guess = sumSimple(prior.map((weight, index) => weight * means[index]));
    return {
      members,
      size,
      means,
      variances,
      spread: Math.sqrt(sumSimple([...variances]) + (UNSEEN_SPREAD * guess) ** 2),
    };
  });
}

function addMoments(
  values: Float32Array,
  count: number,
  totals: Float64Array,
  squares: Float64Array,
  at: number,
): void {
  let total = totals[at];
  let square = squares[at];
  for (let index = 0; index < count; index++) {
    total += values[index];
    square += values[index] * values[index];
  }
  totals[at] = total;
  squares[at] = square;
}
