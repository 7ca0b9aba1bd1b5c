// Every option, flag, variable and field of a machine has a zod schema, whose description completes "must be …".
import { z } from "zod";
import { InputError } from "./input-error.js";

/** Unlike `z.number()`, it lets the test accept Infinity. */
export function aNumber(expected: string, test: (value: number) => boolean): z.ZodType<number> {
  return z.custom<number>((value) => typeof value === "number" && test(value)).describe(expected);
}

export function aWholeNumber(low: number, high: number = Infinity): z.ZodType<number> {
  const expected = high === Infinity ? `a whole number of at least ${low}` : `a whole number from ${low} to ${high}`;
  return z.number().min(low).max(high).refine(Number.isInteger).describe(expected);
}

export function aChoiceOf<const Choice extends z.core.util.Literal>(
  choices: readonly Choice[],
  expected: string = `one of ${choices.join(", ")}`,
): z.ZodType<Choice> {
  return z.literal(choices).describe(expected);
}

export const isFields = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** The schema inside any that make it optional, give it a default or change its result. */
export function innermost(schema: z.ZodType): z.ZodType {
  if (schema instanceof z.ZodPipe) return innermost(schema.in as z.ZodType);
  return "innerType" in schema.def ? innermost(schema.def.innerType as z.ZodType) : schema;
}

/** What follows the name of a value that its schema refuses. */
export function complaintAbout(value: unknown, schema: z.ZodType): string {
  const expected = innermost(schema).description;
  return value === undefined ? `is missing; it must be ${expected}` : `must be ${expected}, not ${shown(value)}`;
}

/** `typed` is how the user wrote the value. */
export function requireValue(name: string, value: unknown, schema: z.ZodType, typed: unknown = value): void {
  if (!innermost(schema).safeParse(value).success) throw new InputError(`${name} ${complaintAbout(typed, schema)}`);
}

function shown(value: unknown): string {
  if (typeof value === "function") return "a function";
  if (value instanceof Promise) return "a promise. Is an await missing?";
  if (typeof value !== "string" && typeof value !== "object") return String(value);
  try {
    return JSON.stringify(value);
  } catch {
    return String(value);
  }
}
