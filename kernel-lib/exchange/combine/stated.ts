// Results that say which point they are of, by its cluster, its weight or its interval.
import { sum } from "simple-statistics";
import { InputError } from "../../base/input-error.js";
import { listed } from "../../formats/quote.js";
import type { Notify } from "../../formats/intervals/runs.js";
import type { Measurement } from "./measurements.js";
import { fractionsIn, namesOf, numberingsIn } from "./names.js";
import { areSameSet, ascending, isCount, paired, type Pairing, sortedBy } from "./pairs.js";
import type { Plan } from "./points.js";

/** Enough for weights that were rounded to two decimals. */
const ROUNDING = 0.0075;

export function statedPairing(plan: Plan, results: readonly Measurement[], notify: Notify): Pairing | undefined {
  return byClusterColumn(plan, results, notify) ?? byWeights(plan, results) ?? byNumbersInNames(plan, results);
}

function byClusterColumn(plan: Plan, results: readonly Measurement[], notify: Notify): Pairing | undefined {
  const cells = results.flatMap(({ cluster }) => cluster ?? []);
  if (cells.length < results.length) return undefined;
  const own = cells.map((cell) => Number(/^[a-z_ ]*(\d[\d.,e+]*)$/i.exec(cell)?.[1].replace(",", ".")));
  const clusters = plan.points.map(({ cluster }) => cluster);
  if (!areSameSet(own, clusters)) throw disagreement(plan, results, "clusters", cells);
  const pairing = matched(plan, clusters, results, own, "the cluster column");
  const stated = pairing.pairs.flatMap(([, { weight }]) => weight ?? []);
  if (stated.length === results.length && !areProportional(stated, weightsOf(plan)))
    notify(`warning: the weights in ${results[0].source} are not those of ${plan.weightsPath}, which were used`);
  return pairing;
}

function byWeights(plan: Plan, results: readonly Measurement[]): Pairing | undefined {
  const weights = weightsOf(plan);
  const column = results.flatMap(({ weight }) => weight ?? []);
  const lists =
    column.length === results.length ? [{ values: column, areWeights: true }] : fractionsIn(namesOf(results));
  for (const { values, areWeights } of lists) {
    const fit = areProportional(ascending(values), ascending(weights));
    // Results with equal weights may change places, unless rounding made them equal.
    const isTelling = new Set(values).size >= new Set(weights).size;
    if (fit && isTelling) return matched(plan, weights, results, values, "the weights that the results state");
    if (areWeights && !fit) throw disagreement(plan, results, "weights", values.map(String));
  }
  return undefined;
}

function byNumbersInNames(plan: Plan, results: readonly Measurement[]): Pairing | undefined {
  const { points, simpoints } = plan;
  const clusters = points.map(({ cluster }) => cluster);
  const intervals = clusters.flatMap((cluster) => simpoints?.intervals.get(cluster) ?? []);
  for (const { numbers, counts } of numberingsIn(namesOf(results))) {
    const areClusters = areSameSet(numbers, clusters);
    if (areClusters && counts === "clusters")
      return matched(plan, clusters, results, numbers, "the clusters in their names");
    if (areSameSet(numbers, intervals) && (counts === "intervals" || !(areClusters || isCount(numbers))))
      return matched(plan, intervals, results, numbers, `the intervals in their names, as in ${simpoints?.path}`);
  }
  return undefined;
}

const weightsOf = ({ points }: Plan): number[] => points.map(({ weight }) => weight);

function areProportional(a: number[], b: number[]): boolean {
  const [sumOfA, sumOfB] = [sum(a), sum(b)];
  return a.every((value, index) => Math.abs(value / sumOfA - b[index] / sumOfB) <= ROUNDING);
}

/** Each point with the result whose key has the same rank as its own. The points keep their order. */
function matched(
  plan: Plan,
  pointKeys: readonly number[],
  results: readonly Measurement[],
  resultKeys: readonly number[],
  pairedBy: string,
): Pairing {
  const placeOfRank = sortedBy([...pointKeys.keys()], pointKeys);
  return paired(plan, plan.points, sortedBy(sortedBy(results, resultKeys), placeOfRank), pairedBy);
}

const disagreement = (plan: Plan, [{ source }]: readonly Measurement[], what: string, found: string[]): InputError =>
  new InputError(
    `${source}: the results' ${what} (${listed(found)}) are not those of ${plan.weightsPath}; to pair them by their order, give order (--order)`,
  );
