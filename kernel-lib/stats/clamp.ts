/** The nearest value in the range; `high` wins if the range is empty. */
export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}
