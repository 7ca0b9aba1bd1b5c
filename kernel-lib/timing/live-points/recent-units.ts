import { EventBuffer } from "../../model/event-buffer.js";
import type { Block, EventBatch } from "../../model/events.js";
import { UNIT } from "../../model/recording.js";
import type { StreamPlace } from "../parts/stream.js";

interface Recent extends StreamPlace {
  notes: Uint32Array;
  noteCount: number;
}

/** Holds the events and the notes of the last few units, across batches, so that a unit can be chosen after it ran. */
export class RecentUnits {
  /** Oldest first. Their `word`s count from the start of `#words`. */
  readonly #units: Recent[] = [];
  readonly #capacity: number;
  #blocks: readonly Block[] = [];
  #words: Uint32Array = new Uint32Array(0);
  #batchStart: number = 0;
  #end: number = 0;
  /** From the start of the oldest unit to the end of the last batch. */
  #instructions: number = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  append({ blocks, words, offset, instructions }: EventBatch): void {
    this.#instructions += instructions;
    this.#blocks = blocks;
    // A block that two batches share has its record in both.
    const end = this.#end - (offset > 0 && this.#end > 0 ? blocks[words[0]].accesses + 2 : 0);
    const first = this.#units.length > 0 ? this.#recordOf(this.#units[0]) : end;
    const kept = this.#words.subarray(first, end);
    if (kept.length + words.length > this.#words.length)
      this.#words = new Uint32Array(2 * (kept.length + words.length));
    this.#words.set(kept);
    this.#words.set(words, kept.length);
    for (const unit of this.#units) unit.word -= first;
    this.#batchStart = kept.length;
    this.#end = kept.length + words.length;
  }

  /** At this place in the last batch. */
  startUnit({ word, block, offset }: StreamPlace): void {
    const oldest = this.#units.length === this.#capacity ? this.#units.shift() : undefined;
    if (oldest) this.#instructions -= UNIT;
    const notes = oldest?.notes ?? new Uint32Array(0);
    this.#units.push({ word: this.#batchStart + word, block, offset, notes, noteCount: 0 });
  }

  endUnit(notes: Uint32Array): void {
    const unit = this.#units[this.#units.length - 1];
    if (notes.length > unit.notes.length) unit.notes = new Uint32Array(2 * notes.length);
    unit.notes.set(notes);
    unit.noteCount = notes.length;
  }

  /** At most so many of the latest units, of which the last has this length. It is valid until the next call of anything. */
  window(count: number, lastLength: number): { events: EventBatch; notes: Uint32Array[] } {
    const units = this.#units.slice(-count);
    const [oldest] = units;
    const instructions = this.#instructions - (this.#units.length - units.length) * UNIT;
    const buffer = new EventBuffer();
    const words = this.#words.subarray(this.#recordOf(oldest), this.#end);
    buffer.fill({ blocks: this.#blocks, words, offset: oldest.offset, instructions });
    return {
      events: buffer.take((units.length - 1) * UNIT + lastLength),
      notes: units.map(({ notes, noteCount }) => notes.subarray(0, noteCount)),
    };
  }

  #recordOf({ word, block, offset }: StreamPlace): number {
    const before = this.#blocks[block].instructions.slice(0, offset);
    return word - 1 - before.filter(({ accessBytes }) => accessBytes > 0).length;
  }
}
