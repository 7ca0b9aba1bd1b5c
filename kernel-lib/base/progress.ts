/** How far a call has come, as `onProgress` hears it. */
export interface Progress {
  label: string;
  done: number;
  total: number;
  /** Null until there is enough to go on. */
  secondsLeft: number | null;
  finished: boolean;
  /** What `done` cannot tell: a count where the total is not known, or what the work is waiting for on a cluster. */
  note?: string;
}

export type ProgressListener = (progress: Progress) => void;

export const REPORT_EVERY_MILLISECONDS = 200;
const QUIET_MILLISECONDS = 1000;
/** Work that starts this soon after other work is its next step, and the user has been waiting for both. */
const LONGEST_GAP_MILLISECONDS = 300;
/** A loop of short steps shows one of them this often, and does not fill a log. */
const BETWEEN_SHORT_STEPS_MILLISECONDS = 3000;

let newListener: () => ProgressListener | undefined = () => undefined;
let waitingSince = 0;
let lastHeard = -Infinity;
let lastShown = -Infinity;

/** Lets the outer layers, which know whether there is a notebook or a terminal, say how progress is shown. */
export function setDefaultProgress(create: () => ProgressListener): void {
  newListener = create;
}

/** Silent at first, since quick work, or a quick failure, is better without a bar. */
export function defaultListener(): ProgressListener {
  const listener = newListener();
  const start = performance.now();
  if (start - lastHeard > LONGEST_GAP_MILLISECONDS) waitingSince = start;
  const asAStep = Math.max(waitingSince + QUIET_MILLISECONDS, lastShown + BETWEEN_SHORT_STEPS_MILLISECONDS);
  const shownFrom = Math.min(start + QUIET_MILLISECONDS, asAStep);
  return (progress) => {
    lastHeard = performance.now();
    if (lastHeard < shownFrom) return;
    if (!progress.finished) lastShown = lastHeard;
    listener?.(progress);
  };
}
