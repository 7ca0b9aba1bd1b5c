import type { ColumnTable } from "arquero";
import { logAverage, mean } from "simple-statistics";
import type { LengthPoint } from "../../display/chart/length-chart.js";
import { mostBy, rowsWhere, valuesWhere, valueWhere } from "../../display/data/where.js";
import { formatCompact, formatPercent, formatRatio, formatSaving } from "../../display/words.js";
import type { Run } from "../../experiments/record.js";
import { knee } from "../../stats/knee.js";
import { trendAt } from "../../stats/trend.js";
import { type Conclusions, type Evidence, findingsFrom, workingsOf } from "../evidence.js";
import type { Papers } from "../numbers.js";
import type { PaperReading } from "../reading.js";
import { settingName } from "./contest.js";
import type { Saving } from "./savings.js";
import { atBothEnds, detectionCurves } from "./threshold.js";
import type { Times } from "./times.js";

/** The notebook's tables, under the names that it gives them. */
export interface Results {
  runs: readonly Run[];
  middlePeriod: number;
  intervals: readonly number[];
  pairs: { byProgram: ColumnTable };
  phases: ColumnTable;
  sweep: ColumnTable;
  contest: ColumnTable;
  standings: ColumnTable;
  /** Default 0.03. */
  turboTolerance?: number;
  savingByLength: readonly LengthPoint[];
  times: Times;
  headline: string;
}

type Reading = PaperReading<Papers["pgss"]>;
type Claims = Record<string, Evidence>;

/** The headline in a sentence: the best setting's period, beside SMARTS at that period and PGSS as the paper sets it. */
export function whatItTakes(bestPeriod: number, noPhases: Saving, asInPaper: Saving): string {
  return (
    `That is at a period of ${formatCompact(bestPeriod)}, where SMARTS with no phases gives ${noPhases.says}; ` +
    `at ${asInPaper.bound.replace(", ", " and ")}, PGSS gives ${asInPaper.says}.`
  );
}

/** The verdicts and the summary. */
export function conclude(reading: Reading, results: Results): Conclusions {
  const paper = reading.data.numbers;
  const { runs, standings, middlePeriod, headline } = results;
  const evidence = {
    ...onThreshold(reading, results),
    ...onDetail(reading, results),
    ...onAccuracy(results),
    ...onTime(results.times),
  };
  const instructions = runs.map(({ truth }) => truth.instructions);
  return {
    findings: findingsFrom(reading, evidence),
    workings: workingsOf(evidence),
    sizes: { instructions, "instructions in the middle period": [middlePeriod] },
    sentences: [
      `At ${formatCompact(mean(instructions))} instructions, PGSS needs **${evidence["less-than-smarts"].measured}** detail ` +
        `than SMARTS; the paper, at ${formatCompact(paper.instructions)}, has ${paper.savingOverSmarts}× less.`,
      headline,
      `Its best period and threshold are **${bestSetting(standings)}**, and the knee is at ${evidence.knee.measured}; ` +
        `the paper has ${paper.threshold}π for both.`,
      `Its mean error is **${errorsOf(standings, "PGSS")}**, against ${errorsOf(standings, "SMARTS", "SimPoint")} ` +
        "for SMARTS and SimPoint.",
    ],
  };
}

const bestSetting = (standings: ColumnTable): string => rowsWhere(standings, { method: "PGSS" })[0].setting;

const errorOf = (standings: ColumnTable, method: string): number => valueWhere(standings, "mean error", { method });

const errorsOf = (standings: ColumnTable, ...methods: string[]): string =>
  methods.map((method) => formatPercent(errorOf(standings, method), 2)).join(" and ");

function onThreshold(reading: Reading, { pairs, phases, sweep, standings, middlePeriod }: Results): Claims {
  const kneeAt = knee(detectionCurves(pairs, [0.5]), "threshold", "detected");
  const programs = atBothEnds(phases);
  const coarser = programs.filter(
    ({ tightest, loosest }) => loosest.phases < tightest.phases && loosest.deviation > tightest.deviation,
  );
  const papersSetting = settingName(middlePeriod, reading.data.numbers.threshold);
  const atPapersSetting = valuesWhere(sweep, "error", { setting: papersSetting });
  return {
    knee: {
      measured: `${kneeAt}π`,
      figures: { knee: kneeAt },
      working: "Where the curve for 0.5 deviations is farthest from the line between its ends (Figure 8)",
    },
    "best-setting": {
      measured: `${bestSetting(standings)}, at ${errorsOf(standings, "PGSS")}`,
      figures: { "the paper's setting is the best": Number(bestSetting(standings) === papersSetting) },
      note: atPapersSetting.length > 0 && `The paper's setting gives ${formatPercent(mean(atPapersSetting), 2)}.`,
    },
    "fewer-phases": {
      measured: `${coarser.length} of ${programs.length} programs`,
      figures: { "share of the programs": coarser.length / programs.length },
      working:
        "Those with fewer phases, and more deviation within them, at the loosest threshold than at the tightest (Figure 10)",
    },
  };
}

function onDetail(reading: Reading, { runs, standings, intervals, savingByLength }: Results): Claims {
  const detailOf = (method: string): number => valueWhere(standings, "detailed (geometric mean)", { method });
  const savingOver = (method: string): number => detailOf(method) / detailOf("PGSS");
  const saved = (method: string): string => formatSaving(savingOver(method));
  const overPgss = (...methods: string[]): string =>
    `The detailed instructions of ${methods.map((method) => `${method} (${formatCompact(detailOf(method))})`).join(" and ")}, ` +
    `over PGSS's ${formatCompact(detailOf("PGSS"))}, as geometric means (Figure 12)`;
  const others = valuesWhere<string>(standings, "method").filter((method) => method !== "PGSS");
  const rival = mostBy(others, (method) => -detailOf(method));
  const projected = trendAt(savingByLength, reading.data.numbers.instructions);
  const trend = ` At the paper's period, the trend gives ${formatRatio(projected, 1)} at its length.`;
  const typicalLength = logAverage(runs.map(({ truth }) => truth.instructions));
  return {
    "less-than-smarts": {
      measured: saved("SMARTS"),
      figures: { saving: savingOver("SMARTS") },
      projected: { saving: projected },
      note: `${saved("SMARTS, tuned")} than SMARTS tuned to ±3%.${savingByLength.length > 1 ? trend : ""}`,
    },
    "less-than-simpoint": {
      measured: `${saved("SimPoint")} and, online, ${saved("Online SimPoint")}`,
      figures: { saving: [savingOver("SimPoint"), savingOver("Online SimPoint")] },
      working: overPgss("SimPoint", "Online SimPoint"),
      tooShort: reading.isUndone("scale") && typicalLength < 50 * detailOf("PGSS"),
      note: `SimPoint's intervals are ${intervals.map(formatCompact).join(", ")}.`,
    },
    "least-detail": {
      measured: `${saved(rival)} than ${rival}`,
      figures: { saving: savingOver(rival) },
      working: overPgss(rival),
    },
  };
}

function onAccuracy({ standings, contest, turboTolerance = 0.03 }: Results): Claims {
  const against = (...methods: string[]): Evidence => ({
    measured: `${errorsOf(standings, "PGSS")} against ${errorsOf(standings, ...methods)}`,
    figures: { "its error less theirs": methods.map((one) => errorOf(standings, "PGSS") - errorOf(standings, one)) },
  });
  const withHindsight = valueWhere(standings, "error at each program's best", { method: "SimPoint" });
  const turbos = rowsWhere(contest, { method: "TurboSMARTS" });
  const missed = turbos.filter(({ error }) => error > turboTolerance);
  const poolOf = (program: string): number =>
    valuesWhere(contest, "detailed", { program, method: "SMARTS" }).at(-1) ?? NaN;
  const exhausted = turbos.filter(({ program, detailed }) => detailed >= 0.99 * poolOf(program));
  const missedOn = [...new Set(missed.map(({ program }) => program))].join(", ") || "none";
  return {
    "beats-turbo": against("TurboSMARTS"),
    "behind-smarts": {
      ...against("SMARTS", "SimPoint"),
      note: `At each program's best setting, SimPoint's error is ${formatPercent(withHindsight, 2)}.`,
    },
    "turbo-misses": {
      measured: `${missed.length} of ${turbos.length} runs`,
      figures: { "share of the runs": missed.length / turbos.length },
      working: `TurboSMARTS's runs, over all programs and seeds, that are more than ${formatPercent(turboTolerance, 0)} off (Figure 12)`,
      note: `It takes as many samples as SMARTS in ${exhausted.length} of them. It misses on: ${missedOn}.`,
    },
  };
}

function onTime({ speeds, speedsOf, live, programs, isPublished }: Times): Claims {
  const [, inWarming, inDetail] = speeds.map(({ plain, tracking }) => plain / tracking - 1);
  const secondsOf = (method: string): number => valueWhere(live, "seconds", { method });
  // A pass of SMARTS is nearly all warming.
  const warmingLead = secondsOf("Full detail") / secondsOf("SMARTS");
  const pgssLead = secondsOf("SMARTS") / secondsOf("PGSS");
  return {
    "tracking-cost": {
      measured: `${formatPercent(inWarming, 2)} in warming, ${formatPercent(inDetail, 2)} in detail`,
      figures: { "further time": [inWarming, inDetail] },
      note: `Times of ${speedsOf}.`,
    },
    "little-time-saved": {
      measured:
        `PGSS is ${formatRatio(pgssLead)} as fast as SMARTS, ` +
        `with warming ${formatRatio(warmingLead, 1)} as fast as detail`,
      figures: { "speed of warming over detail": warmingLead, "speed of PGSS over SMARTS": pgssLead },
      note: `${isPublished ? "Published times of" : "Timed on"} ${programs.join(", ")}.`,
    },
  };
}
