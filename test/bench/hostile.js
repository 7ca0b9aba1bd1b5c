import { hostileCoverage } from "../support/hostile-coverage.js";
import { withScratchFolder } from "./scratch-folder.js";
import { atLeast } from "./target.js";

/** Each shape with each odd kind of loop, once. The methods were developed on the cases below 100. */
export const HELD_OUT_CASES = Array.from({ length: 42 }, (_, index) => 101 + index);

/** How often the 99.7% intervals of `sweep` and of the assisted sampler hold, on programs that are made to break them. */
export default function measure({ length = 2e7, cases = HELD_OUT_CASES, seeds = 1000, rounds: liveSeeds = 2 }) {
  return withScratchFolder(async (folder) => {
    const rows = [];
    for (const number of cases) {
      const { title, coverage, units, inFull, warned, ofOnePass } = await hostileCoverage(number, {
        length,
        seeds,
        liveSeeds,
        folder,
      });
      console.error(number, title, ...Object.values(coverage), Math.round(units), inFull, warned, ofOnePass);
      rows.push({
        program: title,
        "sweep, replayed (%)": 100 * coverage.sweepReplayed,
        "live (%)": 100 * coverage.sweepLive,
        units,
        "run in full (%)": 100 * inFull,
        "assisted, replayed (%)": 100 * coverage.assistedReplayed,
        "assisted, live (%)": 100 * coverage.assistedLive,
        "with a warning (%)": 100 * warned,
        "one pass with no strata (%)": 100 * ofOnePass,
        target: atLeast(0.995, Math.min(...Object.values(coverage))),
      });
    }
    return rows;
  });
}
