// Checks the nested fields of a description, and lists all that is wrong. Loading zod would add a tenth to a small simulation's time.
import { complaintAbout, type Expectation } from "./expectation.js";

export interface Problem {
  path: readonly string[];
  message: string;
}

/** Gives a checked copy of a value, and adds whatever is wrong with it to `problems`. */
export interface Check<Result> {
  (value: unknown, path: readonly string[], problems: Problem[]): Result;
  /** If it is of an object: all that it may hold, named as in "core.rob". */
  fields?: readonly string[];
}

/** A rule that spans the fields of an object. It is tried only if each of them is sound. */
export interface Rule<Subject> {
  holds(subject: Subject): boolean;
  path?: readonly string[];
  message: string;
  /** Ends the message with what would do. */
  advice?(subject: Subject): string;
}

export function field<Result>(expectation: Expectation): Check<Result> {
  return (value, path, problems) => {
    const message = complaintAbout(value, expectation);
    if (message !== undefined) problems.push({ path, message });
    return value as Result;
  };
}

/** May be left out or null, and is then not in the copy. */
export function optional<Result>(check: Check<Result>): Check<Result | undefined> {
  const ifGiven: Check<Result | undefined> = (value, path, problems) =>
    value === undefined || value === null ? undefined : check(value, path, problems);
  return Object.assign(ifGiven, { fields: check.fields });
}

export const isFields = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** An object with these fields and no others. The copy has them in this order. */
export function part<Shape>(
  checks: { [Name in keyof Shape]: Check<Shape[Name]> },
  ...rules: Rule<Shape>[]
): Check<Shape> {
  const names = Object.keys(checks) as (keyof Shape & string)[];
  const fields = names.flatMap((name) => checks[name].fields?.map((inner) => `${name}.${inner}`) ?? [name]);
  const check: Check<Shape> = (value, path, problems) => {
    if (!isFields(value))
      return field<Shape>({ expected: `an object with ${names.join(", ")}`, accepts: isFields })(value, path, problems);
    const earlier = problems.length;
    const copy = Object.fromEntries(
      names
        .map((name) => [name, checks[name](value[name], [...path, name], problems)])
        .filter(([, checked]) => checked !== undefined),
    ) as Shape;
    const stray = Object.keys(value).find((name) => !Object.hasOwn(checks, name));
    if (stray !== undefined)
      problems.push({ path, message: `has no field "${stray}"; its fields are ${names.join(", ")}` });
    const broken = problems.length === earlier ? rules.filter(({ holds }) => !holds(copy)) : [];
    for (const { path: within = [], message, advice } of broken)
      problems.push({ path: [...path, ...within], message: message + (advice?.(copy) ?? "") });
    return copy;
  };
  return Object.assign(check, { fields });
}
