import { CODE_CACHE_BYTES, codeCacheBase, State, Stop } from "../layout.js";
import { type Instance, instantiate } from "../../wasm/module.js";
import type { BlockTable } from "./block-table.js";
import type { DecodedBlock } from "../translate/blocks.js";
import { Dispatcher, DISPATCHER_BYTES } from "../translate/dispatcher.js";
import { interpreter } from "../translate/interpreter.js";
import type { Jumps } from "../translate/jump-log.js";
import { Listings, rowOf } from "../translate/listings.js";
import type { Routine } from "../translate/routine.js";
import { type CodeOptions, SegmentCode, type Workshop } from "./segment-code.js";
import type { Segment, Segments } from "./segments.js";

/** How deep the program's calls may nest on the host's stack. Beyond that they all return, and it starts again. */
const DEPTH = 400;

export interface ProgramCode {
  readonly memory: WebAssembly.Memory;
  readonly segments: Segments;
  readonly table: BlockTable;
  exactFloat(pc: number): void;
}

/** Runs a program's code in one form, tracing or plain. Each way to do so uses up the state's budget, or stops. */
export class CodeCache {
  readonly #workshop: Workshop;
  readonly #state: Int32Array;
  readonly #code: Map<Segment, SegmentCode> = new Map();
  #interpreter: { instance: Instance; routine: Routine } | undefined;

  constructor({ memory, segments, table, exactFloat }: ProgramCode, options: CodeOptions) {
    const base = codeCacheBase(options.tracing);
    const dispatcher = new Dispatcher(memory, base, exactFloat);
    const listings = new Listings(memory, base + DISPATCHER_BYTES, base + CODE_CACHE_BYTES);
    this.#workshop = { options, memory, segments, table, dispatcher, listings, interpreter: () => this.#interpret };
    this.#state = new Int32Array(memory.buffer);
  }

  /** False if the address holds no instruction. */
  run(pc: number): boolean {
    const { dispatcher, listings } = this.#workshop;
    if (listings.isFull) this.#forgetListings();
    const route = this.#codeAt(pc).routeTo(pc);
    if (route === undefined) return false;
    dispatcher.route(pc, route);
    this.#enter(dispatcher.run, 0);
    return true;
  }

  /** The same for exactly one block, if the budget is 1. A translation cannot promise that. */
  step(pc: number): boolean {
    const label = this.#listOnce(pc);
    if (label !== undefined) this.#enter(this.#interpret, label);
    return label !== undefined;
  }

  /** The same for a part of a block, which is no block of the program's. */
  stepPart(part: DecodedBlock): void {
    this.#enter(this.#interpret, this.#listPart(part));
  }

  /** Interprets the rest of a block, or of a part, that was left after this many instructions. */
  finishBlock(pc: number, index: number, part?: DecodedBlock): void {
    this.#enter(this.#interpret, rowOf(part ? this.#listPart(part) : (this.#listOnce(pc) as number), index));
  }

  idOf(block: DecodedBlock): number {
    return this.#codeAt(block.pc).idOf(block);
  }

  noteHot(pc: number): void {
    this.#codeAt(pc).noteHot(pc);
  }

  /** After the segments have changed. Those that are known by their contents may come back. */
  forgetRoutes(): void {
    this.#workshop.dispatcher.forget();
    for (const segment of this.#code.keys()) if (segment.digest === undefined) this.#code.delete(segment);
  }

  keep(jumps: Jumps): void {
    for (const code of this.#code.values()) code.keep(jumps);
    this.#workshop.dispatcher.instance.keep();
    this.#interpreter?.instance.keep();
  }

  get #interpret(): Routine {
    if (this.#interpreter === undefined) {
      const { memory, options, dispatcher } = this.#workshop;
      const instance = instantiate(interpreter(memory, options), { memory, callees: dispatcher.shared }, true);
      this.#interpreter = { instance, routine: instance.functions.get(0) as Routine };
    }
    return this.#interpreter.routine;
  }

  #enter(routine: Routine, label: number): void {
    const left = routine(label, this.#state[State.budget / 4], DEPTH);
    if (this.#state[State.stop / 4] === Stop.none) this.#state[State.budget / 4] = left;
  }

  #codeAt(pc: number): SegmentCode {
    const segment = this.#workshop.segments.at(pc);
    let code = this.#code.get(segment);
    if (code === undefined) this.#code.set(segment, (code = new SegmentCode(segment, this.#workshop)));
    return code;
  }

  #listOnce(pc: number): number | undefined {
    const block = this.#workshop.segments.at(pc).blockAt(pc);
    return block && this.#workshop.listings.once(block, this.idOf(block));
  }

  #listPart(part: DecodedBlock): number {
    const { options, listings, table } = this.#workshop;
    return listings.once(part, options.tracing ? table.idOf(part) : 0);
  }

  #forgetListings(): void {
    this.#workshop.dispatcher.forget();
    this.#workshop.listings.clear();
    for (const code of this.#code.values()) code.forgetListings();
  }
}
