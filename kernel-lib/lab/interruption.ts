import { InputError } from "../trace/input-error.js";

const INTERRUPTED_EXIT_CODE = 130;

/** Runs `work` with a signal that aborts on Ctrl-C, on a notebook's interrupt, or when `outer` does. */
export async function interruptibly<Result>(
  outer: AbortSignal | undefined,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  outer?.throwIfAborted();
  const controller = new AbortController();
  const interrupt = (): void =>
    controller.abort(
      Object.assign(new InputError("interrupted; finished simulations are kept"), { exitCode: INTERRUPTED_EXIT_CODE }),
    );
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
