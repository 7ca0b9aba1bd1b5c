import { sum } from "simple-statistics";
import { oneOf, readOptions } from "../../base/options.js";
import { type PoolOptions, splitOptions } from "../../executors/options.js";
import { byPart } from "../../model/cpi-stack.js";
import type { Program } from "../../programs/program.js";
import type { Machine } from "../../timing/machine-type.js";
import { machine as checkedMachine } from "../../timing/machine.js";
import { storedResults } from "../stored-results.js";
import { surveyWithinReach } from "../survey.js";
import { cpiStackTask } from "../tasks/cpi-stack.js";
import { ledgerTask } from "../tasks/ledger.js";
import { PHASES, type PhaseStretch, turnsThrough } from "./phases.js";
import { placesOf } from "./places.js";
import { CODE_UNITS, type CodeRow, type CodeUnit, rowsByPage } from "./rows.js";

/** The options of `cyclesByCode`. */
export interface CodeOptions extends PoolOptions {
  /** What a row is. By default, a function. With loads or branches, a last row holds all other instructions. */
  by?: "function" | "load" | "branch";
  /** Gives each phase rows of its own, and leaves out what is in no stretch. Other stretches take another simulation. */
  phases?: readonly PhaseStretch[];
}

const OWNER = "cyclesByCode";

/**
 * Where a program's cycles go in its code: a row for each function, load or branch, with most cycles first. The rows
 * sum to the run's counters and to its CPI stack. This stores those too, so call it before `record` and `cpiStacks`.
 *
 * @example
 * const [slowest] = await cyclesByCode(workload("netflow"), "modern", { by: "load" });
 * console.log(slowest.name, slowest.source, slowest.l2Misses, slowest.cycleStack.memory);
 * @example
 * await cyclesByCode(workload("lz"), "ar-1", { phases: [{ start: 0, end: 1e6, phase: "set-up" }] })
 */
export async function cyclesByCode(
  program: Program,
  machine: string | Machine = "simplescalar",
  options: CodeOptions = {},
): Promise<CodeRow[]> {
  const [own, pool] = splitOptions(options);
  const { by, phases: stretches } = readOptions(OWNER, { by: oneOf<CodeUnit>(...CODE_UNITS), phases: PHASES }, own);
  const checked = checkedMachine(machine);
  const [{ snapshot, instructions }] = await surveyWithinReach([program], pool);
  const { turns, phases } = turnsThrough(OWNER, stretches, instructions);
  const run = { snapshot, instructions, machine: checked };
  const [ledger] = await storedResults(ledgerTask, "Simulating in detail", [{ ...run, turns }], pool);
  const [stack] = await storedResults(cpiStackTask, "Simulating in detail", [run], pool);

  const whole = byPart((part) => sum(stack.cycles[part] ?? []));
  const [inNoPhase, ...inPhases] = rowsByPage(ledger, placesOf(snapshot, ledger), whole, by);
  if (phases.length === 0) return inNoPhase;
  return inPhases.flatMap((rows, index) => rows.map((row) => ({ phase: phases[index], ...row })));
}
