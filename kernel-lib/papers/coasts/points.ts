// What the simulation points of SimPoint, COASTS and their like cost, and how well they stand for their phases.
import { max, mean, sum } from "simple-statistics";
import { type BlockOptions, chosenVectors } from "../../samplers/block-vectors.js";
import type { Effort } from "../../samplers/coasts/speedup.js";
import { vectorCourse } from "../../samplers/coasts/vector-course.js";
import { givenPoints } from "../../samplers/given-points.js";
import { lengthsOf, type PointsEstimate } from "../../samplers/points.js";
import type { Accounting } from "../../experiments/drive.js";
import { profileOf } from "../../experiments/profiles.js";
import type { Run } from "../../experiments/record.js";
import { sample } from "../../experiments/sample.js";

const MOST_DRAWN = 600;

/** `detailed` and `functional`, like `longest` and `last`, are shares of the program. */
export interface PointStatistics extends Effort {
  /** How many there are. */
  points: number;
  /** Their mean instructions. */
  length: number;
  longest: number;
  /** Where the last one ends, and a run can stop. */
  last: number;
}

/** An estimate that has sorted a program's intervals into phases. */
export type PhasedEstimate = PointsEstimate & { boundaries: number[]; labels: number[] };

/**
 * What a method's points cost, as Table III of the COASTS paper counts it: warm-up is detail, and warming is functional.
 *
 * @example pointStatistics(run, sample(run, coasts())).last
 */
export function pointStatistics({ truth }: Run, { points, cost }: PointsEstimate & Accounting): PointStatistics {
  const lengths = points.map(({ instructions }) => instructions);
  return {
    length: mean(lengths),
    points: points.length,
    detailed: cost.detailed / truth.instructions,
    functional: (cost.skipped + cost.warmed) / truth.instructions,
    longest: max(lengths) / truth.instructions,
    last: max(points.map(({ start, instructions }) => start + instructions)) / truth.instructions,
  };
}

/**
 * How many intervals as long as the one around a typical instruction would make up the program. A thousand slivers
 * beside one huge interval count as about one.
 *
 * @example effectiveIntervals(sample(run, coasts())) // its outer iterations
 */
export function effectiveIntervals({ boundaries }: { boundaries: readonly number[] }): number {
  const lengths = lengthsOf(boundaries);
  return sum(lengths) ** 2 / sum(lengths.map((length) => length ** 2));
}

/**
 * The point of the greatest weight, with its CPI beside the true CPI of the whole phase that it stands for.
 *
 * @example heaviestPhase(run, sample(run, simpoint()))
 */
export function heaviestPhase(
  run: Run,
  { points, boundaries, labels }: PhasedEstimate,
): { weight: number; "point's CPI": number; "phase's CPI": number } {
  const point = points.reduce((a, b) => (b.weight > a.weight ? b : a));
  const phase = labels[boundaries.indexOf(point.start)];
  const members = lengthsOf(boundaries)
    .map((instructions, index) => ({ start: boundaries[index], instructions }))
    .filter((_, index) => labels[index] === phase);
  const length = sum(members.map(({ instructions }) => instructions));
  const whole = sample(run, givenPoints(members.map((one) => ({ ...one, weight: one.instructions / length }))));
  return { weight: point.weight, "point's CPI": point.cpi, "phase's CPI": whole.cpi };
}

/**
 * Where each point starts and ends, as shares of the run.
 *
 * @example tabulate(runs, (run) => pointPlaces(run, sample(run, simpoint())))
 */
export function pointPlaces({ truth }: Run, { points }: PointsEstimate): { from: number; to: number }[] {
  return points.map(({ start, instructions }) => ({
    from: start / truth.instructions,
    to: (start + instructions) / truth.instructions,
  }));
}

/**
 * `vectorCourse` as rows for a chart: about 600 of the intervals, and every one that is a point. `at` is in millions of
 * instructions.
 *
 * @example await showFigure({ data: pointCourse(run, sample(run, coasts())), x: amount("at"), y: amount("component"), mark: "line" });
 */
export function pointCourse(
  run: Run,
  { boundaries, points }: PhasedEstimate,
  seed: number = 1,
  options: BlockOptions = {},
): { at: number; component: number; isPoint: number }[] {
  const components = vectorCourse(chosenVectors(profileOf(run, "blocks"), options), boundaries, { seed });
  const stride = Math.ceil(components.length / MOST_DRAWN);
  return components.flatMap((component, index) => {
    const isPoint = Number(points.some(({ start }) => start === boundaries[index]));
    const row = {
      at: Number((boundaries[index] / 1e6).toPrecision(4)),
      component: Number(component.toPrecision(3)),
      isPoint,
    };
    return isPoint || index % stride === 0 ? row : [];
  });
}

/**
 * How far some points are off on a run, which may be on another machine than they were chosen on: the relative errors of
 * the CPI, and of the hit rates of the L1 data cache and the L2.
 *
 * @example pointErrors(await record(run.program, "ar-2"), sample(run, simpoint()))
 */
export function pointErrors(run: Run, { points }: PointsEstimate): { metric: string; error: number }[] {
  const [estimates, truths] = [sample(run, givenPoints(points)).rates, run.truth].map((rates) => [
    rates.cpi,
    1 - rates.l1dMissRate,
    1 - rates.l2MissRate,
  ]);
  return ["CPI", "L1 hit rate", "L2 hit rate"].map((metric, at) => ({ metric, error: estimates[at] / truths[at] - 1 }));
}
