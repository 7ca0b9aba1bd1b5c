// Numbers as they stand in a sentence. What is not a number, such as the mean of nothing, reads "n/a".
import { requireAwaited } from "../base/awaited.js";

function unlessMissing(value: number, text: () => string): string {
  requireAwaited("the number to format", value);
  return Number.isNaN(value) ? "n/a" : text();
}

/**
 * A fraction as a percentage.
 *
 * @example formatPercent(0.0412) // "4.1%"
 */
export function formatPercent(share: number, decimals: number = 1): string {
  return unlessMissing(share, () => `${(100 * share).toFixed(decimals)}%`);
}

/**
 * A ratio as a multiple.
 *
 * @example formatRatio(6.781) // "6.78×"
 */
export function formatRatio(ratio: number, decimals: number = 2): string {
  return unlessMissing(ratio, () => `${ratio.toFixed(decimals)}×`);
}

/**
 * A count, rounded and with commas.
 *
 * @example formatCount(12345.6) // "12,346"
 */
export function formatCount(count: number): string {
  return unlessMissing(count, () => Math.round(count).toLocaleString("en-US"));
}

/**
 * A count in a few characters.
 *
 * @example formatCompact(2_500_000) // "2.5M"
 */
export function formatCompact(count: number): string {
  return unlessMissing(count, () => count.toLocaleString("en-US", { notation: "compact" }));
}

/**
 * A factor by which something shrank, in words.
 *
 * @example [4, 0.5, 1].map(formatSaving) // "4.0× less", "2.0× more" and "as much"
 */
export function formatSaving(factor: number): string {
  requireAwaited("the number to format", factor);
  if (Math.max(factor, 1 / factor).toFixed(1) === "1.0") return "as much";
  return factor >= 1 ? `${formatRatio(factor, 1)} less` : `${formatRatio(1 / factor, 1)} more`;
}
