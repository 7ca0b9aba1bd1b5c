import { type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { isFields } from "./schemas.js";
import { InputError } from "./input-error.js";
import { readUserText } from "./user-files.js";

/** What people write that JSON has not, by how the text starts where the parser first fails. */
const HABITS: readonly [RegExp, string][] = [
  [/^['‘’“”„]/, 'text takes straight double quotes (")'],
  [/^#/, "a comment starts with //, not #"],
  [/^(True|False|None|TRUE|FALSE|NULL)\b/, "write true, false and null in lower case"],
  [/^-?(NaN|Infinity)\b/, "a number must be finite"],
  [/^[\w$]+\s*:/, "a field's name needs double quotes"],
  [/^"[^"\n]*\\([^"\\/bfnrtu]|u(?![\da-fA-F]{4}))/, "a backslash in text must be doubled"],
  [/^[\u00a0\u2000-\u200b\u202f\u3000\ufeff]/, "this is a special space, as pasted from a page; type a plain one"],
];

/** The object in a user's JSON file, which may have comments and trailing commas. `what` names such a file. */
export function readUserJson(path: string, what: string): Record<string, unknown> {
  // What was copied from a page of Markdown may have kept its fence.
  const text = readUserText(path).replace(/^```\w*$/gm, "");
  const place = (offset: number): string => `${path}, line ${text.slice(0, offset).split(/\r\n?|\n/).length}`;
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true });
  if (errors.length > 0)
    throw new InputError(`${place(errors[0].offset)}: not valid JSON: ${causeOf(errors[0], text)}`);

  const valueOf = ({ type, value, children = [] }: Node): unknown => {
    if (type === "array") return children.map(valueOf);
    if (type !== "object") return value;
    const fields = new Map<string, unknown>();
    for (const [name, content] of children.map((field) => field.children as Node[])) {
      // JSON lets the later one win, which would drop half of a description in silence.
      if (fields.has(name.value)) throw new InputError(`${place(name.offset)}: "${name.value}" is given twice`);
      fields.set(name.value, valueOf(content));
    }
    return Object.fromEntries(fields);
  };
  const parsed = valueOf(tree as Node);
  if (!isFields(parsed)) throw new InputError(`${path}: ${what} holds one JSON object`);
  return parsed;
}

function causeOf({ error, offset }: ParseError, text: string): string {
  const [found] = text.slice(offset, offset + 40).split(/[\r\n]/);
  if (found === "") return text.trim() === "" ? "the file is empty" : "it ends too early; is a bracket not closed?";
  const fault = printParseErrorCode(error).replace(/\B[A-Z]/g, " $&");
  return `${HABITS.find(([start]) => start.test(found))?.[1] ?? fault.toLowerCase()}, at ${JSON.stringify(found)}`;
}
