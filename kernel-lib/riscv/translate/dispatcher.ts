import { budget, depth, INTEGER_LOCAL_TYPES, label, scratch64, STATE } from "../isa/locals.js";
import { State, Stop } from "../layout.js";
import { brIf, call, type Code, expecting, loop, tailCallIndirect, when } from "../../wasm/code.js";
import { type Instance, instantiate } from "../../wasm/module.js";
import { i32, i64 } from "../../wasm/operators.js";
import { template } from "../../wasm/writer.js";
import { HAS_BUDGET, type Routine, routineModule, stopFor } from "./routine.js";

/** A direct-mapped table leads from a pc to a routine. The tag is pc + 1, so that an empty entry matches nothing. */
const Entry = { tag: 0, slot: 8, label: 12 } as const;
const ENTRY_BYTES = 16;
const ENTRY_COUNT = 2 ** 20;

export const DISPATCHER_BYTES: number = ENTRY_COUNT * ENTRY_BYTES;

/** Where a block's code is. */
export interface Route {
  readonly routine: Routine;
  readonly label: number;
}

/** Finds the routine for the state's pc. */
export class Dispatcher {
  /** What other modules import, in the order of `Shared`. */
  readonly shared: readonly Routine[];
  /** Goes on until the budget is spent or a routine stops. */
  readonly run: Routine;
  readonly instance: Instance;
  readonly #entries: DataView;
  readonly #table: WebAssembly.Table = new WebAssembly.Table({ element: "anyfunc", initial: 256 });
  readonly #slots: Map<Routine, number> = new Map();
  /** The entries that are in use. */
  readonly #routed: number[] = [];

  constructor(memory: WebAssembly.Memory, base: number, exactFloat: (pc: number) => void) {
    // Only this module imports the table, since V8 gives every importer a copy; and the host's function, since it
    // compiles a wrapper for each.
    const [hostFloat, dispatch] = [0, 1];
    const bodies = [
      lookUp(base),
      call(hostFloat, label.get, budget.get, depth.get),
      [
        loop("again", budget.set(call(dispatch, label.get, budget.get, depth.get)), brIf("again", HAS_BUDGET)),
        budget.get,
      ],
    ];
    const module = routineModule(memory, 1, true);
    for (const body of bodies) module.add(INTEGER_LOCAL_TYPES, (code) => code.write(template(body)));
    this.instance = instantiate(module.finish(), { memory, table: this.#table, callees: [exactFloat] }, true);
    const routines = bodies.map((_, index) => this.instance.functions.get(index) as Routine);
    this.shared = routines.slice(0, 2);
    this.run = routines[2];
    this.#entries = new DataView(memory.buffer, base, DISPATCHER_BYTES);
  }

  route(pc: number, { routine, label }: Route): void {
    const entry = entryOf(pc);
    // First, so that `forget` finds it even if Ctrl-C ends this call half way.
    if (this.#entries.getUint32(entry + Entry.tag, true) === 0) this.#routed.push(entry);
    this.#entries.setUint32(entry + Entry.tag, pc + 1, true);
    this.#entries.setUint32(entry + Entry.slot, this.#slots.get(routine) ?? this.#install(routine), true);
    this.#entries.setUint32(entry + Entry.label, label, true);
  }

  /** Changes a route only if there is one, so that the host still sees the first jump to every address. */
  reroute(pc: number, route: Route): void {
    if (this.#entries.getUint32(entryOf(pc) + Entry.tag, true) === pc + 1) this.route(pc, route);
  }

  forget(): void {
    for (const entry of this.#routed) this.#entries.setUint32(entry + Entry.tag, 0, true);
    this.#routed.length = 0;
    this.#slots.clear();
  }

  #install(routine: Routine): number {
    const slot = this.#slots.size;
    if (slot === this.#table.length) this.#table.grow(slot);
    this.#table.set(slot, routine);
    this.#slots.set(routine, slot);
    return slot;
  }
}

const entryOf = (pc: number): number => ((pc >>> 1) % ENTRY_COUNT) * ENTRY_BYTES;

/** The label that this pc is routed to. `otherwise` must branch away. */
export function routedLabel(base: number, pc: Code, otherwise: Code): Code {
  const field = (offset: number): Code => i32.load(base + offset, entryFor(pc));
  return [when(i32.ne(field(Entry.tag), i32.add(pc, i32.constant(1))), otherwise), field(Entry.label)];
}

const entryFor = (pc: Code): Code =>
  i32.mul(i32.and(pc, i32.constant(2 * ENTRY_COUNT - 2)), i32.constant(ENTRY_BYTES / 2));

function lookUp(base: number): Code {
  const [[pc], entry] = [scratch64, label];
  const field = (offset: number): Code => i32.load(base + offset, entry.get);
  const jump = tailCallIndirect(field(Entry.slot), field(Entry.label), budget.get, depth.get);
  return [
    pc.set(i64.load(State.pc, STATE)),
    entry.set(entryFor(i32.wrap(pc.get))),
    when(expecting(true, i64.eq(i64.load(base + Entry.tag, entry.get), i64.add(pc.get, i64.constant(1)))), jump),
    stopFor(i32.constant(Stop.noRoute)),
  ];
}
