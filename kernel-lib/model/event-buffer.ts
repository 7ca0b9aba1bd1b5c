import type { EventBatch } from "./events.js";

/** Holds a batch and hands it out in pieces of exact lengths. */
export class EventBuffer {
  #rest: EventBatch = { blocks: [], words: new Uint32Array(0), offset: 0, instructions: 0 };

  /** How many instructions are left. */
  get instructions(): number {
    return this.#rest.instructions;
  }

  fill(batch: EventBatch): void {
    this.#rest = batch;
  }

  /** The next `limit` instructions, or all that are left. */
  take(limit: number): EventBatch {
    const { blocks, words, values, offset, instructions, arrivals, thread } = this.#rest;
    if (limit >= instructions) {
      this.#rest = { blocks, words, offset, instructions: 0 };
      return { blocks, words, values, offset, instructions, arrivals, thread };
    }
    let record = 0;
    let within = offset + limit;
    for (let block = blocks[words[0]]; within >= block.instructions.length; block = blocks[words[record]]) {
      within -= block.instructions.length;
      record += block.accesses + 2;
    }
    const end = within === 0 ? record : record + blocks[words[record]].accesses + 2;
    this.#rest = {
      blocks,
      words: words.subarray(record),
      values: values?.subarray(2 * record),
      offset: within,
      instructions: instructions - limit,
      thread,
    };
    return { blocks, words: words.subarray(0, end), values, offset, instructions: limit, arrivals, thread };
  }
}
