import { type Recording, totals, UNIT } from "./recording.js";
import { type Pass, SamplingTarget } from "./target.js";

/** A target that answers from a recording: at once, and as if warming were perfect. */
export function replay(recording: Recording): SamplingTarget {
  return new SamplingTarget(recording.instructions, (): Pass => {
    let unit = 0;
    const advance = (instructions: number): number => (unit += Math.ceil(instructions / UNIT));
    return {
      skip: advance,
      warm: advance,
      measure: (instructions) => totals(recording, unit, advance(instructions)),
      close: () => undefined,
    };
  });
}
