import type { Visits } from "../../programs/regions/region.js";
import type { Bounds } from "../../riscv/snapshot/stretch.js";

/** Some instructions of a program, or of its region, of which the one at `anchor` must be kept. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly anchor: number;
}

/**
 * Where a span lies in the whole run, with a warm-up before it. A snapshot cannot leave out what comes between two visits
 * to a region, so the span is cut to the visit of its anchor.
 */
export function inRun(span: Span, warmUp: number, visits?: Visits): { bounds: Bounds; start: number; length: number } {
  const { anchor } = span;
  let first = 0;
  let visit = 0;
  const lengthOfVisit = (): number => (visits ? visits[visit + 1] - visits[visit] : Infinity);
  for (; first + lengthOfVisit() <= anchor; visit += 2) first += lengthOfVisit();
  const start = Math.max(span.start, first);
  const length = Math.min(span.end, first + lengthOfVisit()) - start;
  const measuredFrom = start - first + (visits?.[visit] ?? 0);
  const bounds = { start: Math.max(0, measuredFrom - warmUp), measuredFrom, end: measuredFrom + length };
  return { bounds, start, length };
}
