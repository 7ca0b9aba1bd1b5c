import { logAverage } from "simple-statistics";
import { atLeast } from "./target.js";

/** The geometric mean of a ratio over programs and its lowest value, each against the target if there is one. */
export function meanAndWorst(rows, column, target) {
  const mean = logAverage(rows.map((row) => row[column]));
  const [worst] = rows.toSorted((a, b) => a[column] - b[column]);
  return {
    mean: mean.toFixed(2),
    ...(target && { target: atLeast(target, mean) }),
    worst: `${worst[column].toFixed(2)}, ${worst.program}`,
    ...(target && { "its target": atLeast(target, worst[column]) }),
  };
}
