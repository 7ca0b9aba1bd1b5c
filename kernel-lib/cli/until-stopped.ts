import { constants } from "node:os";

/** Runs work that Ctrl-C or SIGTERM stops in good order, and sets the exit code by whether it says it succeeded. */
export async function untilStopped(work: (signal: AbortSignal) => Promise<boolean>): Promise<void> {
  const stop = new AbortController();
  // Not `once`: npm passes on a Ctrl-C that the terminal has already sent, and the second must not cut off the saving.
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => stop.abort(constants.signals[signal]));
  const succeeded = await work(stop.signal);
  if (stop.signal.aborted) process.exitCode = 128 + stop.signal.reason;
  else if (!succeeded) process.exitCode = 1;
}
