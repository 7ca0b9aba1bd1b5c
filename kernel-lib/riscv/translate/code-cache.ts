import { INTEGER_LOCAL_TYPES, LOCAL_TYPES } from "../isa/locals.js";
import { CODE_CACHE_BYTES, CODE_CACHES_BASE, FIRST_FLOAT_REGISTER } from "../layout.js";
import { compileProcedure, type Imports } from "../../wasm/module.js";
import type { BlockDecoder, DecodedBlock } from "./blocks.js";
import { Dispatcher, DISPATCHER_BYTES } from "./dispatcher.js";
import type { ExecutionOptions } from "./execution.js";
import { interpreter, listingWords, runsLeft, writeListing } from "./interpreter.js";
import { discoverRegion, type Standing } from "./region.js";
import { translateRegion } from "./translate-region.js";

export interface CodeOptions extends ExecutionOptions {
  /** How many times a block is interpreted before it is translated. */
  translateAfter: number;
}

const INTERPRETER_SLOT = 0;

/** A program's code in one form, tracing or plain: each block is listed for the interpreter until it is translated. */
export class CodeCache {
  readonly #decoder: BlockDecoder;
  readonly #imports: Imports;
  readonly #options: CodeOptions;
  readonly #dispatcher: Dispatcher;
  readonly #memory: Int32Array;
  /** The words that are set aside for listings. */
  readonly #room: { start: number; next: number; end: number };
  /** The function that runs each known block, and its argument. */
  readonly #routes: Map<number, { slot: number; argument: number }> = new Map();
  #slotsUsed: number = 1;

  constructor(decoder: BlockDecoder, imports: Imports, options: CodeOptions) {
    const base = CODE_CACHES_BASE + Number(options.tracing) * CODE_CACHE_BYTES;
    const start = (base + DISPATCHER_BYTES) / 4;
    this.#decoder = decoder;
    this.#imports = imports;
    this.#options = options;
    this.#memory = new Int32Array(imports.memory.buffer);
    this.#room = { start, next: start, end: (base + CODE_CACHE_BYTES) / 4 };
    this.#dispatcher = new Dispatcher(imports.memory, base);
    this.#dispatcher.install(INTERPRETER_SLOT, compileProcedure(LOCAL_TYPES, interpreter(options), imports));
  }

  /** Runs from this address until the budget is spent or something needs the host. False if it holds no instruction. */
  run(pc: number): boolean {
    const route = this.#routes.get(pc) ?? this.#list(pc);
    if (route === undefined) return false;
    this.#dispatcher.route(pc, route.slot, route.argument);
    this.#dispatcher.run();
    return true;
  }

  /** Translates the block at this address, and those around it that run too. */
  translate(start: number): void {
    const blocks = discoverRegion(start, this.#decoder, (pc) => this.#standingOf(pc));
    const body = translateRegion(blocks, this.#options);
    // V8 compiles a wrapper for each module that imports a function, so only those that may call it do.
    const procedure = blocks.some(hasFloat)
      ? compileProcedure(LOCAL_TYPES, body, this.#imports)
      : compileProcedure(INTEGER_LOCAL_TYPES, body, { memory: this.#imports.memory });
    const slot = this.#slotsUsed++;
    this.#dispatcher.install(slot, procedure);
    blocks.forEach(({ pc }, argument) => {
      this.#routes.set(pc, { slot, argument });
      this.#dispatcher.route(pc, slot, argument);
    });
  }

  forget(): void {
    for (const pc of this.#routes.keys()) this.#dispatcher.forget(pc);
    this.#routes.clear();
    this.#room.next = this.#room.start;
    this.#slotsUsed = 1;
  }

  #list(pc: number): { slot: number; argument: number } | undefined {
    const block = this.#decoder.blockAt(pc);
    if (block === undefined) return undefined;
    const room = this.#room;
    if (room.next + listingWords(block) > room.end) this.forget();
    const route = { slot: INTERPRETER_SLOT, argument: 4 * room.next };
    writeListing(this.#memory, room.next, block, this.#options.translateAfter);
    room.next += listingWords(block);
    this.#routes.set(pc, route);
    return route;
  }

  #standingOf(pc: number): Standing {
    const route = this.#routes.get(pc);
    if (route !== undefined && route.slot !== INTERPRETER_SLOT) return "translated";
    const { translateAfter } = this.#options;
    const runs = route === undefined ? 0 : translateAfter - runsLeft(this.#memory, route.argument / 4);
    return runs >= translateAfter * WARM_SHARE ? "warm" : "cold";
  }
}

/** A block is translated along with a hot one if it has run this often in comparison. */
const WARM_SHARE = 0.003;

const hasFloat = ({ instructions }: DecodedBlock): boolean =>
  instructions.some(({ definition, rd }) => definition.behaviour.form === "float" || rd >= FIRST_FLOAT_REGISTER);
