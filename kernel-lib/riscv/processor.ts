import type { Block } from "../model/events.js";
import type { AddressSpace } from "./address-space.js";
import { Rounding } from "./float/rounding.js";
import { accessedBy, badAccess, cannotExecute } from "./faults.js";
import { Hart } from "./hart.js";
import type { Instruction } from "./isa/definition.js";
import { EVENTS_BASE, State, Stop, VALUES_BASE, VALUES_BYTES } from "./layout.js";
import { Fault, Signal, Trap } from "./program-error.js";
import { BlockTable } from "./code/block-table.js";
import { type DecodedBlock, instructionAt, pcWithin, splitBlock } from "./translate/blocks.js";
import { CodeCache } from "./code/code-cache.js";
import { loggedJumps } from "./translate/jump-log.js";
import { MAX_REGION_LENGTH } from "./translate/region.js";
import type { CodeOptions } from "./code/segment-code.js";
import { Segments } from "./code/segments.js";

/** How far past its budget a run may go. */
export const MAX_OVERRUN: number = MAX_REGION_LENGTH;

export type ProcessorOptions = Omit<CodeOptions, "tracing">;

/** It interprets code at first, and translates what runs often. */
export class Processor {
  readonly hart: Hart;
  /** What the loads among `events` returned, if that is traced. */
  readonly values: Int32Array | undefined;
  instructions: number = 0;
  /** Is told the operation of each of gem5's pseudo-instructions, once that has been counted. */
  onM5op: (operation: number) => void = () => {};
  readonly #space: AddressSpace;
  readonly #state: DataView;
  readonly #segments: Segments;
  readonly #table: BlockTable = new BlockTable();
  readonly #options: ProcessorOptions;
  /** The plain code and the tracing code, each made when it is first needed. */
  readonly #caches: Map<boolean, CodeCache> = new Map();
  readonly #floatInstructions: Map<number, Instruction | undefined> = new Map();
  #awaited: number | undefined;
  /** What is left of a block in which it has paused. */
  #rest: DecodedBlock | undefined;

  constructor(space: AddressSpace, options: ProcessorOptions) {
    const { memory } = space;
    this.hart = new Hart(memory);
    this.values = options.loadValues ? new Int32Array(memory.buffer, VALUES_BASE, VALUES_BYTES / 4) : undefined;
    this.#space = space;
    this.#state = new DataView(memory.buffer);
    this.#segments = new Segments(space);
    this.#options = options;
  }

  start(entry: number, stackPointer: number): void {
    this.#forgetCode("startOver");
    this.hart.start(entry, stackPointer);
    this.#set(State.lastPc, entry);
  }

  get blocks(): readonly Block[] {
    return this.#table.blocks;
  }

  /** The instruction that made the system call or caused the trap. */
  get lastPc(): number {
    return this.#get(State.lastPc);
  }

  get isInsideBlock(): boolean {
    return this.#rest !== undefined;
  }

  /** The records of the blocks that the last tracing run executed. */
  get events(): Uint32Array {
    return new Uint32Array(this.#state.buffer, EVENTS_BASE, (this.#get(State.eventCursor) - EVENTS_BASE) / 4);
  }

  /** Gives the question whether this run has yet jumped to an address, from another segment. */
  watchFor(pc: number): () => boolean {
    this.#awaited = pc;
    return () => this.#awaited !== pc;
  }

  /**
   * Runs whole blocks until the budget is spent or the program makes a system call; true in the second case. If it
   * `steps`, which is slow, it runs at least one and stops at the first end of a block that it can. Only
   * then can it stop inside a block, at the count `pause`.
   */
  run(budget: number, tracing: boolean, steps: boolean, pause: number = Infinity): boolean {
    const cache = this.#cacheFor(tracing);
    const end = this.instructions + budget;
    this.#set(State.eventCursor, EVENTS_BASE);
    do {
      const countAtBudgetEnd = steps ? this.instructions + 1 : end;
      this.#state.setBigUint64(State.countAtBudgetEnd, BigInt(countAtBudgetEnd), true);
      this.#set(State.budget, countAtBudgetEnd - this.instructions);
      if (this.#space.codeChanged) this.#forgetCode("forget");
      const part = steps ? this.#partBefore(pause) : undefined;
      const stop = this.#runUntilStop(cache, steps, part);
      this.instructions = countAtBudgetEnd - this.#get(State.budget);
      switch (stop) {
        case Stop.systemCall:
          return true;
        case Stop.breakpoint:
          this.hart.jumpTo(this.lastPc);
          throw new Fault(
            "breakpoint (ebreak), as a failed check or __builtin_trap() gives",
            Signal.trap,
            this.lastPc,
            this.hart.pc,
          );
        case Stop.badAccess:
          this.#cutBlockShort(tracing, part);
          throw badAccess(this.#space, this.hart, this.lastPc);
        case Stop.hot:
          cache.noteHot(this.#get(State.pc));
          break;
        case Stop.m5op:
          this.onM5op(this.#space.bytes[this.lastPc + 3] >> 1);
          break;
        case Stop.codeChanged:
          this.#space.codeChanged = true;
      }
    } while (this.instructions < end);
    return false;
  }

  /** Leaves later runs what has been translated and optimised. */
  keepCode(): void {
    const jumps = loggedJumps(this.#space.memory);
    for (const cache of this.#caches.values()) cache.keep(jumps);
  }

  /** Leaves the memory to another program, with no route in it. Listings are always written before they are read. */
  release(): void {
    for (const cache of this.#caches.values()) cache.forgetRoutes();
    this.#space.release();
  }

  /** Undefined if the next block is run whole. */
  #partBefore(pause: number): DecodedBlock | undefined {
    const pc = this.#get(State.pc);
    const rest = this.#rest;
    const block = rest ?? (this.#get(State.pc + 4) === 0 ? this.#segments.at(pc).blockAt(pc) : undefined);
    const length = pause - this.instructions;
    this.#rest = undefined;
    if (block === undefined || block.instructions.length <= length) return rest;
    const [head, tail] = splitBlock(block, length);
    this.#rest = tail;
    return head;
  }

  #runUntilStop(cache: CodeCache, steps: boolean, part: DecodedBlock | undefined): number {
    const pc = this.#get(State.pc);
    if (pc === this.#awaited) this.#awaited = undefined;
    this.#set(State.stop, Stop.none);
    if (part) cache.stepPart(part);
    else if (!(this.#get(State.pc + 4) === 0 && (steps ? cache.step(pc) : cache.run(pc)))) {
      const fault = cannotExecute(this.#space, this.hart.pc, this.lastPc);
      this.#set(State.lastPc, Number(fault.pc));
      throw fault;
    }
    while (this.#get(State.stop) === Stop.doubtfulAccess || this.#admitsStore()) {
      this.#set(State.stop, Stop.none);
      cache.finishBlock(this.#get(State.pc), this.#get(State.stoppedAt), part);
    }
    return this.#get(State.stop);
  }

  #admitsStore(): boolean {
    if (this.#get(State.stop) !== Stop.badAccess) return false;
    const start = this.#get(State.pc);
    const pc = pcWithin(this.#segments.at(start).blockAt(start) as DecodedBlock, this.#get(State.stoppedAt));
    return this.#space.admitStore(Number(accessedBy(this.#space, this.hart, pc)));
  }

  #cacheFor(tracing: boolean): CodeCache {
    let cache = this.#caches.get(tracing);
    if (cache === undefined) {
      const exactFloat = (pc: number): void => this.#exactFloat(pc);
      const code = { memory: this.#space.memory, segments: this.#segments, table: this.#table, exactFloat };
      this.#caches.set(tracing, (cache = new CodeCache(code, { ...this.#options, tracing })));
    }
    return cache;
  }

  #forgetCode(how: "forget" | "startOver"): void {
    this.#segments[how]();
    for (const cache of this.#caches.values()) cache.forgetRoutes();
    this.#floatInstructions.clear();
    this.#space.codeChanged = false;
  }

  #exactFloat(pc: number): void {
    if (!this.#floatInstructions.has(pc)) this.#floatInstructions.set(pc, instructionAt(this.#space, pc));
    const instruction = this.#floatInstructions.get(pc);
    this.#set(State.lastPc, pc);
    if (instruction?.definition.behaviour.form !== "float") {
      throw new Trap("the program changed its own code without a fence.i", Signal.illegalInstruction);
    }
    const mode = instruction.rounding === Rounding.dynamic ? this.#get(State.roundingMode) : instruction.rounding;
    if (mode > Rounding.nearestAway) {
      throw new Trap(
        `illegal instruction: ${instruction.definition.name} with the reserved rounding mode ${mode}`,
        Signal.illegalInstruction,
      );
    }
    const environment = { mode, flags: 0 };
    const { rd, rs1, rs2, rs3 } = instruction;
    const bits = (register: number): bigint => BigInt.asUintN(64, this.hart.registers[register]);
    const result = instruction.definition.behaviour.exact(environment, bits(rs1), bits(rs2), bits(rs3));
    if (rd !== 0) this.hart.registers[rd] = result;
    if (this.#options.floatFlags) this.#set(State.floatFlags, this.#get(State.floatFlags) | environment.flags);
  }

  /** Takes back the part of a block that did not run, from the count and from the events. */
  #cutBlockShort(tracing: boolean, part: DecodedBlock | undefined): void {
    const [start, index] = [this.#get(State.pc), this.#get(State.stoppedAt)];
    const block = part ?? (this.#segments.at(start).blockAt(start) as DecodedBlock);
    const pc = pcWithin(block, index);
    this.#rest = undefined;
    this.instructions -= block.instructions.length - index;
    this.hart.jumpTo(pc);
    this.#set(State.lastPc, pc);
    if (!tracing || index === 0) return;
    const head = this.#table.headOf(block, this.#cacheFor(tracing).idOf(block), index);
    const record = this.#get(State.eventCursor);
    const last = record + 4 * (1 + head.accesses);
    this.#set(record, head.id);
    this.#set(last, pc);
    this.#set(State.eventCursor, last + 4);
  }

  #get(field: number): number {
    return this.#state.getInt32(field, true);
  }

  #set(field: number, value: number): void {
    this.#state.setInt32(field, value, true);
  }
}
