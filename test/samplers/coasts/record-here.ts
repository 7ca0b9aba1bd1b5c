import { programFingerprint } from "../../../kernel-lib/programs/fingerprint.js";
import type { Program } from "../../../kernel-lib/programs/program.js";
import type { Run } from "../../../kernel-lib/experiments/record.js";
import { TASKS } from "../../../kernel-lib/experiments/tasks/table.js";
import { machine } from "../../../kernel-lib/timing/machine.js";
import { rates } from "../../../kernel-lib/model/counters.js";
import { totals } from "../../../kernel-lib/model/recording.js";

/** `record` in this thread: starting workers takes longer than these small programs do. */
export function recordHere(program: Program): Run {
  const hardware = machine("simplescalar");
  const recording = TASKS.recording({ program, machine: hardware }, () => undefined);
  const counters = totals(recording);
  const truth = { ...counters, ...rates(counters) };
  return { program, machine: hardware, recording, truth, exitCode: 0, fingerprint: programFingerprint(program) };
}
