// Figures 7 to 10, on choosing the threshold.
import { type ColumnTable, escape, op } from "arquero";
import { max, min, sum } from "simple-statistics";
import { requireItems } from "../../base/require-items.js";
import { combinations, tabulate } from "../../display/data/tabulate.js";
import { rowsWhere, valuesWhere } from "../../display/data/where.js";
import { analyseAll } from "../../experiments/published/analyse-all.js";
import type { PairBin, PeriodsRequest } from "../../experiments/published/analyses.js";
import type { Run } from "../../experiments/record.js";
import { knee } from "../../stats/knee.js";

/** Bins to a unit of each. */
const ANGLE_STEPS = 200;
const CHANGE_STEPS = 10;
const ANGLES = [...Array(100).keys()];

/**
 * Every pair of consecutive periods, in bins by how far the vector turns and the IPC changes. `byProgram` numbers its
 * bins. `overall` has their middles, in π and in standard deviations, and gives every program the same weight.
 */
export async function pairsOfPeriods(
  runs: readonly Run[],
  periods: PeriodsRequest,
): Promise<{ byProgram: ColumnTable; overall: ColumnTable }> {
  const byProgram = tabulate(await analyseAll("pairs", runs, [periods]), ({ bins }) =>
    bins.map((bin) => ({ ...bin, weight: bin.share / runs.length })),
  );
  const overall = binsOf(byProgram).derive({
    angle: escape(({ angle }: PairBin) => (angle + 0.5) / ANGLE_STEPS),
    change: escape(({ change }: PairBin) => (change + 0.5) / CHANGE_STEPS),
  });
  return { byProgram, overall };
}

const binsOf = (pairs: ColumnTable): ColumnTable =>
  pairs.groupby("angle", "change").rollup({ share: op.sum("weight") });

const shareBeyond = (bins: readonly PairBin[], angle: number, change: number): number =>
  sum(bins.filter((bin) => bin.angle >= angle && bin.change >= change).map(({ share }) => share));

/** At each threshold, the share of real changes that is `detected` and of detections that is `false`. */
export function detectionCurves(
  { byProgram }: { byProgram: ColumnTable },
  realAbove: readonly number[],
): { threshold: number; above: number; detected: number; false: number }[] {
  const bins = binsOf(byProgram).objects() as PairBin[];
  return combinations({ above: realAbove, angle: ANGLES }).map(({ above, angle }) => {
    const change = Math.round(above * CHANGE_STEPS);
    const caught = shareBeyond(bins, angle, change);
    return {
      threshold: angle / ANGLE_STEPS,
      above,
      detected: caught / shareBeyond(bins, 0, change),
      false: 1 - caught / shareBeyond(bins, angle, 0),
    };
  });
}

/** The knee of each program's own curve of detections, and what the paper's threshold misses. */
export function kneesByProgram({ byProgram }: { byProgram: ColumnTable }, realAbove: number): ColumnTable {
  const change = Math.round(realAbove * CHANGE_STEPS);
  const programs = [...new Set(valuesWhere<string>(byProgram, "program"))].map((program) => ({ program }));
  return tabulate(programs, (match) => {
    const bins = rowsWhere(byProgram, match) as PairBin[];
    const real = shareBeyond(bins, 0, change);
    if (real === 0) return [];
    const curve = ANGLES.map((angle) => ({
      at: angle / ANGLE_STEPS,
      detected: shareBeyond(bins, angle, change) / real,
    }));
    return { "missed at 0.05π": 1 - curve[0.05 * ANGLE_STEPS].detected, "knee (π)": knee(curve, "at", "detected") };
  });
}

/** For each program and threshold: its phases, their changes, the deviation of IPC within them, and how many drifted. */
export async function phasesByThreshold(
  runs: readonly Run[],
  periods: PeriodsRequest,
  thresholds: readonly number[],
): Promise<ColumnTable> {
  requireItems({ thresholds });
  const requests = thresholds.map((threshold) => ({ ...periods, threshold }));
  return tabulate(await analyseAll("phases", runs, requests), ({ request, phases, changes, deviation, drifted }) => ({
    threshold: request.threshold,
    phases,
    changes,
    deviation,
    drifted,
  }));
}

type Phases = { program: string } & Record<"phases" | "deviation" | "drifted", number>;

/** Each program's rows of `phasesByThreshold` at the two ends. */
export function atBothEnds(phases: ColumnTable): { program: string; tightest: Phases; loosest: Phases }[] {
  const thresholds = valuesWhere(phases, "threshold");
  const loosest = rowsWhere(phases, { threshold: max(thresholds) }) as Phases[];
  const tightest = rowsWhere(phases, { threshold: min(thresholds) }) as Phases[];
  return tightest.map((row, place) => ({ program: row.program, tightest: row, loosest: loosest[place] }));
}

/** The phases at the tightest and the loosest threshold, and how many of the loosest's drifted. */
export function drift(phases: ColumnTable): ColumnTable {
  return tabulate(atBothEnds(phases), ({ tightest, loosest }) => ({
    tightest: tightest.phases,
    loosest: loosest.phases,
    drifted: loosest.drifted,
  }));
}
