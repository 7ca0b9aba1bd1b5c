import type { Counters } from "./counters.js";
import { InputError } from "./input-error.js";
import { UNIT } from "./recording.js";

/** Instructions simulated in each mode, over all passes. */
export interface Cost {
  skipped: number;
  warmed: number;
  /** Measured instructions and their detailed warm-up. */
  detailed: number;
  passes: number;
}

/** One pass through a program: all that a recording or a simulator has to supply to be sampled. */
export interface Pass {
  skip(instructions: number): void;
  warm(instructions: number): void;
  measure(instructions: number): Counters;
  close(): void;
}

/**
 * A program on a machine, as a sampler sees it. It only moves forward, counts what each move costs, and gives cycles
 * only for instructions simulated in detail. Moves are whole units of 1,000 instructions and stop at the program's end.
 */
export class SamplingTarget {
  /** The length of the program. */
  readonly instructions: number;
  readonly #startPass: () => Pass;
  readonly #cost: Cost = { skipped: 0, warmed: 0, detailed: 0, passes: 0 };
  #pass: Pass | undefined;
  #position: number = 0;

  constructor(instructions: number, startPass: () => Pass) {
    this.instructions = instructions;
    this.#startPass = startPass;
  }

  /** How many instructions of this pass have run. */
  get position(): number {
    return this.#position;
  }

  get done(): boolean {
    return this.#position === this.instructions;
  }

  get cost(): Cost {
    return { ...this.#cost };
  }

  /** Runs functionally: caches and predictors see nothing and go stale. */
  skip(instructions: number): void {
    const length = this.#advance("skip", instructions, "skipped");
    this.#currentPass().skip(length);
  }

  /** Runs functionally and keeps caches, TLBs and predictors up to date. */
  warm(instructions: number): void {
    const length = this.#advance("warm", instructions, "warmed");
    this.#currentPass().warm(length);
  }

  /** Simulates in detail. For a detailed warm-up, measure and ignore the result. */
  measure(instructions: number): Counters {
    const length = this.#advance("measure", instructions, "detailed");
    return this.#currentPass().measure(length);
  }

  /** Goes back to the first instruction, with cold caches. The cost keeps adding up. */
  restart(): void {
    this.#pass?.close();
    this.#pass = undefined;
    this.#position = 0;
  }

  #currentPass(): Pass {
    if (this.#pass === undefined) {
      this.#pass = this.#startPass();
      this.#cost.passes++;
    }
    return this.#pass;
  }

  #advance(move: string, requested: number, account: keyof Cost): number {
    const remaining = this.instructions - this.#position;
    if (!(requested >= remaining || (requested >= 0 && requested % UNIT === 0))) {
      throw new InputError(
        `${move}(${requested}): the length must be 0 or a positive multiple of ${UNIT} instructions`,
      );
    }
    const length = Math.min(requested, remaining);
    this.#position += length;
    this.#cost[account] += length;
    return length;
  }
}
