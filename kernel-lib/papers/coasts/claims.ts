import type { ColumnTable } from "arquero";
import { max, mean, median } from "simple-statistics";
import { mostBy, rowsWhere, valuesWhere, valueWhere } from "../../display/data/where.js";
import { formatCompact, formatPercent, formatRatio } from "../../display/words.js";
import type { Run } from "../../experiments/record.js";
import { type Conclusions, type Evidence, findingsFrom, workingsOf } from "../evidence.js";
import type { Reading } from "./readings.js";
import { COARSE_METHODS, countsOf, type Selection, typicalOf } from "./selections.js";

/** The notebook's tables and settings, under the names that it gives them. */
export interface Results {
  found: readonly Selection[];
  splits: { table: ColumnTable; note: string };
  table2: ColumnTable;
  fineInterval(run: Run): number;
  fineMaxK: number;
  headline: string;
}

type Claims = Record<string, Evidence>;

/** The verdicts and the summary. */
export function conclude(reading: Reading, results: Results): Conclusions {
  const paper = reading.data.numbers;
  const { found, fineInterval, headline } = results;
  const evidence = {
    ...onSpeed(reading, results),
    ...onPoints(reading, results),
    ...onAccuracy(reading, results),
    ...onHugeIterations(results),
  };
  const ofCoasts = rowsWhere(found, { method: "COASTS" });
  const length = mean(ofCoasts.map(({ run }) => run.truth.instructions));
  const papersSpeedups = COARSE_METHODS.map((method) => formatRatio(paper.speedup[method])).join(" and ");
  return {
    findings: findingsFrom(reading, evidence),
    workings: workingsOf(evidence),
    sizes: {
      "outer iterations": ofCoasts.map(({ iterations }) => iterations),
      "instructions in an iteration": ofCoasts.map(({ run, iterations }) => run.truth.instructions / iterations),
      "instructions in a fine interval": ofCoasts.map(({ run }) => fineInterval(run)),
    },
    sentences: [
      `At ${formatCompact(length)} instructions, COASTS is **${evidence["coasts-speedup"].measured}** as fast as SimPoint, ` +
        `and multi-level sampling **${evidence["multi-level-speedup"].measured}**; the paper has ${papersSpeedups}.`,
      headline,
      `The last point ends at **${formatPercent(mean(valuesWhere(ofCoasts, "last")), 0)}** of the run, against the paper's ` +
        `${formatPercent(paper.lastPoint, 0)}, and COASTS's mean error in CPI is ${evidence["coasts-error"].measured} on its machines.`,
    ],
  };
}

function onSpeed(reading: Reading, { found, fineInterval, fineMaxK }: Results): Claims {
  const paper = reading.data.numbers;
  const speedupOf = (method: string): number => typicalOf(found, method, "speedup");
  const faster = (method: string): Evidence => ({
    measured: formatRatio(speedupOf(method)),
    figures: { "times the paper's": speedupOf(method) / paper.speedup[method] },
  });
  const saves = (column: "functional" | "detailed"): Evidence => {
    const own = typicalOf(found, "Multi-level", column);
    const simpoints = typicalOf(found, "SimPoint", column);
    const saving = 1 - own / simpoints;
    return {
      measured: `${formatPercent(Math.abs(saving), 0)} ${saving >= 0 ? "less" : "more"}`,
      figures: { saving },
      working: `Multi-level sampling's ${column} share of ${formatPercent(own, 2)}, against SimPoint's ${formatPercent(simpoints, 2)} (Table III)`,
    };
  };
  const ofCoasts = rowsWhere(found, { method: "COASTS" });
  const reaching = ofCoasts
    .filter(({ speedup }) => reading.meets("coasts-speedup", { "times the paper's": speedup / paper.speedup.COASTS }))
    .map(({ program, speedup }) => `${program} (${formatRatio(speedup)})`);
  const notResampled = ofCoasts.filter(({ run, estimate }) =>
    estimate.points.every(({ instructions }) => instructions <= fineMaxK * fineInterval(run)),
  );
  const secondLevel = speedupOf("Multi-level") / speedupOf("COASTS");
  return {
    "coasts-speedup": { ...faster("COASTS"), note: `Programs that meet the rule: ${reaching.join(", ") || "none"}.` },
    "multi-level-speedup": {
      ...faster("Multi-level"),
      note:
        `It simulates ${formatPercent(typicalOf(found, "Multi-level", "detailed"))} of a program in detail; ` +
        `the paper's, ${formatPercent(paper.points["Multi-level"].detailed, 2)}.`,
    },
    "second-level-helps": {
      measured: formatRatio(secondLevel),
      figures: { "times COASTS's": secondLevel },
      working: `Multi-level sampling's speedup of ${formatRatio(speedupOf("Multi-level"))}, over COASTS's ${formatRatio(speedupOf("COASTS"))} (Figures 3 and 4)`,
    },
    "less-functional": saves("functional"),
    "less-detail": {
      ...saves("detailed"),
      note: `In ${notResampled.length} of ${ofCoasts.length} programs no coarse point is long enough to be sampled again.`,
    },
  };
}

function onPoints(reading: Reading, { found, splits }: Results): Claims {
  const paper = reading.data.numbers;
  const meanOf = (column: string): number => mean(valuesWhere(splits.table, column));
  const own = countsOf(found, "COASTS");
  const others = [countsOf(found, "SimPoint"), countsOf(found, "Multi-level")];
  const medianFunctional = median(valuesWhere(found, "functional", { method: "COASTS" }));
  return {
    "few-phases": {
      measured: `${meanOf("phases of 10").toFixed(1)} on average`,
      figures: { "times the paper's": meanOf("phases of 10") / paper.phases },
      note: splits.note,
    },
    "early-last-point": {
      measured: `at ${formatPercent(meanOf("last point"), 0)} on average`,
      figures: { "times the paper's": meanOf("last point") / paper.lastPoint },
      note:
        `Its geometric mean is ${formatPercent(typicalOf(found, "COASTS", "last"), 0)}. ` +
        `With one phase the mean is ${formatPercent(meanOf("last point with one"), 0)}.`,
    },
    "point-statistics": {
      measured:
        `${own.points.toFixed(1)} points, ${formatPercent(own.detailed)} detailed, ` +
        `${formatPercent(own.functional)} functional`,
      figures: {
        "points over the others'": others.map(({ points }) => own.points / points),
        "detail over the others'": others.map(({ detailed }) => own.detailed / detailed),
        "functional over the others'": others.map(({ functional }) => own.functional / functional),
        "times the paper's": (["points", "detailed", "functional"] as const).map(
          (name) => own[name] / paper.points.COASTS[name],
        ),
      },
      note: `A point at the very start lowers a geometric mean a lot; the median program has ${formatPercent(medianFunctional)} functional.`,
    },
  };
}

function onAccuracy(reading: Reading, { table2 }: Results): Claims {
  /** One for each machine. */
  const cpiErrors = (method: string, column: string = "mean"): number[] =>
    valuesWhere(table2, column, { metric: "CPI", method });
  const over = (ours: number[], theirs: number[]): number[] => ours.map((error, machine) => error / theirs[machine]);
  const accurate = (method: string): Evidence => ({
    measured: cpiErrors(method)
      .map((error) => formatPercent(error, 2))
      .join(" and "),
    figures: { "times the paper's": over(cpiErrors(method), cpiErrors(method, "paper's mean")) },
  });
  const inCaches = (table: ColumnTable | readonly object[]): number[] =>
    ["L1 hit rate", "L2 hit rate"].map((metric) => max(valuesWhere(table, "mean", { metric, method: COARSE_METHODS })));
  const [l1, l2] = inCaches(table2);
  const overSimpoint = max(COARSE_METHODS.flatMap((method) => over(cpiErrors(method), cpiErrors("SimPoint"))));
  return {
    "coasts-error": accurate("COASTS"),
    "multi-level-error": accurate("Multi-level"),
    "hit-rates": {
      measured: `at most ${formatPercent(l1, 2)} (L1) and ${formatPercent(l2, 2)} (L2)`,
      figures: { "times the paper's": over([l1, l2], inCaches(reading.data.numbers.errors)) },
    },
    "comparable-accuracy": {
      measured: `at most ${overSimpoint.toFixed(2)} times its error`,
      figures: { "times SimPoint's": overSimpoint },
      working: `The mean errors in CPI, by machine: ${[...COARSE_METHODS, "SimPoint"].map((method) => `${method} ${accurate(method).measured}`).join("; ")} (Table II)`,
    },
  };
}

function onHugeIterations({ found }: Results): Claims {
  const ofCoasts = rowsWhere(found, { method: "COASTS" });
  const { program, longest, speedup } = mostBy(ofCoasts, ({ longest }) => longest);
  const others = ofCoasts.filter((one) => one.program !== program);
  const winners = others.filter((one) => one.speedup > 1).length;
  const rescued = valueWhere(found, "speedup", { method: "Multi-level", program });
  return {
    "huge-iteration": {
      measured: `${program}: ${formatPercent(longest, 0)} in one point, ${formatRatio(speedup)}`,
      figures: { speedup, "share of the others that gain": others.length > 0 ? winners / others.length : [] },
      working: "The longest point of any program, as a share of its run, and COASTS's speedup there (Figures 3 and 4)",
      note: `It is faster than SimPoint on ${winners} of the other ${others.length} programs.`,
    },
    "huge-iteration-rescued": { measured: `${program}: ${formatRatio(rescued)}`, figures: { speedup: rescued } },
  };
}
