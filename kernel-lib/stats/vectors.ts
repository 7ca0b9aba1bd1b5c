// Four at a time, since V8 unrolls nothing itself and one running sum would wait on every addition.

export function dot(a: Float64Array, b: Float64Array): number {
  const { length } = a;
  let even = 0;
  let odd = 0;
  let index = 0;
  for (; index + 3 < length; index += 4) {
    even += a[index] * b[index] + a[index + 2] * b[index + 2];
    odd += a[index + 1] * b[index + 1] + a[index + 3] * b[index + 3];
  }
  for (; index < length; index++) even += a[index] * b[index];
  return even + odd;
}

export function addScaled(target: Float64Array, addend: Float64Array, factor: number): void {
  const { length } = target;
  let index = 0;
  for (; index + 3 < length; index += 4) {
    target[index] += factor * addend[index];
    target[index + 1] += factor * addend[index + 1];
    target[index + 2] += factor * addend[index + 2];
    target[index + 3] += factor * addend[index + 3];
  }
  for (; index < length; index++) target[index] += factor * addend[index];
}
