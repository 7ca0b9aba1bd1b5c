import { z } from "zod";
import { aWholeNumber } from "../base/schemas.js";
import { AUTOMATIC, oneOf, type Option, type OptionTable } from "../base/options.js";
import type { ReadingOptions } from "../formats/intervals/runs.js";

export const TEXT: Option<string> = z.string().describe("a string").default("");

/** A place counted from 1, or one of these words. */
export function placeOr<Word extends string>(...words: Word[]): Option<number | Word> {
  const place = aWholeNumber(1);
  return place
    .or(z.literal(words))
    .describe(`${place.description}, or ${words.join(" or ")}`)
    .default(AUTOMATIC);
}

export const READING_OPTIONS: OptionTable<ReadingOptions> = {
  cpu: TEXT,
  counters: oneOf("reset", "cumulative", "cumulative-instructions", "cumulative-cycles"),
  decimal: oneOf("point", "comma"),
  columns: TEXT,
  select: TEXT,
  summaries: oneOf("keep", "drop"),
  rows: oneOf("equal-instructions", "equal-time"),
  run: placeOr("all"),
};
