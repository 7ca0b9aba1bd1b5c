import { sum } from "simple-statistics";
import { readOptions, whole } from "../base/options.js";
import { type PoolOptions, splitOptions } from "../executors/options.js";
import { byPart, type CpiStack, STACK_PARTS, type StackCounts } from "../model/cpi-stack.js";
import type { Program } from "../programs/program.js";
import type { Machine } from "../timing/machine-type.js";
import { machine as checkedMachine } from "../timing/machine.js";
import { countsOfFirstFormat } from "./old-releases.js";
import { storedResults } from "./stored-results.js";
import { surveyWithinReach } from "./survey.js";
import { cpiStackTask, type StoredStack } from "./tasks/cpi-stack.js";

/** The CPI stack of one stretch of a run. */
export interface StackedStretch extends CpiStack {
  /** How many instructions came before it. */
  start: number;
  instructions: number;
  cpi: number;
}

/** One program's CPI stack on one machine, in all and over time. */
export interface StackedRun {
  program: Program;
  machine: Machine;
  cpi: number;
  cpiStack: CpiStack;
  timeline: StackedStretch[];
  /** Misses of the L3, reads from memory, prefetches, and loads that store sets held back. */
  counts: StackCounts;
}

/**
 * Where the cycles of every program go on every machine, ordered by program: in all, and in each of some `stretches`
 * (default 200, at most 1,000). This stores the recordings too, so call it before `recordAll`.
 *
 * @example const [{ cpiStack, timeline }] = await cpiStacks([workload("netflow")], ["modern"]);
 */
export async function cpiStacks(
  programs: readonly Program[],
  machines: readonly (string | Machine)[] = ["simplescalar"],
  options: PoolOptions & { stretches?: number } = {},
): Promise<StackedRun[]> {
  const [own, pool] = splitOptions(options);
  const { stretches } = readOptions("cpiStacks", { stretches: whole(200, 1, 1000) }, own);
  const checked = machines.map((machine) => checkedMachine(machine));
  const inputs = (await surveyWithinReach(programs, pool)).flatMap(({ snapshot, instructions }) =>
    checked.map((machine) => ({ snapshot, instructions, machine })),
  );
  const stacks = await storedResults(cpiStackTask, "Simulating in detail", inputs, pool);
  const stackedRuns = [];
  for (const [index, input] of inputs.entries()) {
    const { snapshot, machine } = input;
    const [whole] = cutInto(stacks[index], 1);
    stackedRuns.push({
      ...{ program: snapshot.program, machine, cpi: whole.cpi, cpiStack: byPart((part) => whole[part]) },
      timeline: cutInto(stacks[index], stretches),
      counts: stacks[index].counts ?? (await countsOfFirstFormat(input, pool)),
    });
  }
  return stackedRuns;
}

function cutInto(stack: StoredStack, stretches: number): StackedStretch[] {
  const kept = stack.instructions.length;
  const count = Math.min(stretches, kept);
  const startOf = (index: number): number => Math.floor((index * kept) / count);
  return Array.from({ length: count }, (_, index) => {
    const within = (column: number[] = []): number => sum(column.slice(startOf(index), startOf(index + 1)));
    const instructions = within(stack.instructions);
    // Base can be a fraction of a cycle, and the whole cannot.
    const cycles = Math.round(sum(STACK_PARTS.map((part) => within(stack.cycles[part]))));
    const start = sum(stack.instructions.slice(0, startOf(index)));
    return {
      start,
      instructions,
      cpi: cycles / instructions,
      ...byPart((part) => within(stack.cycles[part]) / instructions),
    };
  });
}
