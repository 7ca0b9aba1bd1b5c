import { copyOf, type EventBatch } from "../model/events.js";

/** So that memory stays bounded, however seldom the sets are cleared. */
const MOST_HELD = 2 ** 22;

/**
 * Store sets learn from timing, so only detail can train them. But they are cleared every so many accesses, and all
 * that came before is then forgotten. This holds batches back until it knows whether another clearing follows them.
 */
export class SinceClearing {
  readonly #clearEvery: number;
  readonly #warm: (batch: EventBatch) => void;
  readonly #detail: (batch: EventBatch) => void;
  #held: EventBatch[] = [];
  #heldInstructions: number = 0;
  #accesses: number;

  /** `accesses` is how many the sets have seen since they were last cleared. */
  constructor(clearEvery: number, accesses: number, modes: Record<"warm" | "detail", (batch: EventBatch) => void>) {
    this.#clearEvery = clearEvery;
    this.#accesses = accesses;
    this.#warm = modes.warm;
    this.#detail = modes.detail;
  }

  add(batch: EventBatch): void {
    this.#accesses += accessesIn(batch);
    if (this.#accesses > this.#clearEvery) {
      this.#accesses = 1 + ((this.#accesses - 1) % this.#clearEvery);
      this.#release(this.#warm);
    }
    this.#held.push(copyOf(batch));
    this.#heldInstructions += batch.instructions;
    if (this.#heldInstructions > MOST_HELD) this.finish();
  }

  /** Takes all that it holds through detail. */
  finish(): void {
    this.#release(this.#detail);
  }

  #release(mode: (batch: EventBatch) => void): void {
    for (const batch of this.#held) mode(batch);
    this.#held = [];
    this.#heldInstructions = 0;
  }
}

export function accessesIn({ blocks, words, offset, instructions }: EventBatch): number {
  let accesses = 0;
  for (let word = 0, first = offset, left = instructions; left > 0; first = 0) {
    const block = blocks[words[word]];
    const length = Math.min(left, block.instructions.length - first);
    accesses +=
      length === block.instructions.length
        ? block.accesses
        : block.instructions.slice(first, first + length).filter(({ accessBytes }) => accessBytes > 0).length;
    left -= length;
    word += block.accesses + 2;
  }
  return accesses;
}
