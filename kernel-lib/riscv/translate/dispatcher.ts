import { STATE } from "../isa/locals.js";
import { State } from "../layout.js";
import { br, callIndirect, I32, I64, local, loop, RETURN, when } from "../../wasm/code.js";
import { compileProcedure, type Procedure, PROCEDURE_TYPE } from "../../wasm/module.js";
import { i32, i64 } from "../../wasm/operators.js";

/** A direct-mapped table leads from a pc to a function. The tag is pc + 1, so that an empty entry matches nothing. */
const Entry = { tag: 0, slot: 8, argument: 12 } as const;
const ENTRY_BYTES = 16;
const ENTRY_COUNT = 2 ** 20;

export const DISPATCHER_BYTES: number = ENTRY_COUNT * ENTRY_BYTES;

/** The loop that goes from one function to the next. */
export class Dispatcher {
  readonly #entries: DataView;
  readonly #functions: WebAssembly.Table = new WebAssembly.Table({ element: "anyfunc", initial: 256 });
  readonly #loop: Procedure;

  constructor(memory: WebAssembly.Memory, base: number) {
    this.#entries = new DataView(memory.buffer, base, DISPATCHER_BYTES);
    this.#loop = compileLoop(memory, this.#functions, base);
  }

  /** Runs until the budget is spent, a function stops, or the pc has no entry. */
  run(): void {
    this.#loop(0);
  }

  install(slot: number, procedure: Procedure): void {
    if (slot === this.#functions.length) this.#functions.grow(slot);
    this.#functions.set(slot, procedure);
  }

  procedureIn(slot: number): Procedure {
    return this.#functions.get(slot) as Procedure;
  }

  route(pc: number, slot: number, argument: number): void {
    const entry = entryOf(pc);
    this.#entries.setUint32(entry + Entry.tag, pc + 1, true);
    this.#entries.setUint32(entry + Entry.slot, slot, true);
    this.#entries.setUint32(entry + Entry.argument, argument, true);
  }

  forget(pc: number): void {
    this.#entries.setUint32(entryOf(pc) + Entry.tag, 0, true);
  }
}

const entryOf = (pc: number): number => ((pc >>> 1) % ENTRY_COUNT) * ENTRY_BYTES;

// Only this function imports the table: V8 gives every importer a copy, which would cost the square of their number.
function compileLoop(memory: WebAssembly.Memory, table: WebAssembly.Table, base: number): Procedure {
  const entry = local(0, I32);
  const pc = local(1, I64);
  const body = loop(
    "next",
    when(i32.or(i32.load(State.stop, STATE), i32.leS(i32.load(State.budget, STATE), i32.constant(0))), RETURN),
    pc.set(i64.load(State.pc, STATE)),
    entry.set(i32.mul(i32.and(i32.wrap(pc.get), i32.constant(2 * ENTRY_COUNT - 2)), i32.constant(ENTRY_BYTES / 2))),
    when(i64.ne(i64.load(base + Entry.tag, entry.get), i64.add(pc.get, i64.constant(1))), RETURN),
    callIndirect(PROCEDURE_TYPE, i32.load(base + Entry.slot, entry.get), i32.load(base + Entry.argument, entry.get)),
    br("next"),
  );
  return compileProcedure([entry.type, pc.type], body, { memory, table });
}
