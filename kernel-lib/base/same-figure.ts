/** Far more than the last digit of a logarithm can grow to, and far less than any change to a simulation makes. */
const LAST_DIGITS = 1e-11;

/**
 * Whether two stored values, as text, are the same result. Processors differ in the last digit of `Math.log` and its
 * like, so fractions need only agree to eleven digits. Whole numbers and text must be equal.
 */
export function isSameFigure(a: string | undefined, b: string | undefined): boolean {
  if (a === b) return true;
  if (!a || !b || (Number.isInteger(Number(a)) && Number.isInteger(Number(b)))) return false;
  return Math.abs(Number(a) - Number(b)) <= LAST_DIGITS * Math.abs(Number(a));
}
