import type { PoolOptions } from "../executors/options.js";
import { takeSnapshot } from "../programs/fingerprint.js";
import { type Program, requireProgram } from "../programs/program.js";
import { storeFolder } from "../store/store.js";
import { requireWithinReach } from "./limits.js";
import { noteProgram } from "./provenance.js";
import { storedResults } from "./stored-results.js";
import { type Outcome, outcomeTask, readsInputTask } from "./tasks/outcome.js";
import type { WholeRun } from "./tasks/whole-run.js";

export type Survey = WholeRun & Outcome;

/** Runs each program functionally, once ever. That finds its length, and any fault before the slow work starts. */
export async function survey(programs: readonly Program[], options: PoolOptions): Promise<Survey[]> {
  programs.forEach(requireProgram);
  const inputs = programs.map((program) => ({ snapshot: takeSnapshot(program, storeFolder()) }));
  for (const { snapshot } of inputs) noteProgram(snapshot);
  const outcomes = await storedResults(outcomeTask, "Running programs", inputs, options);
  return inputs.map((input, index) => ({ ...input, ...outcomes[index] }));
}

/** The same, before work that keeps something for each unit or vector. */
export async function surveyWithinReach(programs: readonly Program[], options: PoolOptions): Promise<Survey[]> {
  const surveys = await survey(programs, options);
  for (const { snapshot, instructions } of surveys) requireWithinReach(snapshot.program, instructions);
  return surveys;
}

export async function readsInput(program: Program, options: PoolOptions): Promise<boolean> {
  const input = { snapshot: takeSnapshot(program, storeFolder()) };
  const [reads] = await storedResults(readsInputTask, "Running programs", [input], options);
  return reads;
}
