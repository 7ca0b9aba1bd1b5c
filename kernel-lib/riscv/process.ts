import { keepsCode } from "../base/kept-code.js";
import { EventBuffer } from "../model/event-buffer.js";
import type { EventBatch, EventSource } from "../model/events.js";
import { AddressSpace } from "./address-space.js";
import type { CodeImage } from "./code-images.js";
import { Launch, type LaunchOptions } from "./launch.js";
import { type Marker, performM5op } from "./m5ops.js";
import type { Observer } from "./observer.js";
import { MAX_OVERRUN, Processor } from "./processor.js";
import { Fault, ProgramError, Signal, Trap } from "./program-error.js";

export interface ProcessOptions extends LaunchOptions {
  /** Keeps the accrued floating-point flags, at the cost of doing all floating point in software. */
  floatFlags?: boolean;
  /** Adds the values that loads return to the events. */
  loadValues?: boolean;
  maxInstructions?: number;
  /** Hears of each of gem5's markers, with the count of instructions up to and including it. */
  onMarker?: (marker: Marker, instructions: number) => void;
  observer?: Observer;
  /** How many times a block is interpreted before it is due to be translated. It changes no result. */
  translateAfter?: number;
  /** How many instructions it must run to leave its code for later runs. With Infinity it uses none of theirs either. */
  keepCodeAfter?: number;
}

/** Small enough that a batch stays in the host's cache between its writer and its reader. */
const TRACING_BUDGET = 32_768;
/** V8 swaps in a function's optimised code only on a new call, so even a plain run comes up for air. */
const PLAIN_BUDGET = 1_000_000;

/** Translating a block costs about as much as interpreting it this many times. */
const TRANSLATE_AFTER = 2000;
const KEEP_CODE_AFTER = 1e7;

const WHAT_CYCLES_ARE =
  "it reads rdcycle, which counts instructions here, so the cycles that it reports are not the simulated machine's";

/** A Linux program in execution, as a stream of events. */
export class Process implements EventSource {
  readonly #name: string;
  readonly #maxInstructions: number;
  readonly #keepCodeAfter: number;
  readonly #processor: Processor;
  readonly #launch: Launch;
  readonly #observer: Observer | undefined;
  readonly #buffer: EventBuffer = new EventBuffer();
  #isClosed: boolean = false;

  constructor(file: Uint8Array, options: ProcessOptions) {
    const space = new AddressSpace();
    this.#name = options.name;
    this.#maxInstructions = options.maxInstructions ?? Infinity;
    const { floatFlags = false, loadValues = false, translateAfter = TRANSLATE_AFTER } = options;
    this.#keepCodeAfter = keepsCode() ? (options.keepCodeAfter ?? KEEP_CODE_AFTER) : Infinity;
    const usesKeptCode = this.#keepCodeAfter < Infinity;
    this.#processor = new Processor(space, { floatFlags, loadValues, translateAfter, usesKeptCode });
    this.#launch = new Launch(file, space, this.#processor, options);
    this.#observer = options.observer;
    this.#observer?.attach(space, this.#processor.hart);
    this.#processor.onM5op = (operation) => {
      const marker = performM5op(operation, this.#processor.hart, (message) => this.#launch.system.warn(message));
      if (marker) options.onMarker?.(marker, this.#processor.instructions);
    };
  }

  /** How many instructions have been read or skipped. The processor itself may be a little ahead. */
  get instructions(): number {
    return this.#processor.instructions - this.#buffer.instructions;
  }

  /** Undefined while the program runs. */
  get exitCode(): number | undefined {
    return this.#launch.kernel.exitCode;
  }

  /** How many threads have shared the core. Of several runs, the most that one had. */
  get threads(): number {
    return this.#launch.threads;
  }

  /** Paths that the program asked for outside the folders that it was given. */
  get refusedPaths(): readonly string[] {
    return [...this.#launch.system.fileSystem.refused];
  }

  get images(): readonly CodeImage[] {
    return this.#launch.system.images.all;
  }

  /** Whether this path, as the program would give it, is a file in its private /tmp. */
  isTemporary(path: string): boolean {
    return this.#launch.system.fileSystem.isTemporary(path);
  }

  read(limit: number): EventBatch | null {
    this.#requireOpen();
    while (this.#buffer.instructions === 0) {
      if (this.exitCode !== undefined) return null;
      const arrivals = this.#launch.system.arrivals.splice(0);
      const { thread } = this.#launch.kernel;
      // Cutting a batch means going through it, so only a short one should run past the limit.
      const budget = Math.min(limit > MAX_OVERRUN ? limit - MAX_OVERRUN : limit, TRACING_BUDGET);
      const instructions = this.#run(budget, true);
      const { blocks, events, values } = this.#processor;
      this.#buffer.fill({ blocks, words: events, values, offset: 0, instructions, arrivals, thread });
    }
    return this.#buffer.take(limit);
  }

  skip(instructions: number): number {
    this.#requireOpen();
    let skipped = 0;
    while (skipped < instructions) {
      const remaining = instructions - skipped;
      if (this.#buffer.instructions === 0 && this.exitCode === undefined && remaining > MAX_OVERRUN) {
        this.#launch.system.arrivals.length = 0;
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

  /** Its memory, which its batches are views of, may then go to another program. */
  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#launch.close();
    if (this.#processor.instructions >= this.#keepCodeAfter) this.#processor.keepCode();
    this.#processor.release();
  }

  #requireOpen(): void {
    if (this.#isClosed) throw new Error(`${this.#name} has been closed, and cannot run on`);
  }

  #run(budget: number, tracing: boolean): number {
    const processor = this.#processor;
    const start = processor.instructions;
    try {
      this.#runOrHandle(Math.min(budget, this.#maxInstructions + 1 - start), tracing);
    } catch (error) {
      if (!(error instanceof Trap)) throw error;
      throw this.#errorAt(error instanceof Fault ? error.pc : processor.lastPc, error.message, error.signal);
    }
    return processor.instructions - start;
  }

  #runOrHandle(budget: number, tracing: boolean): void {
    const [processor, { kernel, system }] = [this.#processor, this.#launch];
    const { deadline } = kernel;
    const observer = this.#observer;
    const pause = observer?.nextPause(processor.instructions) ?? Infinity;
    // The last stretch before a timer or a change of thread is stepped, so that it ends alike however the code runs.
    const left = processor.isInsideBlock ? 1 : Math.min(deadline, pause) - processor.instructions;
    const steps = left <= MAX_OVERRUN;
    let makesCall = false;
    try {
      makesCall = processor.run(Math.min(budget, steps ? left : left - MAX_OVERRUN), tracing, steps, pause);
      if (tracing) observer?.ran(processor.blocks, processor.events);
    } catch (error) {
      if (!(error instanceof Fault && kernel.handle(error, processor.instructions))) throw error;
      observer?.faulted(processor.instructions);
    }
    if (processor.hart.hasReadCycles) system.warn(WHAT_CYCLES_ARE);
    if (processor.instructions > this.#maxInstructions) {
      const cause = `still running at the limit of ${this.#maxInstructions} instructions`;
      throw this.#errorAt(processor.hart.pc, cause, Signal.cpuLimit);
    }
    if (makesCall || (processor.instructions >= deadline && !processor.isInsideBlock)) this.#enterKernel(makesCall);
  }

  #enterKernel(makesCall: boolean): void {
    const { kernel } = this.#launch;
    const { instructions } = this.#processor;
    this.#observer?.entersKernel(makesCall);
    if (makesCall) kernel.systemCall(instructions);
    else kernel.catchUp(instructions);
    if (kernel.exitCode !== undefined) this.#launch.afterExit(kernel.exitCode);
    this.#observer?.leavesKernel(this.exitCode);
  }

  #errorAt(pc: number | bigint, cause: string, signal: number): ProgramError {
    return new ProgramError(`${this.#name}: at pc ${this.#launch.describe(pc)}: ${cause}`, 128 + signal);
  }
}
