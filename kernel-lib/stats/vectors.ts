export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += a[index] * b[index];
  return sum;
}

export function addScaled(target: Float64Array, addend: Float64Array, factor: number): void {
  for (let index = 0; index < target.length; index++) target[index] += factor * addend[index];
}
