/**
 * A figure at some length, read off the straight line, on logarithmic axes, through the two measured lengths around it,
 * or else the two nearest. With one length there is no trend, and that length's figure is given.
 *
 * @example trendAt([{ length: 10, value: 1 }, { length: 1000, value: 4 }], 100) // 2
 */
export function trendAt(points: readonly { length: number; value: number }[], length: number): number {
  const rising = [...new Map(points.map((point) => [point.length, point])).values()];
  rising.sort((a, b) => a.length - b.length);
  if (rising.length < 2) return rising[0]?.value ?? NaN;
  const firstBeyond = rising.findIndex((point) => point.length >= length);
  const upper = firstBeyond === -1 ? rising.length - 1 : Math.max(1, firstBeyond);
  const [before, after] = [rising[upper - 1], rising[upper]];
  const progress = Math.log(length / before.length) / Math.log(after.length / before.length);
  return before.value * (after.value / before.value) ** progress;
}
