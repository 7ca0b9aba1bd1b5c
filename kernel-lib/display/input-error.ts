/** A mistake in what the user gave. The command line knows it by its name, and prints it with no stack trace. */
export class InputError extends Error {
  override name: string = "InputError";
}
