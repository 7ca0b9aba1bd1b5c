/** Up to an eighth of a turn, the next term would change nothing. */
const TERMS = 10;

/** Of the series for the cosine, or with a `first` power of 1 for the sine. */
function series(angle: number, first: number): number {
  let sum = 1;
  for (let power = 2 * TERMS + first; power > first; power -= 2)
    sum = 1 - (sum * angle * angle) / (power * (power - 1));
  return first === 1 ? angle * sum : sum;
}

/**
 * The cosine and the sine of `steps` out of a whole turn of `length`. They take only the four operations, which every
 * computer rounds alike; `Math.sin` differs in its last digit between processors.
 */
export function turn(steps: number, length: number): [cosine: number, sine: number] {
  const quarters = Math.round((4 * steps) / length);
  const angle = (Math.PI * (4 * steps - quarters * length)) / (2 * length);
  const cosine = series(angle, 0);
  const sine = series(angle, 1);
  const byQuarter: [number, number][] = [
    [cosine, sine],
    [-sine, cosine],
    [-cosine, -sine],
    [sine, -cosine],
  ];
  return byQuarter[quarters % 4];
}
