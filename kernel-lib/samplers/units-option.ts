import { numberOption, type Option } from "../base/options.js";
import { UNIT } from "../model/recording.js";

/** A length in instructions that is whole units. */
export const units = (fallback: number, least: number): Option<number> =>
  numberOption(
    fallback,
    `a multiple of ${UNIT} instructions, at least ${least}`,
    (value) => value >= least && value % UNIT === 0,
  );
