// The long computations behind hls.ts.
import { CodeProfiler } from "../../hls/code-profiler.js";
import type { HlsCodeStatistics, HlsProfile } from "../../hls/profile.js";
import { Profiler } from "../../hls/profiler.js";
import { type HlsEstimate, type HlsJob, improvedHls, originalHls } from "../../hls/simulate.js";
import { type Records, wholeBlocks } from "../../hls/whole-blocks.js";
import type { Machine } from "../../timing/machine-type.js";
import { Recorder } from "../../timing/recorder.js";
import type { Counters } from "../../model/counters.js";
import { totals } from "../../model/recording.js";
import type { Report } from "./observe.js";
import { type Program, startProcess, withProcess } from "../../programs/program.js";

/** The first `instructions` of a program. */
export interface Window {
  program: Program;
  instructions: number;
}

/** `seconds` is the one thing in the store that a second computation would not repeat exactly. */
export type Timed<Result> = Result & { seconds: number };

function timed<Result>(compute: () => Result): Timed<Result> {
  const start = performance.now();
  return { ...compute(), seconds: (performance.now() - start) / 1000 };
}

/** A profile of part of a program takes that share of every period of this many instructions. */
const PERIOD = 200_000;

function profiled<Result>(
  { program, instructions, coverage = 1 }: Window & { coverage?: number },
  profiler: { consume(records: Records): void; finish(): Result },
  report: Report,
): Result {
  return withProcess(startProcess(program), (process) => {
    for (let start = 0; start < instructions; start += PERIOD) {
      process.skip(start - process.instructions);
      const length = Math.min(Math.ceil(coverage * PERIOD), instructions - start);
      for (const records of wholeBlocks(process, length)) profiler.consume(records);
      report(process.instructions);
    }
    return profiler.finish();
  });
}

function hlsCode(input: Window & { autoIncrement: boolean; coverage: number }, report: Report): HlsCodeStatistics {
  return profiled(input, new CodeProfiler(input.autoIncrement), report);
}

function hlsProfile(
  input: Window & { machine: Machine; streamExecutions: number },
  report: Report,
): Timed<{ profile: HlsProfile }> {
  return timed(() => ({ profile: profiled(input, new Profiler(input.machine, input.streamExecutions), report) }));
}

function detailedWindow(input: Window & { machine: Machine }, report: Report): Timed<{ counters: Counters }> {
  return timed(() =>
    withProcess(startProcess(input.program), (process) => {
      const recorder = new Recorder(input.machine);
      while (process.instructions < input.instructions) {
        const batch = process.read(input.instructions - process.instructions);
        if (batch === null) break;
        recorder.consume(batch);
        report(process.instructions);
      }
      return { counters: totals(recorder.finish()) };
    }),
  );
}

function hlsEstimate({ model, profile, machine, options }: HlsJob): Timed<HlsEstimate> {
  return timed(() => (model === "original" ? originalHls : improvedHls)(profile, machine, options));
}

export const HLS_TASKS = { hlsCode, hlsProfile, detailedWindow, hlsEstimate };
