import { nowhere, type Spool } from "../../base/spool.js";
import type { StackCounts, StackRecording } from "../../model/cpi-stack.js";
import type { Recording } from "../../model/recording.js";
import type { Store } from "../../store/store.js";
import type { Machine } from "../../timing/machine-type.js";
import { StackRecorder } from "../../timing/stack-recorder.js";
import { keyOf, type Task } from "./task.js";
import { observe, recordingTask, type WholeRun } from "./whole-run.js";

/** The first format has no counts, and no part for store sets. */
export type StoredStack = Omit<StackRecording, "counts" | "cycles"> & {
  cycles: Omit<StackRecording["cycles"], "storeSets"> & Partial<StackRecording["cycles"]>;
  counts?: StackCounts;
};

/** On other machines a stack of the first format is right, and the recording has all of its counts. */
const needsSecondFormat = ({ l1d, l2, l3, storeSets }: Machine): boolean =>
  [l1d.prefetcher, l2.prefetcher, l3, storeSets].some((part) => part !== undefined);

export const cpiStackTask: Task<WholeRun & { machine: Machine }, StoredStack> = {
  name: "cpiStack",
  byProduct: recordingTask,
  identity: (input) => [...recordingTask.identity(input), ...(needsSecondFormat(input.machine) ? ["format 2"] : [])],
  compute: (input, { store, report }) =>
    stackBesideRecording(input, store, (spool) =>
      observe(input, new StackRecorder(input.machine, input.instructions, spool), report),
    ),
};

/** Gives the stack of a simulation, and stores its recording unless the store has that. */
export function stackBesideRecording(
  input: WholeRun & { machine: Machine },
  store: Store,
  simulate: (spool: Spool) => { recording: Recording; stack: StackRecording },
): StackRecording {
  let stack: StackRecording | undefined;
  const record = (spool: Spool): Recording => {
    const result = simulate(spool);
    stack = result.stack;
    return result.recording;
  };
  const key = keyOf(recordingTask, input);
  if (store.isSound(key)) record(nowhere);
  else store.writeFrom(key, record);
  return stack as StackRecording;
}
