import type { EventBatch } from "../model/events.js";
import { UNIT } from "../model/recording.js";
import type { MeasuredError } from "../model/target.js";
import { sumWithVariance } from "../stats/intervals.js";
import type { Hardware } from "./machine-type.js";
import { TimingModel } from "./model.js";
import type { Answers } from "./typed/answers.js";

/** After this much detail, hardly anything is left of an empty pipeline and an idle bus. */
export const LONG_WARM_UP = 20 * UNIT;
/** A longer sample is not checked, as it hardly feels how it began. */
const LONGEST_SAMPLE = 100 * UNIT;
const MOST_CHECKS = 200;
/** Copying this many bytes of a model takes about as long as warming takes for one instruction. */
const BYTES_FOR_AN_INSTRUCTION = 40;

/** Samples that were timed twice: as their method asked, and after a long warm-up. */
export class WarmingError {
  readonly #differences: number[] = [];
  #cycles: number = 0;

  add(asAsked: number, afterLong: number): void {
    this.#cycles += asAsked;
    this.#differences.push(afterLong - asAsked);
  }

  get measured(): MeasuredError {
    const { sum, variance } = sumWithVariance(this.#differences);
    const cycles = Math.max(1, this.#cycles);
    return { share: Math.abs(sum) / cycles, deviation: Math.sqrt(variance) / cycles };
  }
}

/** Now and then, a copy of a model goes into detail long before a sample, to see what a short warm-up does to it. */
export class Twin {
  readonly #hardware: Hardware;
  readonly #error: WarmingError;
  readonly #instructions: number;
  #model: TimingModel | undefined;
  /** Of the original that it follows. */
  #answers: Answers | undefined;
  #dueAt: number = 0;
  /** How many more instructions it will follow. */
  #left: number = 0;
  #cycles: number = 0;

  /** Its checks are spread over this many instructions. */
  constructor(hardware: Hardware, instructions: number, error: WarmingError) {
    this.#hardware = hardware;
    this.#instructions = instructions;
    this.#error = error;
  }

  isDue(position: number): boolean {
    return position >= this.#dueAt;
  }

  start(original: TimingModel, position: number): void {
    (this.#model ??= new TimingModel(this.#hardware, { isCopy: true })).becomeLike(original);
    this.#answers = original.typed.answers;
    this.#answers.keep(true);
    const least = 5 * LONG_WARM_UP + original.stateBytes / BYTES_FOR_AN_INSTRUCTION;
    this.#dueAt = position + Math.max(least, this.#instructions / MOST_CHECKS);
    this.#left = LONG_WARM_UP + LONGEST_SAMPLE;
  }

  stop(): void {
    this.#left = 0;
    this.#answers?.keep(false);
  }

  follow(batch: EventBatch): void {
    this.#left -= batch.instructions;
    if (this.#left <= 0 || !this.#model || !this.#answers) return this.stop();
    this.#model.typed.answers.give(this.#answers.take());
    this.#model.load(batch);
    this.#cycles += this.#model.detail(batch.instructions);
  }

  startSample(): void {
    this.#cycles = 0;
  }

  /** With the cycles that the original gave it. */
  endSample(cycles: number): void {
    if (this.#left > 0) this.#error.add(cycles, this.#cycles);
    this.stop();
  }
}
