import { InputError } from "../base/input-error.js";

/** Far above real use, and low enough that what is kept of a file fits in memory. docs/your-data.md states them. */
export const LIMITS = {
  intervals: 2_000_000,
  vectorFileBytes: 2 ** 34,
  tableBytes: 2 ** 28,
  lineBytes: 2 ** 28,
  blocks: 4_000_000,
} as const;

export function requireWithin(place: string, count: number, limit: number, things: string): void {
  if (count > limit)
    throw new InputError(`${place}: more than ${limit.toLocaleString("en-US")} ${things}, which is the limit`);
}
