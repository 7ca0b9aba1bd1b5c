import { inspect } from "node:util";

/** Throws an error that says what was asked for, and how else to get it. */
export type Refusal = (missing: string) => never;

/**
 * An object whose `lacking` fields throw when they are read, so that nothing can take them for zeros. They are not
 * enumerable, so it can still be printed and copied.
 */
export function standIn<Shape extends object>(
  known: Partial<Shape>,
  lacking: readonly (keyof Shape)[],
  refuse: (field: string) => never,
): Shape {
  const shown = { ...known };
  for (const field of lacking) Object.defineProperty(shown, field, { get: () => refuse(String(field)) });
  Object.defineProperty(shown, inspect.custom, { value: () => known });
  return shown as Shape;
}
