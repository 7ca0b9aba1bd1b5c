import { AUTOMATIC } from "../trace/options.js";
import type { SamplingTarget } from "../trace/target.js";
import { requirePeriod } from "../trace/vectors.js";

/** The period that the user gave, if this program allows it. The default is a multiple of the finest, and so scales. */
export function periodFor(target: SamplingTarget, name: string, given: number, defaultMultiple: number): number {
  if (given === AUTOMATIC) return defaultMultiple * target.finestPeriod;
  requirePeriod(name, given, target.instructions, target.finestPeriod);
  return given;
}
