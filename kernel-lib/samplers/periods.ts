import { AUTOMATIC } from "../base/options.js";
import type { SamplingTarget } from "../model/target.js";
import { requirePeriod } from "../model/vectors.js";

/** The period that the user gave, if this program allows it. The default is a multiple of the finest, and so scales. */
export function periodFor(
  target: SamplingTarget,
  name: string,
  given: number,
  defaultMultiple: number,
  finest: number = target.finestPeriod,
): number {
  if (given === AUTOMATIC) return defaultMultiple * target.finestPeriod;
  requirePeriod(name, given, target.instructions, finest);
  return given;
}
