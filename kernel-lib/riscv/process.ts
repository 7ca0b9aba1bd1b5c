import { EventBuffer } from "../model/event-buffer.js";
import type { EventBatch, EventSource } from "../model/events.js";
import { AddressSpace } from "./address-space.js";
import { parseElf } from "./elf.js";
import { Kernel, type KernelOptions } from "./linux/kernel.js";
import { loadProgram } from "./linux/startup.js";
import { MAX_OVERRUN, Processor } from "./processor.js";
import { hex, ProgramError, Signal, Trap } from "./program-error.js";

export interface ProcessOptions extends KernelOptions {
  /** Names the program in messages. */
  name: string;
  /** The whole argument list, starting with the program's own name. */
  argv: readonly string[];
  environment?: Readonly<Record<string, string>>;
  /** Keeps the accrued floating-point flags, at the cost of doing all floating point in software. */
  floatFlags?: boolean;
  /** Adds the values that loads return to the events. */
  loadValues?: boolean;
  maxInstructions?: number;
  /** How many times a block is interpreted before it is translated. It changes no result. */
  translateAfter?: number;
}

/** Small enough that a batch stays in the host's cache between its writer and its reader. */
const TRACING_BUDGET = 32_768;
/** V8 swaps in a function's optimised code only on a new call, so even a plain run comes up for air. */
const PLAIN_BUDGET = 1_000_000;

/** Translating a block costs about as much as interpreting it this many times. */
const TRANSLATE_AFTER = 1000;

const STACK_POINTER = 2;

/** A Linux program in execution, as a stream of events. */
export class Process implements EventSource {
  readonly #name: string;
  readonly #maxInstructions: number;
  readonly #processor: Processor;
  readonly #kernel: Kernel;
  readonly #buffer: EventBuffer = new EventBuffer();

  constructor(file: Uint8Array, options: ProcessOptions) {
    const executable = parseElf(file, options.name);
    const space = new AddressSpace();
    const { stackPointer, heapStart } = loadProgram(space, executable, options.argv, options.environment ?? {});
    this.#name = options.name;
    this.#maxInstructions = options.maxInstructions ?? Infinity;
    const { floatFlags = false, loadValues = false, translateAfter = TRANSLATE_AFTER } = options;
    this.#processor = new Processor(space, executable.entry, { floatFlags, loadValues, translateAfter });
    this.#processor.registers[STACK_POINTER] = BigInt(stackPointer);
    this.#kernel = new Kernel(space, heapStart, options);
  }

  /** How many instructions have been read or skipped. The processor itself may be a little ahead. */
  get instructions(): number {
    return this.#processor.instructions - this.#buffer.instructions;
  }

  /** Undefined while the program runs. */
  get exitCode(): number | undefined {
    return this.#kernel.exitCode;
  }

  /** Paths that the program asked for outside the folders that it was given. */
  get refusedPaths(): readonly string[] {
    return this.#kernel.refusedPaths;
  }

  read(limit: number): EventBatch | null {
    if (this.#buffer.instructions === 0) {
      if (this.exitCode !== undefined) return null;
      const instructions = this.#run(Math.min(limit, TRACING_BUDGET), true);
      const { blocks, events, values } = this.#processor;
      this.#buffer.fill({ blocks, words: events, values, offset: 0, instructions });
    }
    return this.#buffer.take(limit);
  }

  skip(instructions: number): number {
    let skipped = 0;
    while (skipped < instructions) {
      const remaining = instructions - skipped;
      if (this.#buffer.instructions === 0 && this.exitCode === undefined && remaining > MAX_OVERRUN) {
        skipped += this.#run(Math.min(remaining - MAX_OVERRUN, PLAIN_BUDGET), false);
      } else {
        // The last stretch is traced, so that whatever runs past the mark is kept for the next reader.
        const batch = this.read(remaining);
        if (batch === null) break;
        skipped += batch.instructions;
      }
    }
    return skipped;
  }

  close(): void {
    this.#kernel.close();
  }

  #run(budget: number, tracing: boolean): number {
    const processor = this.#processor;
    const start = processor.instructions;
    try {
      if (processor.run(Math.min(budget, this.#maxInstructions + 1 - start), tracing)) {
        this.#checkLimit();
        this.#kernel.systemCall(processor.registers, processor.instructions);
      }
      this.#checkLimit();
    } catch (error) {
      throw error instanceof Trap
        ? new ProgramError(`${this.#name}: at pc ${hex(processor.lastPc)}: ${error.message}`, error.signal)
        : error;
    }
    return processor.instructions - start;
  }

  #checkLimit(): void {
    if (this.#processor.instructions <= this.#maxInstructions) return;
    const cause = `still running at the limit of ${this.#maxInstructions} instructions`;
    throw new ProgramError(`${this.#name}: at pc ${hex(this.#processor.pc)}: ${cause}`, Signal.cpuLimit);
  }
}
