import { defaultListener, type ProgressListener, REPORT_EVERY_MILLISECONDS } from "../base/progress.js";

/** Reports `done()` of `total` at intervals, and gives `fail` what the listener throws. Returns what ends the reports. */
export function watchProgress(
  label: string,
  total: number,
  done: () => number,
  fail: (error: unknown) => void,
  listener: ProgressListener = defaultListener(),
  note?: () => string | undefined,
): () => void {
  const start = performance.now();
  const tell = (finished: boolean): void => {
    const now = done();
    const seconds = (performance.now() - start) / 1000;
    try {
      const secondsLeft = now > 0 ? (seconds * (total - now)) / now : null;
      const noted = note?.();
      listener({ label, done: now, total, secondsLeft, finished, ...(noted !== undefined && { note: noted }) });
    } catch (error) {
      fail(error);
    }
  };
  const timer = setInterval(tell, REPORT_EVERY_MILLISECONDS, false);
  return () => {
    clearInterval(timer);
    tell(true);
  };
}
