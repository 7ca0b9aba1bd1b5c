import type { Block, EventBatch } from "../../model/events.js";
import { InputError } from "../../base/input-error.js";
import type { LoadProfile } from "../../model/loads.js";
import type { Profiler } from "../../model/profiles.js";
import { finestPeriod } from "../../model/vectors.js";
import { TwoDelta } from "./two-delta.js";

interface Predictors {
  readonly address: TwoDelta;
  readonly value: TwoDelta;
}

interface Load extends Predictors {
  /** Its place among the block's instructions, and that of its address in the block's record. */
  readonly index: number;
  readonly word: number;
}

/** Predicts the address and the value of every load, from tables so large that each load has an entry to itself. */
export class LoadProfiler implements Profiler<LoadProfile> {
  readonly needsLoadValues: boolean = true;
  readonly #profile: LoadProfile;
  readonly #predictorsAt: Map<number, Predictors> = new Map();
  readonly #loadsOfBlock: (readonly Load[])[] = [];
  #time: number = 0;

  constructor(instructions: number) {
    const period = finestPeriod(instructions);
    const column = (): Uint32Array => new Uint32Array(Math.ceil(instructions / period));
    this.#profile = { instructions, period, loads: column(), addressMisses: column(), valueMisses: column() };
  }

  consume({ blocks, words, values, offset, instructions }: EventBatch): void {
    if (values === undefined)
      throw new InputError('the "loads" profile needs the values of loads, and this source has none');
    const loadsOfBlock = this.#loadsOfBlock;
    while (loadsOfBlock.length < blocks.length) loadsOfBlock.push(this.#loadsIn(blocks[loadsOfBlock.length]));

    const { period, loads, addressMisses, valueMisses } = this.#profile;
    const [start, end] = [this.#time, this.#time + instructions];
    let row = Math.floor(start / period);
    for (let record = 0, blockStart = start - offset; blockStart < end;) {
      const id = words[record];
      for (const load of loadsOfBlock[id]) {
        const time = blockStart + load.index;
        if (time < start || time >= end) continue;
        while (time >= (row + 1) * period) row++;
        const word = record + load.word;
        loads[row]++;
        if (load.address.misses(words[word] | 0, 0)) addressMisses[row]++;
        if (load.value.misses(values[2 * word], values[2 * word + 1])) valueMisses[row]++;
      }
      blockStart += blocks[id].instructions.length;
      record += blocks[id].accesses + 2;
    }
    this.#time = end;
  }

  finish(): LoadProfile {
    return this.#profile;
  }

  #loadsIn({ instructions }: Block): Load[] {
    let word = 0;
    return instructions.flatMap(({ pc, kind, accessBytes }, index) => {
      if (accessBytes > 0) word++;
      if (kind !== "load") return [];
      // Blocks overlap, so one load can be in several.
      const predictors = this.#predictorsAt.get(pc) ?? { address: new TwoDelta(), value: new TwoDelta() };
      this.#predictorsAt.set(pc, predictors);
      return { index, word, address: predictors.address, value: predictors.value };
    });
  }
}
