import { existsSync, realpathSync } from "node:fs";
import { vectorLines } from "../../formats/bbv.js";
import { writePieces } from "../../formats/bytes/write.js";
import { champsimRecords } from "../../formats/champsim/writer.js";
import { InputError } from "../../base/input-error.js";
import { AUTOMATIC, readOptions, whole } from "../../base/options.js";
import { finestPeriod, requirePeriod, type VectorProfile } from "../../model/vectors.js";
import { type Program, startProcess } from "../../programs/program.js";
import { storedResults } from "../stored-results.js";
import { type Survey, survey } from "../survey.js";

/**
 * Writes a program's run as a ChampSim trace, through gzip if the name ends in .gz. `skip` and `instructions` choose
 * a part of it. Returns how many instructions were written.
 *
 * @example await exportTrace(workload("lz", { scale: "tiny" }), "lz.champsimtrace.gz")
 */
export async function exportTrace(
  program: Program,
  path: string,
  options: { skip?: number; instructions?: number } = {},
): Promise<number> {
  const { skip, instructions } = readOptions(
    "exportTrace",
    { skip: whole(0, 0), instructions: whole(Infinity, 1) },
    options,
  );
  const { outcome } = await surveyFor(program, path);
  if (skip >= outcome.instructions)
    throw new InputError(
      `${program.name}: has only ${outcome.instructions} instructions, so ${skip} cannot be skipped`,
    );
  const running = startProcess(program);
  try {
    running.skip(skip);
    await writePieces(path, champsimRecords(running, instructions));
  } finally {
    running.close();
  }
  return Math.min(instructions, outcome.instructions - skip);
}

/**
 * Writes a program's basic block vectors as SimPoint reads them. `interval` is by default that of `simpoint`.
 * Returns the instructions in each vector; the last may have fewer.
 *
 * @example await exportVectors(workload("lz"), "lz.bb.gz", { interval: 1_000_000 })
 */
export async function exportVectors(
  program: Program,
  path: string,
  options: { interval?: number } = {},
): Promise<number> {
  readOptions("exportVectors", { interval: whole(AUTOMATIC, 1) }, options);
  const {
    fingerprint,
    outcome: { instructions },
  } = await surveyFor(program, path);
  if (options.interval !== undefined) requirePeriod("interval", options.interval, instructions);
  const interval = options.interval ?? 100 * finestPeriod(instructions);
  const request = {
    input: { program, name: "blocks" as const, instructions },
    identity: [fingerprint, "blocks"],
    instructions,
  };
  const [blocks] = await storedResults("profile", "Profiling", [request], {});
  await writePieces(path, vectorLines(blocks as VectorProfile, interval));
  return interval;
}

async function surveyFor(program: Program, output: string): Promise<Survey> {
  const [surveyed] = await survey([program], {});
  if (existsSync(output) && realpathSync(output) === realpathSync(program.path))
    throw new InputError(`${output}: is the source itself; write to another file`);
  return surveyed;
}
