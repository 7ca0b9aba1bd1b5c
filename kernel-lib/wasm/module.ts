import { createHash } from "node:crypto";
import { setFlagsFromString } from "node:v8";
import { assemble, type Code, unsignedLeb, type ValueType } from "./code.js";

export interface Imports {
  memory: WebAssembly.Memory;
  table?: WebAssembly.Table;
  /** Function 0 of the module. */
  helper?: { parameters: readonly ValueType[]; result: ValueType; implementation: (...operands: never[]) => unknown };
}

/** Every function built here takes one i32 and returns nothing. */
export type Procedure = (argument: number) => void;
export const PROCEDURE_TYPE = 0;

const vector = (items: readonly Code[]): Code => [unsignedLeb(items.length), items];
const name = (text: string): Code => vector([...Buffer.from(text)]);
const functionType = (parameters: readonly Code[], results: readonly Code[]): Code => [
  0x60,
  vector(parameters),
  vector(results),
];

function sized(content: Code): Code {
  return vector([...assemble(content)]);
}

/**
 * Optimising translated code takes long and gains under 2×, so V8's default optimises far too much of a large program:
 * with this, SQLite needs half the processor time. It changes no result.
 */
const OPTIMISE_LATER = "--wasm-tiering-budget=200000000";

const MODULES_KEPT = 4000;
const recentModules: Map<string, WebAssembly.Module> = new Map();

/** A program that runs again, as a sampler's second pass does, finds its code already optimised. */
function moduleFor(bytes: Buffer<ArrayBuffer>): WebAssembly.Module {
  if (recentModules.size === 0) setFlagsFromString(OPTIMISE_LATER);
  const key = createHash("sha256").update(bytes).digest("base64");
  const module = recentModules.get(key) ?? new WebAssembly.Module(bytes);
  recentModules.delete(key);
  recentModules.set(key, module);
  if (recentModules.size > MODULES_KEPT) recentModules.delete(recentModules.keys().next().value as string);
  return module;
}

/** Compiles a module of one function. `locals` starts with its argument. */
export function compileProcedure(locals: readonly ValueType[], body: Code, imports: Imports): Procedure {
  const { memory, table, helper } = imports;
  const types = [functionType(locals.slice(0, 1), [])];
  const imported: Code[] = [[name("host"), name("memory"), 0x02, 0x00, 0]];
  if (table) imported.push([name("host"), name("table"), 0x01, 0x70, 0x00, 0]);
  if (helper) {
    imported.push([name("host"), name("helper"), 0x00, types.length]);
    types.push(functionType(helper.parameters, [helper.result]));
  }
  const procedure = assemble([vector(locals.slice(1).map((type) => [1, type])), body, 0x0b]);
  const procedureHead = assemble([1, unsignedLeb(procedure.length)]);
  const head = assemble([
    [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    [1, sized(vector(types))],
    [2, sized(vector(imported))],
    [3, sized(vector([PROCEDURE_TYPE]))],
    [7, sized(vector([[name("run"), 0x00, helper ? 1 : 0]]))],
    [10, unsignedLeb(procedureHead.length + procedure.length)],
  ]);
  const host = { memory, table, helper: helper?.implementation } as WebAssembly.ModuleImports;
  return new WebAssembly.Instance(moduleFor(Buffer.concat([head, procedureHead, procedure])), { host }).exports
    .run as Procedure;
}
