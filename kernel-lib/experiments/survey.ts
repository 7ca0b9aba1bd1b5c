import { programFingerprint } from "../programs/fingerprint.js";
import type { PoolOptions } from "../executors/pool/pool.js";
import { type Program, requireProgram } from "../programs/program.js";
import { noteProgram } from "./provenance.js";
import { storedResults } from "./stored-results.js";
import type { Outcome } from "./tasks/table.js";

export interface Survey {
  program: Program;
  fingerprint: string;
  outcome: Outcome;
}

/** Runs each program functionally, once ever. That finds its length, and any fault before the slow work starts. */
export async function survey(programs: readonly Program[], options: PoolOptions): Promise<Survey[]> {
  programs.forEach(requireProgram);
  const fingerprints = programs.map(programFingerprint);
  programs.forEach((program, index) => noteProgram(program, fingerprints[index]));
  const requests = programs.map((program, index) => ({
    input: { program },
    identity: [fingerprints[index], program.maxInstructions, program.checksItself],
  }));
  const outcomes = await storedResults("outcome", "Running programs", requests, options);
  return programs.map((program, index) => ({ program, fingerprint: fingerprints[index], outcome: outcomes[index] }));
}

export async function readsInput(program: Program): Promise<boolean> {
  const request = { input: { program }, identity: [programFingerprint(program), program.maxInstructions] };
  const [reads] = await storedResults("readsInput", "Running programs", [request], {});
  return reads;
}
