import { types } from "node:util";
import { InputError } from "./input-error.js";

/** What a promise becomes in a template string. */
const AS_TEXT = "[object Promise]";

/** Whether a value is a promise, or text that has one written into it. */
export function lacksAwait(value: unknown): boolean {
  return typeof value === "string" ? value.includes(AS_TEXT) : types.isPromise(value);
}

/** `what` starts the message, as in "showTable: the caption". */
export function requireAwaited(what: string, value: unknown): void {
  if (!lacksAwait(value)) return;
  const fault = typeof value === "string" ? `has "${AS_TEXT}" in it` : "is a promise";
  throw new InputError(`${what} ${fault}. Is an await missing?`);
}

/** The same for a list and its items, which `map` with an async function makes promises. */
export function requireAllAwaited(what: string, list: unknown): void {
  requireAwaited(what, list);
  if (Array.isArray(list) && list.some(types.isPromise))
    throw new InputError(`${what} is a list of promises. Is an await missing, as in \`await Promise.all(…)\`?`);
}
