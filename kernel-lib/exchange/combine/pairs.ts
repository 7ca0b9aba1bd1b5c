import type { Measurement } from "./measurements.js";
import type { Plan, Point } from "./points.js";

export interface Pairing {
  pairs: [Point, Measurement][];
  pairedBy: string;
  cpi: number;
}

/** The first point with the first result, and so on. */
export function paired(
  plan: Plan,
  points: readonly Point[],
  results: readonly Measurement[],
  pairedBy: string,
): Pairing {
  const pairs = points.map((point, index): [Point, Measurement] => [point, results[index]]);
  return { pairs, pairedBy, cpi: pairs.reduce((sum, [{ weight }, { cpi }]) => sum + weight * cpi, 0) / plan.coverage };
}

/** Items with equal keys keep their order. */
export const sortedBy = <Item>(items: readonly Item[], keys: readonly number[]): Item[] =>
  [...items.keys()].sort((a, b) => keys[a] - keys[b]).map((index) => items[index]);

export const ascending = (numbers: readonly number[]): number[] => sortedBy(numbers, numbers);

export const areSameSet = (a: readonly number[], b: readonly number[]): boolean =>
  String(ascending(a)) === String(ascending(b));

/** Whether the numbers are 0, 1, 2… or 1, 2, 3…, in any order. */
export const isCount = (numbers: readonly number[]): boolean =>
  ascending(numbers).every((number, rank, [first]) => first <= 1 && number === first + rank);
