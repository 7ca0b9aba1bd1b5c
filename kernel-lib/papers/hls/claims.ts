import { max, mean, median, min } from "simple-statistics";
import { rowsWhere, valuesWhere, valueWhere } from "../../display/data/where.js";
import { formatCompact, formatCount, formatPercent, formatRatio } from "../../display/words.js";
import { type Conclusions, type Evidence, findingsFrom, workingsOf } from "../evidence.js";
import { gainOf, rungBefore } from "./ladder.js";
import { meanError } from "./means.js";
import { type GraphChanges, listed } from "./original.js";
import type { Reading } from "./programs.js";
import type { Regression } from "./regressions.js";
import type { HlsError, HlsSubject } from "./subjects.js";

type ErrorTable = "calibrated" | "fixes" | "ladder" | "leftOut" | "twoPhases" | "ownLadder" | "ownWithout" | "ownPairs";

/** The notebook's tables, under the names that it gives them. */
export interface Results extends Record<ErrorTable, readonly HlsError[]> {
  subjects: readonly HlsSubject[];
  graphChanges: GraphChanges;
  regressions: readonly Regression[];
  storage: { packed: number };
  headline: string;
}

type Claims = Record<string, Evidence>;
type Only = { suite?: string; program?: string };

const SUITES = ["integer", "floating-point", "stream"];
const PAPERS_PAIR = { program: "sdot+ssum1" };
const GRAPH_CHANGES = ["wiring (Figure 1)", "share of backward jumps (Figure 2)", "distances of jumps (Figure 2)"];
/** The variant of our own ladder that has every rung. */
const OUR_TOP = "registers";

/** The verdicts and the summary. */
export function conclude(reading: Reading, results: Results): Conclusions {
  const paper = reading.data.numbers;
  const { subjects, fixes, ladder, ownLadder, twoPhases, headline } = results;
  const evidence = { ...onOriginal(reading, results), ...onLadder(reading, results) };
  const findings = findingsFrom(reading, evidence);
  if (rowsWhere(twoPhases, PAPERS_PAIR).length === 0) {
    const measured = `${PAPERS_PAIR.program} is not among the pairs`;
    findings["two-phases"] = { measured, verdict: "not tested" };
  }

  const windows = subjects.map(({ truth }) => truth.instructions);
  const programsIn = (suite: string): number => rowsWhere(subjects, { suite }).length;
  const original = meanError(fixes, "original HLS");
  const top = meanError(ladder, "blockMaps");
  const ourWorst = max(valuesWhere(ownLadder, "error", { variant: OUR_TOP }).map(Math.abs));
  return {
    findings,
    workings: workingsOf(evidence),
    sizes: {
      "instructions in the window": windows,
      "integer programs": [programsIn("integer")],
      "programs in the smallest suite": [min(SUITES.map(programsIn))],
    },
    sentences: [
      `On windows of ${formatCompact(mean(windows))} instructions, the paper's rungs take the mean error from ` +
        `${formatPercent(meanError(ladder, "baseline"))} to **${formatPercent(top)}**; in the paper, from ` +
        `${listed([paper.ladderError.baseline, paper.ladderError.blockMaps], " to ")}.`,
      headline,
      `Original HLS is **${formatPercent(original)}** off, so the full model is ${formatRatio(original / top)} as accurate; ` +
        `the paper has ${paper.improvement}×.`,
      `Rungs of our own go on to **${formatPercent(meanError(ownLadder, OUR_TOP))}**, and ${formatPercent(ourWorst)} ` +
        "at worst. They were developed on the bundled programs.",
    ],
  };
}

const stepsIn = (values: readonly number[]): number[] => values.slice(1).map((value, place) => value - values[place]);

/** The mean errors of some variants in turn. */
function path(results: readonly HlsError[], variants: readonly string[], only: Only = {}): Evidence {
  const errors = variants.map((variant) => meanError(results, variant, only));
  return {
    measured: listed(errors, " → "),
    figures: { "change in error": stepsIn(errors), "last error": errors[errors.length - 1] },
  };
}

const besidePapers = (ours: number, papers: number): Evidence => ({
  measured: formatPercent(ours),
  figures: { "times the paper's": ours / papers },
});

function onOriginal(reading: Reading, { subjects, graphChanges, calibrated, fixes, regressions }: Results): Claims {
  const [wiring, share, distance] = graphChanges.ours.map((change, place) => ({
    ...besidePapers(change, graphChanges.papers[place]),
    measured: `at most ${formatPercent(change)}`,
    working: `The largest change in IPC with the graph's ${GRAPH_CHANGES[place]}`,
  }));
  const bySuite = SUITES.map((suite) => meanError(fixes, "original HLS", { suite }));
  const loops = rowsWhere(subjects, { suite: "stream" });
  const helped = loops.filter(
    ({ program }) => meanError(fixes, "dependency fix", { program }) < meanError(fixes, "same window", { program }),
  );
  const adjusted = (suites: string): number => valueWhere(regressions, "adjusted R²", { suites, "CPI of": "detailed" });
  const ofIntegers = adjusted("integer");
  const ofAll = adjusted(SUITES.join(", "));
  const integers = rowsWhere(subjects, { suite: "integer" });
  return {
    "graph-wiring": wiring,
    "backward-share": share,
    "jump-distance": distance,
    "original-error": {
      ...besidePapers(meanError(fixes, "original HLS"), reading.data.numbers.originalError),
      note: `Without calibration it is ${formatPercent(meanError(calibrated, "as the machine"))}.`,
    },
    "suite-order": { measured: listed(bySuite), figures: { "change in error": stepsIn(bySuite) } },
    "same-window": path(fixes, ["original HLS", "same window"]),
    "dependency-fix": {
      ...path(fixes, ["same window", "dependency fix"], { suite: "stream" }),
      note: `It helps ${helped.length} of the ${loops.length} loops.`,
    },
    regression: {
      measured: `adjusted R² ${ofIntegers.toFixed(3)} against ${ofAll.toFixed(3)}`,
      figures: { "of the integer suite": ofIntegers, "less that of all suites": ofIntegers - ofAll },
      note: `Five coefficients on ${integers.length} programs; Table 1 has the plain R² that the paper reports.`,
    },
  };
}

function onLadder(reading: Reading, results: Results): Claims {
  const { ladderError, improvement } = reading.data.numbers;
  const { fixes, ladder, leftOut, twoPhases, ownLadder, ownWithout, ownPairs, storage } = results;
  const step = (rung: string, only: Only = {}): Evidence => {
    const gain = gainOf(ladder, rung, only);
    const papersGain = 1 - ladderError[rung] / ladderError[rungBefore(rung)];
    const figures = { "share removed": gain, "times the paper's share": gain / papersGain };
    return { ...path(ladder, [rungBefore(rung), rung], only), figures };
  };
  const amongOurs = (rung: string): string =>
    `Added last to our own rungs: ${path([...ownWithout, ...ownLadder], [`ours, without ${rung}`, OUR_TOP]).measured}.`;
  const baseline = meanError(ladder, "baseline");
  const top = meanError(ladder, "blockMaps");
  const original = meanError(fixes, "original HLS");
  const overOriginal = original / top;
  const medianError = median(valuesWhere(leftOut, "error", { variant: "every rung" }).map(Math.abs));
  return {
    "ruu-baseline": besidePapers(baseline, ladderError.baseline),
    sequences: {
      ...step("sequences"),
      note: `Added last to the full model: ${path(leftOut, ["no sequences", "every rung"]).measured}.`,
    },
    dependencies: step("dependencies"),
    "miss-rates": step("missRates"),
    "branch-rates": { ...step("branchRates"), note: amongOurs("branchRates") },
    "stream-info": step("streamInfo", { suite: "stream" }),
    "block-maps": { ...step("blockMaps"), note: amongOurs("blockMaps") },
    "final-error": {
      ...besidePapers(top, ladderError.blockMaps),
      note: `The median is ${formatPercent(medianError)}. With our own rungs the mean is ${formatPercent(meanError(ownLadder, OUR_TOP))}.`,
    },
    improvement: {
      measured: formatRatio(overOriginal),
      working: `Original HLS's mean error of ${formatPercent(original)}, over the full model's ${formatPercent(top)} (Figure 13)`,
      figures: { "times the paper's": overOriginal / improvement },
      note: `The ladder alone gives ${formatRatio(baseline / top)}.`,
    },
    "two-phases": {
      ...path(twoPhases, ["original HLS", "without maps", "with maps"], PAPERS_PAIR),
      note: `With our own rungs it ends at ${formatPercent(meanError(ownPairs, "with maps", PAPERS_PAIR))}.`,
    },
    storage: { measured: `${formatCount(storage.packed)} bytes`, figures: { bytes: storage.packed } },
  };
}
