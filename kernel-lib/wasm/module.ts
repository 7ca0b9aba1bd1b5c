import { setFlagsFromString } from "node:v8";
import { sha256 } from "../base/hash.js";
import { assemble, type Code, type Hint, I32, unsignedLeb, type ValueType } from "./code.js";

export interface Imports {
  memory: WebAssembly.Memory;
  table?: WebAssembly.Table;
  /** What the procedure may call, by index. */
  callees?: readonly Procedure[];
}

/** Every function built here takes one i32 and returns nothing. */
export type Procedure = (argument: number) => void;
export const PROCEDURE_TYPE = 0;

export const WASM_PAGE_BYTES = 65536;

const vector = (items: readonly Code[]): Code => [unsignedLeb(items.length), items];
const name = (text: string): Code => vector([...Buffer.from(text)]);

function sized(content: Code): Code {
  return vector([...assemble(content)]);
}

/** These hold for the whole process, and change no result. */
const V8_FLAGS = [
  // By default V8 optimises so much of a large program that it costs more than it saves.
  "--wasm-tiering-budget=500000000",
  // Newer versions have these features without asking, and would print an error for a flag that they have dropped.
  ...(parseInt(process.versions.node) < 24 ? ["--experimental-wasm-branch-hinting"] : []),
  ...(parseInt(process.versions.node) < 21 ? ["--experimental-wasm-relaxed-simd"] : []),
];

const MODULES_KEPT = 4000;
const recentModules: Map<string, WebAssembly.Module> = new Map();

/** A program that runs again, as a sampler's second pass does, finds its code already optimised. */
function moduleFor(bytes: Buffer<ArrayBuffer>): WebAssembly.Module {
  if (recentModules.size === 0) setFlagsFromString(V8_FLAGS.join(" "));
  const key = sha256(bytes);
  const module = recentModules.get(key) ?? new WebAssembly.Module(bytes);
  recentModules.delete(key);
  recentModules.set(key, module);
  if (recentModules.size > MODULES_KEPT) recentModules.delete(recentModules.keys().next().value as string);
  return module;
}

/** Compiles a module of one function. `locals` starts with its argument. */
export function compileProcedure(locals: readonly ValueType[], body: Code, imports: Imports): Procedure {
  const { memory, table, callees = [] } = imports;
  // Told the memory's size, V8 leaves out the bounds checks of constant addresses.
  const pages = unsignedLeb(memory.buffer.byteLength / WASM_PAGE_BYTES);
  const imported: Code[] = [[name("host"), name("memory"), 0x02, 0x00, pages]];
  if (table) imported.push([name("host"), name("table"), 0x01, 0x70, 0x00, 0]);
  callees.forEach((_, index) => imported.push([name("host"), name(String(index)), 0x00, PROCEDURE_TYPE]));
  const ownIndex = unsignedLeb(callees.length);
  const hints: Hint[] = [];
  const procedure = assemble([vector(locals.slice(1).map((type) => [1, type])), body, 0x0b], hints);
  const hinted = vector(hints.map(({ offset, likely }) => [unsignedLeb(offset), 1, Number(likely)]));
  const procedureHead = assemble([1, unsignedLeb(procedure.length)]);
  const head = assemble([
    [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    [1, sized(vector([[0x60, vector([I32]), vector([])]]))],
    [2, sized(vector(imported))],
    [3, sized(vector([PROCEDURE_TYPE]))],
    [7, sized(vector([[name("run"), 0x00, ownIndex]]))],
    [0, sized([name("metadata.code.branch_hint"), vector([[ownIndex, hinted]])])],
    [10, unsignedLeb(procedureHead.length + procedure.length)],
  ]);
  const host = { memory, table, ...callees } as unknown as WebAssembly.ModuleImports;
  return new WebAssembly.Instance(moduleFor(Buffer.concat([head, procedureHead, procedure])), { host }).exports
    .run as Procedure;
}
