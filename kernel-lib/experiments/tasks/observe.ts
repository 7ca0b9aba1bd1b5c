import type { Profiler } from "../../model/profiles.js";
import { type Program, startProcess, withProcess } from "../../programs/program.js";

/** Told how many instructions have run, often. It throws to cancel the task. */
export type Report = (instructions: number) => void;

/** Runs a program from start to end past a profiler or a recorder. */
export function observe<Result>(program: Program, observer: Profiler<Result>, report: Report): Result {
  return withProcess(startProcess(program, { loadValues: observer.needsLoadValues }), (process) => {
    for (let batch = process.read(Infinity); batch !== null; batch = process.read(Infinity)) {
      observer.consume(batch);
      report(process.instructions);
    }
    return observer.finish();
  });
}
