/** A mistake in what the user gave. Its message is complete, so the command line prints it with no stack trace. */
export class InputError extends Error {
  override name: string = "InputError";
}
