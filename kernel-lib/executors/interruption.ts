import { runInNewContext } from "node:vm";
import { InputError } from "../base/input-error.js";

const INTERRUPTED_EXIT_CODE = 130;

function interruption(): InputError {
  return Object.assign(new InputError("interrupted; finished simulations are kept"), {
    exitCode: INTERRUPTED_EXIT_CODE,
  });
}

/**
 * Runs work that never yields, and so would never see a signal, in a way that Ctrl-C or a notebook's interrupt can
 * cut short. Its own `finally` blocks are then skipped, so the caller has to clean up.
 */
export function breakingOnInterrupt<Result>(work: () => Result): Result {
  try {
    return runInNewContext("work()", { work }, { breakOnSigint: true, displayErrors: false });
  } catch (error) {
    throw (error as NodeJS.ErrnoException | null)?.code === "ERR_SCRIPT_EXECUTION_INTERRUPTED" ? interruption() : error;
  }
}

/** Runs `work` with a signal that aborts on Ctrl-C, on a notebook's interrupt, or when `outer` does. */
export async function interruptibly<Result>(
  outer: AbortSignal | undefined,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  // Up to a cell's first await, Node has SIGINT to itself. A listener added then is lost, and takes the kernel's own
  // with it, so that the next interrupt would end the kernel.
  await Promise.resolve();
  outer?.throwIfAborted();
  const controller = new AbortController();
  const interrupt = (): void => controller.abort(interruption());
  const forward = (): void => controller.abort(outer?.reason);
  process.once("SIGINT", interrupt);
  outer?.addEventListener("abort", forward);
  try {
    return await work(controller.signal);
  } finally {
    process.off("SIGINT", interrupt);
    outer?.removeEventListener("abort", forward);
  }
}

/**
 * Puts off SIGTERM, unless the process handles it itself, until `stop` has made the work end in good order.
 * Returns what to call then, which lets the signal through if it came.
 */
export function delayTermination(stop: (reason: InputError) => void): () => void {
  if (process.listenerCount("SIGTERM") > 0) return () => undefined;
  let reason: InputError | undefined;
  const listener = (): void => stop((reason = new InputError("stopped by SIGTERM; finished simulations are kept")));
  process.once("SIGTERM", listener);
  return () => {
    process.off("SIGTERM", listener);
    if (reason === undefined) return;
    console.error(`phaselab: ${reason.message}`);
    process.kill(process.pid, "SIGTERM");
  };
}
