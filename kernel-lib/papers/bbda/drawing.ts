// Rows for the notebook's charts.
import { everyNth, rounded } from "../../display/data/tabulate.js";
import { rowsWhere } from "../../display/data/where.js";
import { type Analysis, METRICS } from "./analysis.js";

export function series(values: readonly number[], step: number, most: number = 400): { at: number; d: number }[] {
  return everyNth([...values.entries()], most).map(([point, d]) => ({
    at: rounded((point * step) / 1e6, 4),
    d: rounded(d),
  }));
}

/** Each `metric`'s value `d`, `at` millions of instructions. */
export function metricCourses({ course, step }: Analysis): object[] {
  const courseOf = (metric: (typeof METRICS)[number]): number[] => course.map((metrics) => metrics[metric]);
  return METRICS.flatMap((metric) => series(courseOf(metric), step, 200).map((row) => ({ metric, ...row })));
}

/** A value `d` for each step of the difference graph, and a row whose `d` is null for each marked step. */
export function signal({ step }: Analysis, values: readonly number[], marks: readonly number[]): object[] {
  return [...series(values, step), ...marks.map((point) => ({ at: (point * step) / 1e6, d: null }))];
}

/** The data and the menu of a chart with a `panel` for the program that the reader chooses, and one for each other of `shown`. */
export function panels(
  analyses: readonly Analysis[],
  shown: readonly string[],
  rowsOf: (analysis: Analysis) => object[],
): { data: object[]; controls: { program: string }; resolve: object } {
  const [first = analyses[0], ...fixed] = shown.flatMap((program) => rowsWhere(analyses, { program }));
  return {
    data: [
      ...analyses.flatMap((one) => rowsOf(one).map((row) => ({ program: one.program, panel: "chosen", ...row }))),
      ...fixed.flatMap((one) => rowsOf(one).map((row) => ({ program: null, panel: one.program, ...row }))),
    ],
    controls: { program: first.program },
    resolve: { scale: { y: "independent" } },
  };
}
