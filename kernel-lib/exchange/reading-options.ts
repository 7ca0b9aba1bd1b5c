import { aWholeNumber } from "../base/expectation.js";
import { AUTOMATIC, oneOf, type Option, type OptionTable } from "../base/options.js";
import type { ReadingOptions } from "../formats/intervals/runs.js";

export const TEXT: Option<string> = {
  default: "",
  expected: "a string",
  accepts: (value) => typeof value === "string",
};

/** A place counted from 1, or one of these words. */
export function placeOr<Word extends string>(...words: Word[]): Option<number | Word> {
  const { expected, accepts } = aWholeNumber(1);
  return {
    default: AUTOMATIC,
    expected: `${expected}, or ${words.join(" or ")}`,
    accepts: (value) => accepts(value) || words.includes(value as Word),
  };
}

export const READING_OPTIONS: OptionTable<ReadingOptions> = {
  cpu: TEXT,
  counters: oneOf("reset", "cumulative", "cumulative-instructions", "cumulative-cycles"),
  decimal: oneOf("point", "comma"),
  columns: TEXT,
  select: TEXT,
  summaries: oneOf("keep", "drop"),
  run: placeOr("all"),
};
