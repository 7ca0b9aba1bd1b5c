import { reportProgress } from "../base/blocking-progress.js";
import type { EventSource } from "../model/events.js";
import type { Running } from "./start.js";

/** A tenth of a second or so. */
const LONGEST_SKIP = 20_000_000;

/** The same instructions, with reports of how far they have come towards `total`. */
export function reportingProgress(running: Running, label: string, total: number): EventSource {
  const report = (): void => reportProgress(label, Math.min(running.instructions, total), total);
  return {
    close: () => running.close(),
    read(limit, leadIn) {
      report();
      return running.read(limit, leadIn);
    },
    skip(instructions) {
      let skipped = 0;
      while (skipped < instructions) {
        report();
        const slice = running.skip(Math.min(instructions - skipped, LONGEST_SKIP));
        if (slice === 0) break;
        skipped += slice;
      }
      return skipped;
    },
  };
}
