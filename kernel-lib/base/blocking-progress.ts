// Work that blocks its thread lets no timer fire, so its own loops have to report.
import { defaultListener, type Progress, type ProgressListener, REPORT_EVERY_MILLISECONDS } from "./progress.js";

/** One bar, for all the stages of a call. */
interface Bar {
  listener: ProgressListener;
  nextReport: number;
  last?: Progress;
  /** The first report of the present stage, from which its pace is measured. */
  paceFrom?: { done: number; time: number };
}

let open: Bar | undefined;
let cleanUp: NodeJS.Immediate | undefined;

/** Runs synchronous work, and shows what it gives to `reportProgress`. Within another such call, it shares that bar. */
export function showingProgress<Result>(work: () => Result, listener?: ProgressListener): Result {
  if (open) return work();
  open = { listener: listener ?? defaultListener(), nextReport: performance.now() + REPORT_EVERY_MILLISECONDS };
  // A notebook's interrupt skips `finally` blocks.
  cleanUp ??= setImmediate(() => {
    cleanUp = undefined;
    closeBar(false);
  });
  let succeeded = false;
  try {
    const result = work();
    succeeded = true;
    return result;
  } finally {
    closeBar(succeeded);
  }
}

/** Cheap enough to call for every batch of instructions. Outside `showingProgress` it does nothing. */
export function reportProgress(label: string, done: number, total: number, note?: string): void {
  if (!open) return;
  const time = performance.now();
  if (time < open.nextReport) return;
  open.nextReport = time + REPORT_EVERY_MILLISECONDS;
  const isSameStage = open.last?.label === label && open.last.done <= done;
  const from = (isSameStage && open.paceFrom) || { done, time };
  const secondsLeft = done > from.done ? ((time - from.time) * (total - done)) / (done - from.done) / 1000 : null;
  open.paceFrom = from;
  open.last = { label, done, total, secondsLeft, finished: false, ...(note && { note }) };
  open.listener(open.last);
}

/** For a stage whose length is not known. The note says how much is behind it. */
export function reportCount(label: string, note: string): void {
  reportProgress(label, 0, 1, note);
}

function closeBar(succeeded: boolean): void {
  const bar = open;
  open = undefined;
  if (!bar?.last) return;
  const { label, done, total } = bar.last;
  bar.listener({ label, done: succeeded ? total : done, total, secondsLeft: succeeded ? 0 : null, finished: true });
}
