import { type ColumnTable, from } from "arquero";
import { sum } from "simple-statistics";
import { InputError } from "../base/input-error.js";
import { oneOf, readOptions, whole } from "../base/options.js";
import { type PoolOptions, splitOptions } from "../executors/options.js";
import { type PartReport, reportTable, withReports } from "../model/part-report.js";
import type { Program } from "../programs/program.js";
import type { Machine } from "../timing/machine-type.js";
import { changesIn, machine as checkedMachine } from "../timing/machine.js";
import { type Counted, type MissRecord, MOST_STRETCHES } from "../timing/miss-counter.js";
import { storedResults } from "./stored-results.js";
import { surveyWithinReach } from "./survey.js";
import { fieldColumns } from "./sweep/field-columns.js";
import { type Design, designsOf, type Variations, warnOfIdleFields } from "./sweep/grid.js";
import { missCountTask, type Subject, SUBJECTS } from "./tasks/miss-count.js";

/** The options of `countMisses`. */
export interface CountOptions extends PoolOptions {
  /** What to simulate. By default it is what the designs change: the predictor, the caches, or both. */
  of?: "branches" | "caches" | "both";
  /** Adds a `timeline`, with the same figures for each of so many stretches of the run. At most 1,000. */
  stretches?: number;
}

/** A count that has been checked, and has done no work yet. */
export interface CountPlan {
  designs: Design[];
  subject: Subject;
  stretches: number;
  pool: PoolOptions;
}

/** One program on one design. */
export interface MissCount {
  program: string;
  design: string;
  /** Over the whole run: `instructions`, the counts, and the rates. */
  figures: Record<string, number | null>;
  timeline: Record<string, number>[];
  parts?: readonly PartReport[];
}

const COUNTS = {
  branches: ["branches", "mispredictions"],
  caches: [
    "l1iMisses",
    "l1dMisses",
    "l2Misses",
    "l3Misses",
    "memoryReads",
    "writeBacks",
    "prefetches",
    "usefulPrefetches",
  ],
} as const;

const RATES: Partial<Record<Counted, string>> = {
  mispredictions: "branchMpki",
  l1iMisses: "l1iMpki",
  l1dMisses: "l1dMpki",
  l2Misses: "l2Mpki",
  l3Misses: "l3Mpki",
};

/**
 * Counts each design's mispredictions or cache misses exactly, with no pipeline, which is several times quicker than
 * timing it. It takes designs as `sweep` does, and gives a row for each program and design. That has the counts, and
 * their rates for each 1,000 instructions such as `branchMpki` or `l2Mpki`.
 *
 * @example await countMisses(workload("lz"), "modern", { "predictor.kind": ["tage", perceptron] })
 */
export async function countMisses(
  programs: Program | readonly Program[],
  base: string | Machine,
  vary: Variations,
  options: CountOptions = {},
): Promise<ColumnTable> {
  const plan = planCount(base, vary, options);
  const counts = await runCount([programs].flat(), plan);
  const [fields, reports] = [fieldColumns(plan.designs, vary), reportTable(counts)];
  return from(
    counts.map(({ program, design, figures, timeline }, index) => ({
      ...{ program, design, ...fields[index % fields.length] },
      ...{ ...figures, ...reports[index], ...(plan.stretches > 0 && { timeline }) },
    })),
  );
}

export function planCount(base: string | Machine, vary: Variations, options: CountOptions): CountPlan {
  const [own, pool] = splitOptions(options);
  const designs = designsOf(checkedMachine(base), vary);
  const table = {
    of: oneOf<Subject>(...new Set([subjectOf(designs), ...SUBJECTS])),
    stretches: whole(0, 0, MOST_STRETCHES),
  };
  const { of: subject, stretches } = readOptions("countMisses", table, own);
  warnOfIdleFields(designs);
  if (subject !== "caches" && designs.some(({ machine }) => machine.predictor.learnsAtCommit))
    console.warn("phaselab: with no pipeline nothing commits, so here every predictor learns at once");
  return { designs, subject, stretches, pool };
}

function subjectOf(designs: readonly Design[]): Subject {
  const units = designs.flatMap(({ changes }) => changesIn(changes).map(([field]) => field.split(".")[0]));
  const [ofBranches, ofCaches] = [units.includes("predictor"), units.some((unit) => /^l\d/.test(unit))];
  if (ofBranches === ofCaches) return "both";
  return ofBranches ? "branches" : "caches";
}

/** Ordered by program. The designs of one program share its executions. */
export async function runCount(programs: readonly Program[], plan: CountPlan): Promise<MissCount[]> {
  if (programs.length === 0) throw new InputError("countMisses: there is no program to run");
  const { designs, subject, pool } = plan;
  const inputs = (await surveyWithinReach(programs, pool)).flatMap(({ snapshot, instructions }) =>
    designs.map(({ machine }) => ({ snapshot, instructions, machine, subject })),
  );
  const records = await storedResults(missCountTask, "Counting misses", inputs, pool);
  const hasL3 = designs.some(({ machine }) => machine.l3);
  const all = subject === "both" ? [...COUNTS.branches, ...COUNTS.caches] : COUNTS[subject];
  return records.map((record, index) => {
    const names = all.filter((name) => name !== "l3Misses" || inputs[index].machine.l3);
    const lacksL3 = hasL3 && subject !== "branches" && !inputs[index].machine.l3;
    const figures = {
      ...figuresOf(record.stretches, names, 0, Infinity),
      ...(lacksL3 && { l3Misses: null, l3Mpki: null }),
    };
    const [program, design] = [inputs[index].snapshot.program.name, designs[index % designs.length].name];
    return withReports({ program, design, figures, timeline: cutInto(record, names, plan.stretches) }, record.parts);
  });
}

function cutInto({ stretches }: MissRecord, names: readonly Counted[], pieces: number): Record<string, number>[] {
  const kept = stretches.instructions.length;
  const count = Math.min(pieces, kept);
  const startOf = (index: number): number => Math.floor((index * kept) / count);
  return Array.from({ length: count }, (_, index) => ({
    start: sum(stretches.instructions.slice(0, startOf(index))),
    ...figuresOf(stretches, names, startOf(index), startOf(index + 1)),
  }));
}

function figuresOf(
  stretches: MissRecord["stretches"],
  names: readonly Counted[],
  first: number,
  end: number,
): Record<string, number> {
  const total = (name: Counted): number => sum(stretches[name].slice(first, end));
  const instructions = total("instructions");
  const rates = names.flatMap((name) => (RATES[name] ? [[RATES[name], (1000 * total(name)) / instructions]] : []));
  return { instructions, ...Object.fromEntries([...names.map((name) => [name, total(name)]), ...rates]) };
}
