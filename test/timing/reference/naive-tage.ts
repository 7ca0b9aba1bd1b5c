// TAGE, folding the whole history afresh for each branch. Histories grow geometrically from 4 to `historyBits`. An entry
// has an 11-bit tag, a three-bit counter and two bits of usefulness. The longest match predicts. A misprediction takes the
// first useless entry with a longer history, or else ages them all.
import type { Hardware } from "../../../kernel-lib/timing/machine-type.js";

export type Lesson = () => void;

export const saturate = (count: number, up: boolean, top: number) => Math.min(top, Math.max(0, count + (up ? 1 : -1)));

export class NaiveTage {
  /** The latest first. */
  readonly #history: number[] = [];
  readonly #base: number[];
  readonly #tables;

  constructor(readonly description: Hardware["predictor"]) {
    const { entries, historyBits } = description;
    const shortest = Math.min(4, historyBits);
    this.#base = new Array(entries).fill(2);
    this.#tables = [0, 1, 2, 3, 4, 5].map((table) => ({
      length: Math.round(shortest * (historyBits / shortest) ** (table / 5)),
      entries: Array.from({ length: entries }, () => ({ tag: -1, count: 0, useful: 0 })),
    }));
  }

  predict(key: number, taken: boolean, lessons: Lesson[]): boolean {
    const { entries, historyBits } = this.description;
    const indexBits = Math.log2(entries);
    const slots = this.#tables.map((table) => ({
      entry: table.entries[(key ^ (key >>> indexBits) ^ this.#fold(table.length, indexBits)) & (entries - 1)],
      tag: (key ^ this.#fold(table.length, 11) ^ (2 * this.#fold(table.length, 10))) & 2047,
    }));
    const matches = slots.filter(({ entry, tag }) => entry.tag === tag);
    const guesses = [this.#base[key % entries] >= 2, ...matches.map(({ entry }) => entry.count >= 4)];
    const [predicted, second] = guesses.toReversed();
    const provider = matches.at(-1);
    lessons.push(() => {
      if (!provider) return void (this.#base[key % entries] = saturate(this.#base[key % entries], taken, 3));
      provider.entry.count = saturate(provider.entry.count, taken, 7);
      if (predicted !== second) provider.entry.useful = saturate(provider.entry.useful, predicted === taken, 3);
    });
    if (predicted !== taken) {
      const longer = slots.slice(slots.indexOf(provider!) + 1);
      const free = longer.find(({ entry }) => entry.useful === 0);
      if (free) Object.assign(free.entry, { tag: free.tag, count: taken ? 4 : 3 });
      else for (const { entry } of longer) entry.useful--;
    }
    this.#history.unshift(Number(taken));
    this.#history.length = Math.min(this.#history.length, historyBits);
    return predicted;
  }

  #fold(length: number, bits: number): number {
    let folded = 0;
    for (let age = Math.min(length, this.#history.length) - 1; age >= 0 && bits > 0; age--)
      folded ^= this.#history[age] << (age % bits);
    return folded;
  }
}
