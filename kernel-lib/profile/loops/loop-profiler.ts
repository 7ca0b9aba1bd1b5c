import { type Block, type EventBatch, INSTRUCTION_KINDS, type InstructionKind } from "../../model/events.js";
import type { LoopProfile } from "../../model/loops.js";
import type { Profiler } from "../../model/profiles.js";
import { finestPeriod } from "../../model/vectors.js";
import type { Execution } from "./execution.js";
import { nest } from "./nest.js";
import type { Site } from "./path.js";
import { type Outline, ThreadFollower } from "./thread-follower.js";

const CONTROL_KINDS: readonly InstructionKind[] = INSTRUCTION_KINDS.slice(INSTRUCTION_KINDS.indexOf("branch"));

/** Finds loops and recursion in one pass, from nothing but the order in which each thread's instructions run. */
export class LoopProfiler implements Profiler<LoopProfile> {
  readonly #programLength: number;
  readonly #grain: number;
  readonly #executions: Execution[] = [];
  readonly #outlines: Outline[] = [];
  readonly #sites: Map<number, Site> = new Map();
  readonly #threads: Map<number, ThreadFollower> = new Map();
  #current: ThreadFollower | undefined;
  #time: number = 0;

  constructor(programLength: number) {
    this.#programLength = programLength;
    this.#grain = finestPeriod(programLength);
  }

  consume(batch: EventBatch): void {
    const { blocks, instructions, arrivals = [], thread = 0 } = batch;
    const outlines = this.#outlines;
    while (outlines.length < blocks.length) outlines.push(this.#outline(blocks[outlines.length]));
    if (arrivals.includes("run")) this.#endRun();
    this.#turnTo(thread).follow(batch, outlines);
    this.#time += instructions;
  }

  finish(): LoopProfile {
    this.#endRun();
    return { instructions: this.#time, grain: this.#grain, outermost: nest(this.#executions, this.#grain) };
  }

  #turnTo(thread: number): ThreadFollower {
    let follower = this.#threads.get(thread);
    if (follower === undefined) {
      const report = (execution: Execution): void => void this.#executions.push(execution);
      follower = new ThreadFollower(this.#programLength, this.#grain, this.#time, report);
      this.#threads.set(thread, follower);
    }
    if (follower === this.#current) return follower;
    this.#current?.suspend();
    follower.resume(this.#time);
    return (this.#current = follower);
  }

  #endRun(): void {
    for (const thread of this.#threads.keys()) this.#turnTo(thread).end();
    this.#threads.clear();
  }

  #outline({ pc, instructions, accesses }: Block): Outline {
    const last = instructions[instructions.length - 1];
    if (CONTROL_KINDS.includes(last.kind) && !this.#sites.has(last.pc)) this.#sites.set(last.pc, { place: -1 });
    const site = this.#sites.get(last.pc);
    return { pc, length: instructions.length, accesses, lastKind: last.kind, fallThrough: last.pc + last.bytes, site };
  }
}
