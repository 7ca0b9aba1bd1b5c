// Every option, flag, variable and field of a machine is checked against one of these.
import { InputError } from "./input-error.js";

export interface Expectation {
  /** Completes "must be …". */
  readonly expected: string;
  accepts(value: unknown): boolean;
}

export function aNumber(expected: string, test: (value: number) => boolean): Expectation {
  return { expected, accepts: (value) => typeof value === "number" && test(value) };
}

export function aWholeNumber(low: number, high: number = Infinity): Expectation {
  const expected = high === Infinity ? `a whole number of at least ${low}` : `a whole number from ${low} to ${high}`;
  return aNumber(expected, (value) => Number.isInteger(value) && value >= low && value <= high);
}

export function aChoiceOf(choices: readonly unknown[], expected: string = `one of ${choices.join(", ")}`): Expectation {
  return { expected, accepts: (value) => choices.includes(value) };
}

/** What is wrong with a value, to follow its name; undefined if nothing is. `typed` is how the user wrote it. */
export function complaintAbout(value: unknown, expectation: Expectation, typed: unknown = value): string | undefined {
  if (expectation.accepts(value)) return undefined;
  const { expected } = expectation;
  return typed === undefined ? `is missing; it must be ${expected}` : `must be ${expected}, not ${shown(typed)}`;
}

export function requireValue(name: string, value: unknown, expectation: Expectation, typed: unknown = value): void {
  const complaint = complaintAbout(value, expectation, typed);
  if (complaint !== undefined) throw new InputError(`${name} ${complaint}`);
}

function shown(value: unknown): string {
  if (typeof value === "function") return "a function";
  if (typeof value !== "string" && typeof value !== "object") return String(value);
  try {
    return JSON.stringify(value);
  } catch {
    return String(value);
  }
}
