import { sumSimple } from "simple-statistics";
import { CHUNK } from "../../base/long-array.js";
import { clamp } from "../../stats/clamp.js";
import type { Moments, Population } from "./population.js";

/** Some units: for each chunk, their places in it, rising. */
type Members = Uint16Array[];

/** Units with similar events and code. */
export interface Stratum {
  members: Members;
  size: number;
  /** Of its events alone. */
  events: Moments;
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
  const everyPlace = new Uint16Array(CHUNK).map((_, place) => place);
  const everyUnit = Array.from({ length: Math.ceil(population.units / CHUNK) }, (_, chunk) =>
    everyPlace.slice(0, population.units - chunk * CHUNK),
  );
  const strata = [describe(population, everyUnit, eventsOf(population, everyUnit))];
  const need = ({ size, spread }: Stratum): number => (size < 2 ? 0 : size * spread);
  while (strata.length < Math.min(count, population.units)) {
    const neediest = strata.reduce((a, b) => (need(b) > need(a) ? b : a));
    strata.splice(strata.indexOf(neediest), 1, ...halves(population, neediest));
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
  const limit = means[widest];
  const [values, high] = [new Float32Array(CHUNK), new Uint16Array(CHUNK)];
  let middles = members.map((places, chunk) => {
    if (places.length > 0) population.gather(widest, chunk, places, values);
    let lows = 0;
    let highs = 0;
    for (let index = 0; index < places.length; index++) {
      // Written to both, since a branch here would be mispredicted half the time.
      const isLow = +(values[index] <= limit);
      high[highs] = places[lows] = places[index];
      lows += isLow;
      highs += 1 - isLow;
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

/** Only the smaller half's events are read. Most cuts take a few units off a large stratum. */
function halves(population: Population, whole: Stratum): Stratum[] {
  const both = cut(population, whole);
  const smaller = both[sizeOf(both[0]) <= sizeOf(both[1]) ? 0 : 1];
  const ofSmaller = eventsOf(population, smaller);
  const less = (sums: keyof Moments): Float64Array => whole.events[sums].map((sum, at) => sum - ofSmaller[sums][at]);
  const ofLarger = { totals: less("totals"), squares: less("squares") };
  return both.map((members) => describe(population, members, members === smaller ? ofSmaller : ofLarger));
}

function eventsOf(population: Population, members: Members): Moments {
  const { length } = population.prior;
  const moments = { totals: new Float64Array(length), squares: new Float64Array(length) };
  members.forEach((places, chunk) => places.length > 0 && population.addEvents(chunk, places, moments));
  return moments;
}

function describe(population: Population, members: Members, events: Moments): Stratum {
  const moments = { totals: events.totals.slice(), squares: events.squares.slice() };
  members.forEach((places, chunk) => population.addCode(chunk, places, moments));
  const size = sizeOf(members);
  const means = moments.totals.map((total) => total / size);
  const variances = moments.squares.map((square, index) => Math.max(0, square / size - means[index] ** 2));
  const guess = sumSimple(population.prior.map((weight, index) => weight * means[index]));
  const spread = Math.sqrt(sumSimple([...variances]) + (UNSEEN_SPREAD * guess) ** 2);
  return { members, size, events, means, variances, spread };
}
