import { InputError } from "../base/input-error.js";

/** An error as plain data, which can leave a worker or a compute node. */
export interface SentError {
  name: string;
  message: string;
  stack?: string;
  exitCode?: number;
}

export function sendable(error: unknown): SentError {
  const { name, message, stack, exitCode } = error as Error & { exitCode?: number };
  return { name, message, stack, exitCode };
}

export function revived(error: SentError): Error {
  return Object.assign(error.name === "InputError" ? new InputError() : new Error(), error);
}
