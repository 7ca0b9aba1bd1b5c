import { max, median, min } from "simple-statistics";

/** The median and the extremes of one figure over the rounds. */
export const spread = (values) => ({ median: median(values), lowest: min(values), highest: max(values) });

/** Divides within each round, so that a change in the host's speed between rounds cancels. */
export const ratioSpread = (numerators, denominators) =>
  spread(numerators.map((numerator, round) => numerator / denominators[round]));

/** As "1.50 (1.25–2.00)". One round has no spread to show. */
export function formatSpread({ median, lowest, highest }) {
  const range = lowest === highest ? "" : ` (${lowest.toFixed(2)}–${highest.toFixed(2)})`;
  return median.toFixed(2) + range;
}
