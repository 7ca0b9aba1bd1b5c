import type { Run } from "../../../kernel-lib/experiments/record.js";
import { rates } from "../../../kernel-lib/model/counters.js";
import { totals } from "../../../kernel-lib/model/reader-of.js";
import type { Program } from "../../../kernel-lib/programs/program.js";
import { startProcess, withProcess } from "../../../kernel-lib/programs/start.js";
import { machine } from "../../../kernel-lib/timing/machine.js";
import { Recorder } from "../../../kernel-lib/timing/recorder.js";
import { fingerprintOf } from "../../support/programs.js";

/** `record` in this thread: starting workers takes longer than these small programs do. */
export function recordHere(program: Program): Run {
  const hardware = machine("simplescalar");
  const recorder = new Recorder(hardware);
  withProcess(startProcess(program), (process) => {
    for (let batch; (batch = process.read(Infinity));) recorder.consume(batch);
  });
  const recording = recorder.finish();
  const counters = totals(recording);
  const truth = { ...counters, ...rates(counters) };
  return { program, machine: hardware, recording, truth, exitCode: 0, fingerprint: fingerprintOf(program) };
}
