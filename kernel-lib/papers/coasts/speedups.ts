// What the points save, by the paper's formula and by the clock.
import { type ColumnTable, from } from "arquero";
import { mean } from "simple-statistics";
import type { LengthPoint } from "../../display/chart/length-chart.js";
import { combinations } from "../../display/data/tabulate.js";
import { rowsWhere, valuesWhere } from "../../display/data/where.js";
import { sampleLive } from "../../experiments/sample.js";
import { type EffortTable, impliedPrice } from "../../samplers/coasts/price.js";
import { modelledSpeedup } from "../../samplers/coasts/speedup.js";
import { givenPoints } from "../../samplers/given-points.js";
import { modeSpeeds } from "../pgss/time-modes.js";
import type { Reading } from "./readings.js";
import { COARSE_METHODS, countsOf, type Selection, typical, typicalOf } from "./selections.js";

const speedupsAt = (
  found: readonly Selection[],
  method: string,
  ratio: number,
): { program: string; speedup: number }[] =>
  rowsWhere(found, { method }).map((one) => ({
    program: one.program,
    speedup: modelledSpeedup(one.baseline, one, ratio),
  }));

const meanAt = (found: readonly Selection[], method: string, ratio: number): number =>
  typical(valuesWhere(speedupsAt(found, method, ratio), "speedup"));

/** Each program's `speedup` and their geometric mean at each price, its `ratio`, with the `paper`'s where it gives one. */
export function speedupsByProgram(
  found: readonly Selection[],
  reading: Reading,
  prices: readonly number[],
): ColumnTable {
  const paper = reading.data.numbers;
  const ours = combinations({ method: COARSE_METHODS, ratio: [...new Set(prices)] }).flatMap(({ method, ratio }) => [
    ...speedupsAt(found, method, ratio).map(({ program, speedup }) => ({ program, method, ratio, speedup })),
    { program: "geometric mean", method, ratio, speedup: meanAt(found, method, ratio) },
  ]);
  const papersMeans = COARSE_METHODS.map((method) => ({
    program: "geometric mean",
    method,
    paper: paper.speedup[method],
  }));
  return from(ours).lookup(from([...papersMeans, ...paper.byProgram]));
}

/** The mean speedup at each price, from our counts and from the paper's. */
export function speedupsByPrice(
  found: readonly Selection[],
  reading: Reading,
  prices: readonly number[],
): { ratio: number; method: string; source: string; speedup: number }[] {
  const { points } = reading.data.numbers;
  return combinations({ ratio: prices, method: COARSE_METHODS }).flatMap(({ ratio, method }) => [
    { ratio, method, source: "here", speedup: meanAt(found, method, ratio) },
    { ratio, method, source: "the paper", speedup: modelledSpeedup(points.SimPoint, points[method], ratio) },
  ]);
}

/** The prices that the paper's Table III implies, and those that ours does, whose true price is known. */
export function impliedPrices(found: readonly Selection[], reading: Reading, price: number): object[] {
  const paper = reading.data.numbers;
  const ours: EffortTable = {
    SimPoint: countsOf(found, "SimPoint"),
    COASTS: countsOf(found, "COASTS"),
    "Multi-level": countsOf(found, "Multi-level"),
  };
  return [
    { table: "the paper's", "true price": null, ...impliedPrice(paper.points, paper.speedup.COASTS) },
    { table: "ours", "true price": price, ...impliedPrice(ours, typicalOf(found, "COASTS", "speedup")) },
  ];
}

/** From the selections at each scale: the `means` against the length, and each program against its iterations. */
export function speedupsByLength(byScale: readonly Selection[][]): Record<"means" | "byIterations", LengthPoint[]> {
  const means = byScale.flatMap((found) => {
    const length = mean(rowsWhere(found, { method: "COASTS" }).map(({ run }) => run.truth.instructions));
    return COARSE_METHODS.map((method) => ({ length, method, value: typicalOf(found, method, "speedup") }));
  });
  const byIterations = rowsWhere(byScale.flat(), { method: "COASTS" }).map(
    ({ program, method, iterations, speedup }) => ({
      program,
      method,
      length: iterations,
      value: speedup,
    }),
  );
  return { means, byIterations };
}

/** Runs these points on the simulator, with so much warming before each. It also gives the simulator's own price on each program. */
export async function timeLive(
  found: readonly Selection[],
  warming: number,
): Promise<{ timings: object[]; ownPrices: { program: string; price: number }[] }> {
  const timings = [];
  const ownPrices = [];
  let ofSimpoint = NaN;
  for (const { run, program, method, estimate, speedup: modelled } of found) {
    if (method === "SimPoint") {
      // This also gets the simulator compiled, which the first method would otherwise pay for.
      const [functional, , detailed] = valuesWhere(await modeSpeeds(run, { rounds: 1 }), "plain");
      ownPrices.push({ program, price: functional / detailed });
    }
    const { seconds, cpi } = await sampleLive(run.program, run.machine, givenPoints(estimate.points, { warming }));
    if (method === "SimPoint") ofSimpoint = seconds;
    const error = cpi / run.truth.cpi - 1;
    timings.push({
      program,
      method,
      seconds,
      speedup: ofSimpoint / seconds,
      modelled,
      error,
      recorded: estimate.error,
    });
  }
  return { timings, ownPrices };
}
