/** Differences below this are no sign of anything: in a difference graph, a quarter of a percent of the instructions. */
export const NEGLIGIBLE = 0.005;

/** The piece of a signal that is slid along it is a quarter of its length. */
export const pieceLength = (signal: readonly number[]): number => Math.floor(signal.length / 4);

/**
 * Slides the piece that begins at `start` over half of the signal, or as far as there is room. Gives, for each shift
 * from 0, the mean absolute difference between the piece and what lies under it.
 */
export function slide(signal: readonly number[], start: number): number[] {
  const length = pieceLength(signal);
  if (length === 0) return [];
  const lastShift = Math.min(Math.floor(signal.length / 2), signal.length - start - length);
  return Array.from({ length: lastShift + 1 }, (_, shift) => {
    let sum = 0;
    for (let index = start; index < start + length; index++) sum += Math.abs(signal[index] - signal[index + shift]);
    return sum / length;
  });
}

/** The first place of the least value. */
export const indexOfLeast = (values: readonly number[]): number =>
  values.reduce((least, value, index) => (value < values[least] ? index : least), 0);
