import { InputError } from "../../base/input-error.js";
import type { DeclaredParameter, ScalarType } from "./declared.js";

const decimal = /^[+-]?(?:(?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:e[+-]?\d+)?|Infinity)$/i;
const expected = { number: "a number", string: "text", boolean: "true or false" };

/**
 * The TypeScript literal for a value typed on the command line.
 * The text is parsed into data and the literal is written from that data, so nothing typed can run as code.
 */
export function parameterLiteral(text: string, { name, type }: DeclaredParameter, file: string): string {
  const refuse = (wanted: string, given: unknown = text): never => {
    throw new InputError(`${file}: the parameter ${name} takes ${wanted}, not ${JSON.stringify(given)}.`);
  };
  const json = (wanted: string): unknown => {
    try {
      return JSON.parse(text);
    } catch {
      return refuse(wanted);
    }
  };
  if (type === "json") return literal(json('JSON, such as ["a","b"] or "a" with its quotes'));

  const scalar = type.replace("[]", "") as ScalarType;
  if (type === scalar) return literal(parseScalar(text, scalar) ?? refuse(expected[scalar]));

  const wanted = `a list in which each item is ${expected[scalar]}`;
  if (text.trim().startsWith("[")) {
    const items = json(`${wanted}, as a,b or as JSON`) as unknown[];
    return literal(items.map((item) => (typeof item === scalar ? item : refuse(wanted, item))));
  }
  const items = text.trim() === "" ? [] : text.split(",").map((item) => item.trim());
  return literal(items.map((item) => parseScalar(item, scalar) ?? refuse(wanted, item)));
}

function parseScalar(text: string, type: ScalarType): unknown {
  if (type === "string") return text;
  if (type === "boolean") return /^(true|false)$/i.test(text) ? text.toLowerCase() === "true" : undefined;
  const number = decimal.test(text) ? Number(text.replaceAll("_", "")) : NaN;
  return Number.isNaN(number) ? undefined : number;
}

function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  if (typeof value === "number") return String(value);
  // TypeScript 5.0 ends a line, and so a string, at these two.
  return JSON.stringify(value).replace(/[\u2028\u2029]/g, (separator) => `\\u${separator.charCodeAt(0).toString(16)}`);
}
