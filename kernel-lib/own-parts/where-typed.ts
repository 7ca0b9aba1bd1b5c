import { Session } from "node:inspector";
import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { framesOf, type Place } from "../timing/typed/places.js";

type AnyFunction = (...operands: never[]) => unknown;

/** Where a function starts, if that is in the file or cell that has just called `callee`. */
export function whereTyped(made: AnyFunction, callee: AnyFunction): Place {
  const trace = { stack: "" };
  Error.captureStackTrace(trace, callee);
  const [{ file: script, line } = { file: "your code", line: 1 }] = framesOf(trace);
  const path = script.startsWith("file:") ? fileURLToPath(script) : script;
  const nearby = relative(process.cwd(), path);
  return { file: nearby.startsWith("..") ? path : nearby, line: firstLineOf(made) ?? line };
}

const HANDLE = "phaselab: the function to find";

/** Only the inspector knows it, and that finds objects only by way of the global one. */
function firstLineOf(made: AnyFunction): number | undefined {
  const session = new Session();
  let line: number | undefined;
  Reflect.set(globalThis, HANDLE, made);
  try {
    session.connect();
    // A session on its own thread answers at once.
    session.post("Runtime.evaluate", { expression: `this[${JSON.stringify(HANDLE)}]` }, (_, found) =>
      session.post("Runtime.getProperties", { objectId: found?.result.objectId ?? "" }, (_, properties) => {
        const location = properties?.internalProperties?.find(({ name }) => name === "[[FunctionLocation]]");
        if (location) line = location.value?.value.lineNumber + 1;
      }),
    );
  } finally {
    session.disconnect();
    Reflect.deleteProperty(globalThis, HANDLE);
  }
  return line;
}
