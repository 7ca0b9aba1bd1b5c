import { mean } from "simple-statistics";
import { clamp } from "../../stats/clamp.js";
import { indexOfLeast, NEGLIGIBLE } from "./slide.js";

/**
 * The corner of an initialisation difference graph, made by sliding a piece of this length.
 *
 * The graph climbs while the piece slides off the initialisation and is level from there on, so its second derivative
 * is most negative at the end of initialisation. Taken point by point that derivative is mostly noise, so we fit the
 * whole shape: a ramp, at most a piece long, and then a plateau.
 */
export function findCorner(graph: number[], piece: number): number {
  if (graph.length === 0) return 0;
  const level = mean(graph);
  // In proportion to the correlation of graph and shape. A library call for each corner would be ten times slower.
  const fitAt = (corner: number): number => {
    let [sum, squares, products] = [0, 0, 0];
    for (let shift = 0; shift < graph.length; shift++) {
      const shape = clamp(shift - corner, -piece, 0);
      sum += shape;
      squares += shape * shape;
      products += shape * (graph[shift] - level);
    }
    return products / Math.sqrt(squares - sum ** 2 / graph.length) || 0;
  };
  return indexOfLeast(graph.map((_, corner) => -fitAt(corner)));
}

/**
 * Where a signal begins to repeat, within a period of the `corner`.
 *
 * A period adds peaks of its own to the initialisation difference graph, which can pull the corner off by most of a
 * period. Sliding by exactly one period cancels them, and only the end of the initialisation still differs.
 */
export function startOfRepeats(signal: readonly number[], corner: number, period: number, piece: number): number {
  const shift = Math.round(period);
  const mismatches = signal.slice(shift).map((later, index) => Math.abs(later - signal[index]));
  const usual = mean(mismatches.slice(corner, corner + piece));
  // Each point speaks for initialisation by as much as it exceeds twice the usual mismatch.
  const earliest = Math.max(0, corner - shift);
  const evidenceAgainst = [0];
  for (const mismatch of mismatches.slice(earliest, corner + shift)) {
    evidenceAgainst.push(evidenceAgainst[evidenceAgainst.length - 1] + 2 * usual + NEGLIGIBLE - mismatch);
  }
  return earliest + indexOfLeast(evidenceAgainst);
}
