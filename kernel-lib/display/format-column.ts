import { format as d3Format } from "d3-format";
import { inspect } from "node:util";
import { InputError } from "../base/input-error.js";

/** A d3-format specifier for the numbers, as in Vega-Lite (".2%", ",.0f", ".3s"), or a function of the value. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- so that (cpi) => cpi.toFixed(2) needs no annotation
export type ColumnFormat = string | ((value: any) => string);

export interface FormattedColumn {
  name: string;
  numeric: boolean;
  cells: string[];
}

type NumberFormat = (value: number) => string;

const missing = "–";
const mostDecimals = 6;

/** Turns a column's values into text. By default its numbers share their decimals, so that the points line up. */
export function formatColumn(name: string, values: unknown[], format?: ColumnFormat, digits?: number): FormattedColumn {
  const present = values.filter((value) => !isMissing(value));
  const formatNumber = typeof format === "string" ? parseSpecifier(format, name) : defaultFormat(present, digits);
  const formatPresent = typeof format === "function" ? format : (value: unknown) => formatValue(value, formatNumber);
  return {
    name,
    numeric: present.length > 0 && present.every((value) => typeof value === "number" || typeof value === "bigint"),
    cells: values.map((value) => (isMissing(value) ? missing : String(formatPresent(value)))),
  };
}

function isMissing(value: unknown): boolean {
  return value === null || value === undefined;
}

function formatValue(value: unknown, formatNumber: NumberFormat): string {
  if (typeof value === "string") return value;
  if (typeof value === "number") return Number.isFinite(value) ? formatNumber(value) : String(value);
  if (typeof value === "bigint") return value.toLocaleString("en-US");
  if (Array.isArray(value) && value.length <= 8) {
    return `[${value.map((item) => formatValue(item, formatNumber)).join(", ")}]`;
  }
  return inspect(value, { depth: 1, maxArrayLength: 8, breakLength: Infinity, compact: true });
}

function parseSpecifier(specifier: string, column: string): NumberFormat {
  try {
    return d3Format(specifier);
  } catch {
    throw new InputError(`showTable: the format "${specifier}" of "${column}" is not a d3-format such as ".2%".`);
  }
}

function defaultFormat(values: unknown[], digits: number | undefined): NumberFormat {
  const numbers = values.flat().filter((value): value is number => Number.isFinite(value));
  if (numbers.every(Number.isInteger)) return d3Format(",d");
  if (digits !== undefined) return d3Format(`,.${digits}f`);

  const decimals = decimalsFor(numbers);
  const fixed = d3Format(`,.${decimals}f`);
  const scientific = d3Format(".1e");
  // A small number must not pass for zero.
  return (value) => (value !== 0 && Math.abs(value) < 0.5 * 10 ** -decimals ? scientific(value) : fixed(value));
}

/** Enough for three significant digits of the median magnitude, less any that would be zero in every row. */
function decimalsFor(numbers: number[]): number {
  const magnitudes = numbers.filter((value) => value !== 0).map(Math.abs);
  const median = magnitudes.sort((a, b) => a - b)[(magnitudes.length - 1) >> 1];
  // Between 1 and 10, where CPIs lie, methods differ in the fourth digit.
  const wanted = median >= 1 && median < 10 ? 3 : 2 - Math.floor(Math.log10(median));
  let decimals = Math.min(Math.max(wanted, 0), mostDecimals);
  while (decimals > 1 && numbers.every((value) => Number(value.toFixed(decimals - 1)) === value)) decimals--;
  return decimals;
}
