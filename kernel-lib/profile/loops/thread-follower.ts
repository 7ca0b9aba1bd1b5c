import type { EventBatch, InstructionKind } from "../../model/events.js";
import { ANYWHERE, CallStack } from "./call-stack.js";
import type { Execution } from "./execution.js";
import { Path, type Site } from "./path.js";
import { Turns } from "./turns.js";

/** What following needs of a block, without the cost of reading its instructions each time. */
export interface Outline {
  readonly pc: number;
  readonly length: number;
  readonly accesses: number;
  readonly lastKind: InstructionKind;
  readonly fallThrough: number;
  /** Undefined if the block ends without transferring control. */
  readonly site: Site | undefined;
}

/** Follows one thread through its loops and calls, by a clock that stands still while other threads run. */
export class ThreadFollower {
  readonly #path: Path;
  readonly #calls: CallStack;
  readonly #turns: Turns = new Turns();
  #time: number;
  /** The instructions since control was last transferred, and the address of the first. */
  #straightLength: number = 0;
  #straightAddress: number = 0;

  /** `start` and what it reports are in the whole run's instruction counts. */
  constructor(programLength: number, grain: number, start: number, report: (execution: Execution) => void) {
    const reportParts = (execution: Execution): void => this.#turns.partsOf(execution, grain).forEach(report);
    this.#path = new Path(grain, reportParts);
    this.#calls = new CallStack(this.#path, programLength, grain, reportParts);
    this.#time = start;
  }

  suspend(): void {
    this.#path.suspend();
  }

  resume(runTime: number): void {
    this.#turns.begin(this.#time, runTime);
    this.#path.resume();
  }

  follow({ blocks, words, offset, instructions, arrivals = [] }: EventBatch, outlines: readonly Outline[]): void {
    for (const arrival of arrivals) {
      this.#straightLength = 0;
      if (arrival === "handler") this.#calls.call(blocks[words[0]].pc, ANYWHERE, this.#time);
    }
    const end = this.#time + instructions;
    // A block that spans batches is taken whole, in the batch where it ends.
    for (let word = 0, time = this.#time - offset; word < words.length;) {
      const block = outlines[words[word]];
      word += block.accesses + 2;
      time += block.length;
      if (time <= end) this.#followBlock(block, words[word - 1], time);
    }
    this.#time = end;
  }

  end(): void {
    this.#calls.unwind(0, this.#time);
    this.#path.leaveFunction(this.#time);
  }

  #followBlock(block: Outline, next: number, time: number): void {
    if (this.#straightLength === 0) this.#straightAddress = block.pc;
    this.#straightLength += block.length;
    if (block.site === undefined) return;
    this.#path.visit(block.site, this.#straightAddress, time - this.#straightLength);
    this.#straightLength = 0;

    if (block.lastKind === "call" || block.lastKind === "indirectCall") {
      this.#calls.call(next, block.fallThrough, time);
    } else if (block.lastKind === "return") {
      this.#calls.returnTo(next, time);
    }
  }
}
