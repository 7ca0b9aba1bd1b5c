import type { LeadIn } from "../../model/events.js";
import type { Machine } from "../../timing/machine-type.js";
import type { Ledger } from "../../timing/parts/stacks/ledger.js";
import { StackRecorder } from "../../timing/stack-recorder.js";
import type { Turn } from "../by-code/phases.js";
import { SiteBook, type StoredLedger } from "../by-code/site-book.js";
import { cpiStackTask, stackBesideRecording } from "./cpi-stack.js";
import { keyOf, type Task } from "./task.js";
import { recordingTask, throughRun, type WholeRun } from "./whole-run.js";

/** The counters of each instruction of the program's text. It stores the run's recording and CPI stack on the way. */
export const ledgerTask: Task<WholeRun & { machine: Machine; turns: readonly Turn[] }, StoredLedger> = {
  name: "ledger",
  byProduct: recordingTask,
  identity: (input) => [...recordingTask.identity(input), input.turns, "format 1"],
  compute(input, { store, report }) {
    const { machine, instructions, turns } = input;
    const book = new SiteBook(1 + turns.reduce((last, { page }) => Math.max(last, page), 0));
    const stack = stackBesideRecording(input, store, (spool) => {
      const recorder = new StackRecorder(machine, instructions, spool, { keepsLedger: true });
      const ledger = recorder.ledger as Ledger;
      const leadIn: LeadIn = (batch) => recorder.leadIn(batch);
      throughRun(input, {}, (process) => {
        let done = 0;
        for (const { end, page } of turns) {
          // The last turn goes on to the program's end, wherever that is, so that a wrong length is noticed.
          const stop = end === instructions ? Infinity : end;
          while (done < stop) {
            const batch = process.read(stop - done, leadIn);
            if (batch === null) break;
            book.learn(batch.blocks, process.images ?? []);
            recorder.consume(batch);
            done += batch.instructions;
            report(done);
          }
          ledger.collect((block, place, figures) => book.add(page, block, place, figures));
        }
      });
      return recorder.finish();
    });
    const stackKey = keyOf(cpiStackTask, input);
    if (!store.isSound(stackKey)) store.write(stackKey, stack);
    return book.finish();
  },
};
