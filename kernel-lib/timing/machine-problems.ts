// Says what is wrong with a machine, in terms of its fields.
import { z } from "zod";
import { complaintAbout, innermost } from "../base/schemas.js";

/** The parameters of a refinement that brings its own message, and is tried only on what is otherwise sound. */
export function rule<Subject>(message: (subject: Subject) => string, ...path: string[]): z.core.$ZodCustomParams {
  return {
    path,
    error: ({ input }) => message(input as Subject),
    when: ({ issues }) => issues.length === 0,
    params: { isRule: true },
  };
}

const shapeOf = (schema: z.ZodType): Record<string, z.ZodType> | undefined => (innermost(schema) as z.ZodObject).shape;

/** Every field of an object's schema, named as in "core.rob". */
export function fieldsOf(schema: z.ZodType): string[] {
  return Object.entries(shapeOf(schema) ?? {}).flatMap(([name, field]) =>
    shapeOf(field) ? fieldsOf(field).map((inner) => `${name}.${inner}`) : [name],
  );
}

/** A line for each thing that is wrong. */
export function problemsIn(description: unknown, schema: z.ZodType, { issues }: z.ZodError): string[] {
  const lines = issues.map((issue) => {
    const path = issue.path as string[];
    const field = path.reduce((part, name) => shapeOf(part)?.[name] as z.ZodType, schema);
    const value = path.reduce((part, name) => (part as Record<string, unknown>)[name], description);
    return `${path.join(".") || "a machine"} ${wordsFor(issue, value, field)}`;
  });
  return [...new Set(lines)];
}

function wordsFor(issue: z.core.$ZodIssue, value: unknown, field: z.ZodType): string {
  if (issue.code === "custom" && issue.params?.isRule) return issue.message;
  if (issue.code !== "unrecognized_keys") return complaintAbout(value, field);
  return `has no field "${issue.keys[0]}"; its fields are ${Object.keys(shapeOf(field) ?? {}).join(", ")}`;
}
