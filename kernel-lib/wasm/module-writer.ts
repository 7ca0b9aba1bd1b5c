import { type Code, END, hole, I32, unsignedLeb, type ValueType } from "./code.js";
import { CodeWriter, template } from "./writer.js";

export const WASM_PAGE_BYTES = 65536;

/** What a module's functions have in common, and what it imports besides a memory and a constant. */
export interface ModuleShape {
  /** Every function, imported or not, takes this many i32s and returns this many. */
  parameters: number;
  results: number;
  memory: WebAssembly.Memory;
  /** Imported functions, which come first in the order of indices. */
  callees?: number;
  /** For callees that are unlike the rest: how many i32s each takes. These return one. */
  calleeParameters?: readonly number[];
  importsTable?: boolean;
}

const Section = { custom: 0, types: 1, imports: 2, functions: 3, tables: 4, exports: 7, elements: 9, code: 10 };
const Kind = { function: 0, table: 1, memory: 2, global: 3 };
const FUNCTION_REFERENCE = 0x70;

const vector = (items: readonly Code[]): Code => [unsignedLeb(items.length), items];
const name = (text: string): Code => vector([...Buffer.from(text)]);
const times = (count: number, item: (index: number) => Code): Code[] =>
  Array.from({ length: count }, (_, index) => item(index));
const bytesOf = (...code: Code[]): Uint8Array => new Uint8Array(template(code));

const TWO_NUMBERS = template(hole(0), hole(1));
const HINT = template(hole(0), 1, hole(1));
/** A function's size is known only after it, so it always takes five bytes. */
const SIZE = template(0x80, 0x80, 0x80, 0x80, 0);
const FUNCTION_END = template(END);
const MAGIC = bytesOf(0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0);

function section(id: number, head: Code, rest: Uint8Array = new Uint8Array(0)): Uint8Array[] {
  const start = bytesOf(head);
  return [bytesOf(id, unsignedLeb(start.length + rest.length)), start, rest];
}

/** Writes a module function by function. It exports them as one table, `functions`. */
export class ModuleWriter {
  readonly #shape: Required<ModuleShape>;
  readonly #code: CodeWriter = new CodeWriter();
  readonly #hints: CodeWriter = new CodeWriter();
  #functions: number = 0;

  constructor(shape: ModuleShape) {
    this.#shape = { callees: 0, calleeParameters: [], importsTable: false, ...shape };
  }

  /** `locals` starts with the parameters. */
  add(locals: readonly ValueType[], writeBody: (code: CodeWriter) => void): void {
    const [code, { parameters, callees }] = [this.#code, this.#shape];
    code.write(SIZE);
    const start = code.length;
    code.write(template(vector(locals.slice(parameters).map((type) => [1, type]))));
    writeBody(code);
    code.write(FUNCTION_END);
    const size = code.bytes.subarray(start - SIZE.length, start);
    size.forEach((byte, index) => (size[index] = byte | (((code.length - start) >>> (7 * index)) & 0x7f)));

    const hints = code.hints.splice(0);
    this.#hints.write(TWO_NUMBERS, callees + this.#functions++, hints.length / 2);
    for (let index = 0; index < hints.length; index += 2)
      this.#hints.write(HINT, hints[index] - start, hints[index + 1]);
  }

  finish(): Buffer<ArrayBuffer> {
    const { parameters, results, memory, callees, calleeParameters, importsTable } = this.#shape;
    const count = unsignedLeb(this.#functions);
    const ownTable = Number(importsTable);
    const imported = (what: string, ...description: Code[]): Code => [name("host"), name(what), description];
    const imports = [
      // Told the memory's size, V8 leaves out the bounds checks of constant addresses.
      imported("memory", Kind.memory, 0, unsignedLeb(memory.buffer.byteLength / WASM_PAGE_BYTES)),
      imported("constant", Kind.global, I32, 0),
      ...(importsTable ? [imported("table", Kind.table, FUNCTION_REFERENCE, 0, 0)] : []),
      ...times(callees, (index) =>
        imported(String(index), Kind.function, unsignedLeb(index < calleeParameters.length ? 1 + index : 0)),
      ),
    ];
    const integers = (length: number): Code => vector(times(length, () => I32));
    const type = (takes: number, gives: number): Code => [0x60, integers(takes), integers(gives)];
    const types = [type(parameters, results), ...calleeParameters.map((takes) => type(takes, 1))];
    const indices = vector(times(this.#functions, (index) => unsignedLeb(callees + index)));
    const fromStartOfOwnTable = [2, ownTable, 0x41, 0, END, Kind.function];
    return Buffer.concat([
      MAGIC,
      ...section(Section.types, vector(types)),
      ...section(Section.imports, vector(imports)),
      ...section(Section.functions, count, new Uint8Array(this.#functions)),
      ...section(Section.tables, vector([[FUNCTION_REFERENCE, 0, count]])),
      ...section(Section.exports, vector([[name("functions"), Kind.table, ownTable]])),
      ...section(Section.elements, vector([[fromStartOfOwnTable, indices]])),
      ...section(Section.custom, [name("metadata.code.branch_hint"), count], this.#hints.bytes),
      ...section(Section.code, count, this.#code.bytes),
    ]);
  }
}
