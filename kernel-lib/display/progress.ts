import { randomUUID } from "node:crypto";
import { escapeHtml } from "./escape-html.js";
import { host } from "./host.js";
import { mime, type Output } from "./output.js";

export interface ProgressUpdate {
  label: string;
  done: number;
  total: number;
  /** Null until there is an estimate. */
  secondsLeft: number | null;
  finished: boolean;
  /** Shown after the figures, or in their place while nothing is done. */
  note?: string;
}

/** Draws one job's bar. `first` is true when the job has drawn nothing yet. */
type Draw = (progress: ProgressUpdate, first: boolean) => void;

const millisecondsBetween = { redraws: 200, logLines: 10_000 };

/**
 * A listener that shows progress: one updating bar in a cell, and standard error in a script.
 * After a finished update it starts a new bar, so one listener serves job after job.
 *
 * @example await recordAll(programs, ["ar-1"], { onProgress: progressBar() });
 */
export function progressBar(): (progress: ProgressUpdate) => void {
  const drawInCell = cellBar();
  let lastDrawn: number | undefined;
  return (progress) => {
    const draw = host()?.hasCell() ? drawInCell : process.stderr.isTTY ? rewriteLine : appendLine;
    const pause = draw === appendLine ? millisecondsBetween.logLines : millisecondsBetween.redraws;
    const now = Date.now();
    // A job that is over before its first update, such as one answered from the store, needs no bar.
    const due = lastDrawn === undefined ? !progress.finished : progress.finished || now - lastDrawn >= pause;
    if (!due) return;
    draw(progress, lastDrawn === undefined);
    lastDrawn = progress.finished ? undefined : now;
  };
}

function cellBar(): Draw {
  let id = "";
  return (progress, first) => {
    if (first) id = randomUUID();
    host()?.send(progressOutput(progress), { id, update: !first });
  };
}

function progressOutput(progress: ProgressUpdate): Output {
  const { label, done, total, secondsLeft, finished, note } = progress;
  const text = finished ? "" : describe(progress);
  // With no value, a browser draws a bar that only shows life.
  const value = hasOnlyNote(progress) ? "" : ` value="${fraction(progress).toFixed(3)}"`;
  const html = finished ? "" : `<progress${value}></progress> ${escapeHtml(text)}`;
  return {
    data: {
      "text/html": html,
      "text/plain": text,
      [mime.progress]: { label, done, total, secondsLeft, finished, note },
    },
    metadata: {},
  };
}

function rewriteLine(progress: ProgressUpdate): void {
  const filled = Math.round(20 * fraction(progress));
  const bar = hasOnlyNote(progress) ? "" : `[${"#".repeat(filled).padEnd(20)}] `;
  const line = bar + describe(progress);
  // A line that wraps can't be rewritten.
  const fitted = line.slice(0, (process.stderr.columns || 80) - 1);
  process.stderr.write(`\r\x1b[K${progress.finished ? "" : fitted}`);
}

function appendLine(progress: ProgressUpdate): void {
  process.stderr.write(`${describe(progress)}\n`);
}

function fraction({ done, total }: ProgressUpdate): number {
  return total > 0 ? Math.min(Math.max(done / total, 0), 1) : 0;
}

/** As in a program's first run, whose length nobody knows: "0%" would look like no progress. */
function hasOnlyNote({ done, note }: ProgressUpdate): boolean {
  return done === 0 && Boolean(note);
}

function describe(progress: ProgressUpdate): string {
  const { label, secondsLeft, finished, note } = progress;
  // A job that failed or was interrupted is finished too, short of its total.
  if (finished) return `${label}: ${progress.done < progress.total ? "stopped" : "done"}`;
  if (hasOnlyNote(progress)) return `${label}: ${note}`;
  const timeLeft = secondsLeft === null ? "" : `, ${duration(secondsLeft)} left`;
  return `${label}: ${Math.floor(100 * fraction(progress))}%${timeLeft}${note ? ` (${note})` : ""}`;
}

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 90 * 60 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
