import { UNIT } from "../../model/recording.js";
import type { ArOptions } from "../../samplers/ar/options.js";
import type { Papers } from "../numbers.js";
import type { PaperReading } from "../reading.js";

export type Reading = PaperReading<Papers["ar-vs-smarts"]>;

/** Gives the notebook's options for AR, with some changes. */
export type OptionsFor = (changes: ArOptions) => ArOptions;

/** The samples in each of AR's first intervals, in a program as long as the paper's. */
function startingSamples({ data }: Reading, { mode, intervals = 100 }: ArOptions): number {
  const { initialSize, initialRate, instructions } = data.numbers;
  const intervalShare = mode === 2 ? initialSize : 1 / intervals;
  return Math.round((initialRate * intervalShare * instructions) / UNIT);
}

/** Unless the changes have an `initialRate`, AR starts with as many samples as in one of the paper's programs. The parameter `earlier` applies too. */
export function optionsMaker(reading: Reading, usual: ArOptions): OptionsFor {
  const undone: ArOptions = reading.isUndone("no-prediction") ? { withoutPrediction: "fewest" } : {};
  return (changes) => {
    const options = { ...usual, ...undone, ...changes };
    if (reading.isUndone("start") || options.initialRate) return options;
    return { ...options, initialSamples: startingSamples(reading, options) };
  };
}
