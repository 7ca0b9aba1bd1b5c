/**
 * Starts the kernel so that bad input and interrupts print as one line, with no stack of tslab's frames.
 * tslab takes `console.error` as it starts, and prints whatever a cell throws with that.
 */
export function withBriefErrors(start: () => void): void {
  const print = console.error;
  console.error = (first: unknown, ...rest: unknown[]) => print(briefly(first) ?? first, ...rest);
  try {
    start();
  } finally {
    console.error = print;
  }
}

function briefly(thrown: unknown): string | undefined {
  const { name, message, code } = (thrown ?? {}) as NodeJS.ErrnoException;
  const isInterrupt = message === "Interrupted asynchronously" || code === "ERR_SCRIPT_EXECUTION_INTERRUPTED";
  if (isInterrupt) return "Interrupted. Finished simulations are kept.";
  return name === "InputError" ? `${name}: ${message}` : undefined;
}
