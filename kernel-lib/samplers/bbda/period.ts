import { mean, median } from "simple-statistics";
import { indexOfLeast, NEGLIGIBLE } from "./slide.js";

/** A shorter piece matches by chance too easily. */
const SHORTEST_PIECE = 16;
/** A minimum this close to the deepest, as a share of the piece's spread, is as good a match. */
const AS_DEEP = 0.2;
/** How far a minimum may lie from where it is due, as a share of the period. */
const DRIFT = 0.1;

/**
 * The minima of a period difference graph that are one period apart, or none if the piece does not recur.
 *
 * Every graph has minima. One counts only if it is below `match` times the piece's spread, which is how well a flat
 * line would fit the piece; and the next must follow a period later. Where the graph ends before that, the lone minimum
 * must be twice as good.
 */
export function periodicMinima(graph: readonly number[], piece: number[], match: number): number[] {
  if (piece.length < SHORTEST_PIECE) return [];
  const middle = median(piece);
  const spread = mean(piece.map((value) => Math.abs(value - middle)));
  if (spread < NEGLIGIBLE) return [];

  const valleys = valleyFloors(graph, spread);
  // A period is rarely a whole number of points, so the tip of a V-shaped valley lies between two shifts, and lower.
  const tip = (shift: number): number => Math.max(0, graph[shift] - Math.abs(graph[shift + 1] - graph[shift - 1]) / 2);
  const deepest = Math.min(...valleys.map(tip));
  const first = valleys.find((shift) => tip(shift) <= Math.min(match * spread, deepest + AS_DEEP * spread));
  if (first === undefined) return [];

  const minima = [first];
  const slack = Math.max(1, DRIFT * first);
  for (;;) {
    const last = minima[minima.length - 1];
    const due = last + last / minima.length;
    const next = valleys.find((shift) => shift > last && Math.abs(shift - due) <= slack);
    if (next === undefined) break;
    minima.push(next);
  }
  const hadRoomForTwo = 2 * first + slack < graph.length - 1;
  return minima.length > 1 || (!hadRoomForTwo && graph[first] <= (match / 2) * spread) ? minima : [];
}

/** The lowest point of each stretch below `rim`, but for the stretch at no shift and one that is still falling. */
function valleyFloors(graph: readonly number[], rim: number): number[] {
  const floors: number[] = [];
  for (let start = 1; start < graph.length; start++) {
    if (graph[start] >= rim || graph[start - 1] < rim) continue;
    let end = start;
    while (end < graph.length && graph[end] < rim) end++;
    floors.push(start + indexOfLeast(graph.slice(start, end)));
  }
  return floors.filter((shift) => shift < graph.length - 1);
}
