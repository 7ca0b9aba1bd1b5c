import type { ColumnTable } from "arquero";
import { max, mean, median } from "simple-statistics";
import { combinations } from "../../display/data/tabulate.js";
import { mostBy, rowsWhere, valuesWhere } from "../../display/data/where.js";
import { formatPercent } from "../../display/words.js";
import { loopTree } from "../coasts/loop-tree.js";
import { type Conclusions, type Evidence, findingsFrom, workingsOf } from "../evidence.js";
import type { PaperReading } from "../reading.js";
import { type Analysis, type Metric, METRICS, withPeriod } from "./analysis.js";
import { type DurationGraph, ipcPeriods, isNearOne, metricPeriods } from "./periods.js";
import type { WindowName } from "./windows.js";

/** The notebook's tables and settings, under the names that it gives them. */
export interface Results {
  analyses: readonly Analysis[];
  byDuration: readonly DurationGraph[];
  fourier: ColumnTable;
  windows: ColumnTable;
  budgetShare: number;
  headline: string;
}

type Claims = Record<string, Evidence>;

/** A period counts as another if it is this many times as long or as short. */
const CLEARLY_LONGER = 1.5;

/** The verdicts and the summary. */
export function conclude(reading: PaperReading<unknown>, results: Results): Conclusions {
  const { analyses, windows, budgetShare, headline } = results;
  const evidence = { ...onPeriods(results), ...onDurations(results), ...onWindows(windows) };
  const inIpc = (window: WindowName, decimals: number): string =>
    formatPercent(errorOf(windows, window, "IPC"), decimals);
  const budget = formatPercent(budgetShare, 0);
  return {
    findings: findingsFrom(reading, evidence),
    workings: workingsOf(evidence),
    sizes: {
      "points in the difference graph": analyses.map(({ graph }) => graph.length),
      "programs with a period": [withPeriod(analyses).length],
      "programs with a longer loop around their period": [withLongerLoop(analyses).length],
    },
    sentences: [
      `One period gives the whole run's IPC to **${inIpc("one period", 1)}** on average, and ` +
        `${formatPercent(worstOfOnePeriod(windows, ["IPC"]).error)} at worst. The paper finds a close match.`,
      headline,
      `Of those programs' metrics, ${evidence["shared-period"].measured} with the code's.`,
      `The best ${budget} of a program is ${inIpc("best within the budget", 0)} off on average, and its first ${budget} ` +
        `is **${inIpc("from the start", 0)}** off.`,
    ],
  };
}

function onPeriods({ analyses, fourier }: Results): Claims {
  const periodic = withPeriod(analyses);
  const ofMetrics = metricPeriods(analyses);
  const multiples = ofMetrics.flatMap(({ ratio }) => (ratio === null ? [] : Math.max(ratio, 1 / ratio)));
  const agreeing = multiples.filter((multiple) => isNearOne(multiple / Math.round(multiple))).length;

  const ofIpc = ipcPeriods(analyses);
  const kinds = [true, false].map((hasPeriod) => {
    const ofKind = ofIpc.filter(({ vectors }) => (vectors !== null) === hasPeriod);
    return { all: ofKind.length, agree: ofKind.filter(({ IPC }) => (IPC !== null) === hasPeriod).length };
  });
  const agreement = kinds.map(({ agree, all }) => `${agree} of ${all}`).join(" with, and ");

  const peaks = rowsWhere(fourier, { program: periodic.map(({ program }) => program) });
  const bySliding = peaks.filter((row) => row["its loop"]).length;
  const byFourier = peaks.filter((row) => row["Fourier's loop"]).length;
  return {
    "shared-period": {
      measured: `${multiples.length} of ${ofMetrics.length} have a period, and ${agreeing} of those agree`,
      figures: {
        "share with a period": multiples.length / ofMetrics.length,
        "share of those that agree": agreeing / multiples.length,
      },
    },
    "some-have-none": {
      measured: `${periodic.length} of ${analyses.length} have one; the IPC agrees in ${agreement} without`,
      figures: {
        "programs of each kind": kinds.map(({ all }) => all),
        "share whose IPC agrees": kinds.map(({ all, agree }) => agree / all),
      },
    },
    "fourier-no-better": {
      measured: `a loop's period in ${byFourier} of ${periodic.length} programs; sliding, in ${bySliding}`,
      figures: { "periodic programs": periodic.length, "Fourier's hits less sliding's": byFourier - bySliding },
    },
  };
}

/** A longer period can be found only if it comes at least twice. */
function withLongerLoop(analyses: readonly Analysis[]): Analysis[] {
  return withPeriod(analyses).filter(({ run, period }) =>
    loopTree(run).some(
      ({ coverage, iterations, instructions }) =>
        coverage > 0.5 && iterations >= 2 && instructions / iterations >= CLEARLY_LONGER * Number(period),
    ),
  );
}

function onDurations({ analyses, byDuration }: Results): Claims {
  const programsWhere = (test: (growth: number) => boolean): Set<string> =>
    new Set(byDuration.filter(({ growth }) => growth !== null && test(growth)).map(({ program }) => program));
  const longer = programsWhere((growth) => growth >= CLEARLY_LONGER);
  const shorter = programsWhere((growth) => growth <= 1 / CLEARLY_LONGER);
  const nested = withLongerLoop(analyses).map(({ program }) => program);
  const lengthened = nested.filter((program) => longer.has(program)).length;
  return {
    "longer-durations": {
      measured:
        `longer in ${lengthened} of the ${nested.length} with a longer loop; ` +
        `shorter in ${shorter.size} of ${withPeriod(analyses).length}`,
      figures: {
        "share that lengthens": lengthened / nested.length,
        "programs that shorten": shorter.size,
        "more that lengthen than shorten": longer.size - shorter.size,
      },
      note: `Those with a longer loop: ${nested.join(", ") || "none"}.`,
    },
  };
}

/** NaN if no program has that window. */
function errorOf(
  windows: ColumnTable,
  window: WindowName,
  metric: Metric,
  only: object = {},
  average: (errors: number[]) => number = mean,
): number {
  const errors = valuesWhere(windows, metric, { window, ...only });
  return errors.length > 0 ? average(errors) : NaN;
}

function worstOfOnePeriod(windows: ColumnTable, metrics: readonly Metric[]): { error: number; where: string } {
  const errors = combinations({ row: rowsWhere(windows, { window: "one period" }), metric: metrics }).map(
    ({ row, metric }) => ({ error: Number(row[metric]), where: `${row.program}, ${metric}` }),
  );
  return errors.length > 0 ? mostBy(errors, ({ error }) => error) : { error: NaN, where: "no program has a period" };
}

function onWindows(windows: ColumnTable): Claims {
  const others = METRICS.filter((metric) => metric !== "L1I" && metric !== "IPC");
  const inIpc = worstOfOnePeriod(windows, ["IPC"]);
  const inOthers = worstOfOnePeriod(windows, others);
  const largestMedian = max(others.map((metric) => errorOf(windows, "one period", metric, {}, median)));
  const ofPeriod = errorOf(windows, "one period", "IPC");
  const ofBudget = errorOf(windows, "best within the budget", "IPC", { isPeriodic: true });
  const ofChosen = errorOf(windows, "best within the budget", "IPC");
  const ofStart = errorOf(windows, "from the start", "IPC");
  const compared = (["IPC", "branch", "L1D"] as const).map((metric) => ({
    chosen: errorOf(windows, "best within the budget", metric),
    past: errorOf(windows, "just past initialisation", metric),
  }));
  const against = (one: number, other: number, decimals: number = 0): string =>
    `${formatPercent(one, decimals)} against ${formatPercent(other, decimals)}`;
  return {
    "one-period-ipc": {
      measured: `worst ${formatPercent(inIpc.error)} (${inIpc.where}); mean ${formatPercent(ofPeriod)}`,
      figures: { "worst error": inIpc.error, "mean error": ofPeriod },
    },
    "one-period-metrics": {
      measured: `worst ${formatPercent(inOthers.error)} (${inOthers.where}); medians at most ${formatPercent(largestMedian)}`,
      figures: { "worst error": inOthers.error, "largest median": largestMedian },
    },
    "budget-worse": {
      measured: against(ofBudget, ofPeriod, 1),
      figures: { "rise in error": ofBudget - ofPeriod },
      working:
        "The mean error in IPC of the best window within the budget, and of one period, on the programs that have a period",
    },
    "beats-past-initialisation": {
      measured: compared.map(({ chosen, past }) => against(chosen, past)).join("; "),
      figures: { "its error less the other's": compared.map(({ chosen, past }) => chosen - past) },
      working:
        "The mean errors in IPC, branch and L1D of the best window within the budget, and of one just past initialisation",
    },
    "start-misleads": {
      measured: against(ofStart, ofChosen),
      figures: { "times the chosen window's": ofStart / ofChosen },
    },
  };
}
