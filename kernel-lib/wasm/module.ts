import { LRUCache } from "lru-cache";
import { sha256 } from "../base/hash.js";
import type { Code, ValueType } from "./code.js";
import { keepMachineCode, restoreMachineCode } from "./machine-code.js";
import { ModuleWriter } from "./module-writer.js";
import { setV8Flags } from "./v8-flags.js";
import { template } from "./writer.js";

export interface Imports {
  memory: WebAssembly.Memory;
  constant?: number;
  table?: WebAssembly.Table;
  callees?: readonly unknown[];
}

export interface Instance {
  readonly functions: WebAssembly.Table;
  /** Keeps what V8 has optimised so far for later processes, if the module is a lasting one. */
  keep(): void;
}

interface Compiled {
  module: WebAssembly.Module;
  /** How much machine code is on disk. */
  keptBytes: number;
}

/** Even the smallest module takes some pages of the host's. */
const MODULE_OVERHEAD = 2 ** 14;
const recent = new LRUCache<string, Compiled>({ maxSize: 2 ** 26 });

/** A program that runs again, as a sampler's second pass does, finds its code already optimised. */
function compile(key: string, bytes: Buffer<ArrayBuffer>, isLasting: boolean): Compiled {
  const known = recent.get(key);
  if (known) return known;
  setV8Flags();
  const restored = isLasting ? restoreMachineCode(key, bytes) : undefined;
  const compiled = { module: restored?.module ?? new WebAssembly.Module(bytes), keptBytes: restored?.bytes ?? 0 };
  recent.set(key, compiled, { size: bytes.length + MODULE_OVERHEAD });
  return compiled;
}

/** Takes what a ModuleWriter wrote. A lasting module is one that other processes are likely to make too. */
export function instantiate(bytes: Buffer<ArrayBuffer>, imports: Imports, isLasting: boolean = false): Instance {
  const { memory, table, constant = 0, callees = [] } = imports;
  const key = sha256(bytes);
  const compiled = compile(key, bytes, isLasting);
  const host = { memory, table, constant, ...callees } as unknown as WebAssembly.ModuleImports;
  const functions = new WebAssembly.Instance(compiled.module, { host }).exports.functions as WebAssembly.Table;
  return {
    functions,
    keep() {
      if (isLasting) compiled.keptBytes = keepMachineCode(key, compiled.module, functions, compiled.keptBytes);
    },
  };
}

export type Procedure = (argument: number) => void;

/** Takes and gives signed 32-bit integers. */
export type HostFunction = (...operands: number[]) => number;

/** Compiles a module of one function. `locals` starts with its argument. */
export function compileProcedure(
  locals: readonly ValueType[],
  body: Code,
  memory: WebAssembly.Memory,
  callees: readonly HostFunction[] = [],
): Procedure {
  const calleeParameters = callees.map(({ length }) => length);
  const module = new ModuleWriter({ parameters: 1, results: 0, memory, callees: callees.length, calleeParameters });
  module.add(locals, (code) => code.write(template(body)));
  return instantiate(module.finish(), { memory, callees }).functions.get(0) as Procedure;
}
