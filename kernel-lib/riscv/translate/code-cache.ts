import { LOCAL_TYPES, STATE } from "../isa/locals.js";
import { ENTRY_BYTES, ENTRY_COUNT, PLAIN_ENTRIES_BASE, State, TRACING_ENTRIES_BASE } from "../layout.js";
import { br, callIndirect, I32, I64, local, loop, RETURN, when } from "../../wasm/code.js";
import { compileProcedure, type Imports, type Procedure, PROCEDURE_TYPE } from "../../wasm/module.js";
import { i32, i64 } from "../../wasm/operators.js";
import type { BlockDecoder } from "./blocks.js";
import { discoverRegion } from "./region.js";
import { translateRegion, type TranslationOptions } from "./translate-region.js";

const Entry = { tag: 0, slot: 8, label: 12 } as const;

/** The translations of one kind (tracing or plain), and the loop that goes from one to the next. */
export class CodeCache {
  /** Runs until the budget is spent, an instruction stops, or the pc has no entry. */
  readonly run: () => void;
  readonly #decoder: BlockDecoder;
  readonly #imports: Imports;
  readonly #options: TranslationOptions;
  readonly #entries: DataView;
  readonly #functions: WebAssembly.Table = new WebAssembly.Table({ element: "anyfunc", initial: 1024 });
  readonly #known: Map<number, { slot: number; label: number }> = new Map();
  readonly #translated: Set<number> = new Set();
  #slotsUsed: number = 0;

  constructor(decoder: BlockDecoder, imports: Imports, options: TranslationOptions) {
    const base = options.tracing ? TRACING_ENTRIES_BASE : PLAIN_ENTRIES_BASE;
    this.#decoder = decoder;
    this.#imports = imports;
    this.#options = options;
    this.#entries = new DataView(imports.memory.buffer, base, ENTRY_COUNT * ENTRY_BYTES);
    const dispatch = compileDispatcher(imports.memory, this.#functions, base);
    this.run = () => dispatch(0);
  }

  /** Makes sure that this address has an entry. False if it holds no legal instruction. */
  prepare(pc: number): boolean {
    if (!this.#known.has(pc) && this.#decoder.blockAt(pc) !== undefined) this.#translate(pc);
    const known = this.#known.get(pc);
    if (known === undefined) return false;
    this.#setEntry(pc, pc + 1, known.slot, known.label);
    return true;
  }

  forget(): void {
    for (const pc of this.#known.keys()) this.#setEntry(pc, 0, 0, 0);
    this.#known.clear();
    this.#translated.clear();
    this.#slotsUsed = 0;
  }

  #translate(start: number): void {
    const region = discoverRegion(start, this.#decoder, this.#translated);
    const { body, labels } = translateRegion(region, this.#options);
    // V8 compiles a wrapper for each module that imports a function, so only those that may call it do.
    const hasFloat = region.blocks.some(({ instructions }) =>
      instructions.some(({ definition }) => definition.behaviour.form === "float"),
    );
    const imports = hasFloat ? this.#imports : { memory: this.#imports.memory };
    const slot = this.#slotsUsed++;
    if (slot === this.#functions.length) this.#functions.grow(slot);
    this.#functions.set(slot, compileProcedure(LOCAL_TYPES, body, imports));
    for (const [pc, label] of labels) if (!this.#known.has(pc)) this.#known.set(pc, { slot, label });
  }

  #setEntry(pc: number, tag: number, slot: number, label: number): void {
    const entry = ((pc >>> 1) % ENTRY_COUNT) * ENTRY_BYTES;
    this.#entries.setUint32(entry + Entry.tag, tag, true);
    this.#entries.setUint32(entry + Entry.slot, slot, true);
    this.#entries.setUint32(entry + Entry.label, label, true);
  }
}

// Only this function imports the table: V8 gives every importer a copy, which would cost the square of their number.
function compileDispatcher(memory: WebAssembly.Memory, table: WebAssembly.Table, base: number): Procedure {
  const entry = local(0, I32);
  const pc = local(1, I64);
  const body = loop(
    "next",
    when(i32.or(i32.load(State.stop, STATE), i32.leS(i32.load(State.budget, STATE), i32.constant(0))), RETURN),
    pc.set(i64.load(State.pc, STATE)),
    entry.set(i32.mul(i32.and(i32.wrap(pc.get), i32.constant(2 * ENTRY_COUNT - 2)), i32.constant(ENTRY_BYTES / 2))),
    when(i64.ne(i64.load(base + Entry.tag, entry.get), i64.add(pc.get, i64.constant(1))), RETURN),
    callIndirect(PROCEDURE_TYPE, i32.load(base + Entry.slot, entry.get), i32.load(base + Entry.label, entry.get)),
    br("next"),
  );
  return compileProcedure([entry.type, pc.type], body, { memory, table });
}
