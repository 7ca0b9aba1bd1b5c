import type { PoolOptions } from "../executors/options.js";
import { takeSnapshot } from "../programs/fingerprint.js";
import { type Program, requireProgram } from "../programs/program.js";
import { warnAbout } from "../programs/start.js";
import type { SystemFiles } from "../programs/system-files.js";
import { isPrivate } from "../riscv/linux/files/file-system.js";
import { storeFolder } from "../store/store.js";
import { requireWithinReach } from "./limits.js";
import { noteProgram } from "./provenance.js";
import { settledResults } from "./settle.js";
import { type Outcome, outcomeTask, readsInputTask } from "./tasks/outcome.js";
import type { WholeRun } from "./tasks/whole-run.js";

export type Survey = WholeRun & Outcome;

const warned: Set<string> = new Set();

/** The first release had no /tmp or /proc to give. A run that missed them may be its, so it is made under another key. */
const systemFilesOf = ({ systemFiles, refusedPaths }: Outcome): SystemFiles | undefined =>
  systemFiles ?? (refusedPaths.some(isPrivate) ? [] : undefined);

function warningsOf({ warnings = [], threads }: Outcome): readonly string[] {
  if (threads === undefined) return warnings;
  return [...warnings, `its ${threads} threads take turns on one simulated core, which is no model of a multicore`];
}

/** Runs each program functionally, once ever. That finds its length, and any fault before the slow work starts. */
export async function survey(programs: readonly Program[], options: PoolOptions): Promise<Survey[]> {
  programs.forEach(requireProgram);
  const snapshots = programs.map((program) => takeSnapshot(program, storeFolder()));
  const settled = await settledResults(outcomeTask, snapshots, systemFilesOf, options);
  return settled.map(({ snapshot, result }) => {
    noteProgram(snapshot);
    for (const message of warningsOf(result)) {
      if (!warned.has(snapshot.fingerprint + message)) warnAbout(snapshot.program, message);
      warned.add(snapshot.fingerprint + message);
    }
    const { visits } = result;
    return { ...result, snapshot: visits ? { ...snapshot, visits } : snapshot };
  });
}

/** The same, before work that keeps something for each unit or vector. */
export async function surveyWithinReach(programs: readonly Program[], options: PoolOptions): Promise<Survey[]> {
  const surveys = await survey(programs, options);
  for (const { snapshot, instructions } of surveys) requireWithinReach(snapshot.program, instructions);
  return surveys;
}

export async function readsInput(program: Program, options: PoolOptions): Promise<boolean> {
  const [{ result }] = await settledResults(
    readsInputTask,
    [takeSnapshot(program, storeFolder())],
    (answer) => (typeof answer === "boolean" ? undefined : answer.systemFiles),
    options,
  );
  return typeof result === "boolean" ? result : result.reads;
}
