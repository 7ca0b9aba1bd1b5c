import { POINT_EVENTS } from "../../model/point-events.js";
import { UNIT } from "../../model/recording.js";
import type { Hardware } from "../machine-type.js";
import type { WaitingLevel } from "./arrivals.js";
import { type Meaning, meaningsOn } from "./meanings.js";
import { PLACE_BITS, type Signals } from "./signals.js";
import { type Outcomes, triggerOf } from "./told-memory.js";

const PLACE_MASK = 2 ** PLACE_BITS - 1;
/** Where signals are counted that are no event on this machine. */
const NO_EVENT = POINT_EVENTS.length;

/** Reads a pass's notes for one machine. Counts of events are in the order of POINT_EVENTS. */
export class NoteReader {
  /** These are by signal. The first is only for those that add to their instruction's outcome, as most do. */
  readonly #outcomes: Uint8Array;
  readonly #ofPrefetches: (Meaning | undefined)[];
  readonly #words: Uint8Array;
  readonly #eventIndices: Uint8Array;
  readonly #ofPlaces: Uint32Array;

  /** It will be given the notes of at most `longest` instructions at a time. */
  constructor(signals: Signals, hardware: Hardware, longest: number) {
    this.#outcomes = new Uint8Array(signals.count);
    this.#ofPrefetches = Array(signals.count).fill(undefined);
    this.#words = new Uint8Array(signals.count).fill(1);
    this.#eventIndices = new Uint8Array(signals.count).fill(NO_EVENT);
    this.#ofPlaces = new Uint32Array(2 * longest);
    for (const { l1d, l2, l3 } of signals.systems)
      for (const { prefetched } of [l1d, l2, l3 ?? l2]) this.#words[prefetched] = 2;
    for (const meaning of meaningsOn(signals, hardware)) {
      const { signal, event, outcome, of, starts } = meaning;
      if (of || starts) this.#ofPrefetches[signal] = meaning;
      else this.#outcomes[signal] = outcome;
      if (event) this.#eventIndices[signal] = POINT_EVENTS.indexOf(event);
    }
  }

  /** Of some units in a row. They are valid until the next call. */
  outcomes(units: readonly Uint32Array[]): Outcomes {
    const [ofPlaces, prefetches] = [this.#ofPlaces.subarray(0, 2 * UNIT * units.length).fill(0), [] as number[]];
    const [bySignal, ofPrefetches, words] = [this.#outcomes, this.#ofPrefetches, this.#words];
    let fills = 0;
    let ofL1Prefetch = 0;
    for (const [unit, notes] of units.entries()) {
      for (let index = 0, signal; index < notes.length; index += words[signal]) {
        signal = notes[index] >>> PLACE_BITS;
        const place = 2 * UNIT * unit + (notes[index] & PLACE_MASK);
        ofPlaces[place] += bySignal[signal];
        fills += Math.sign(bySignal[signal]);
        const meaning = ofPrefetches[signal];
        if (meaning === undefined) continue;
        fills++;
        if (meaning.starts) prefetches.push(triggerOf(place, meaning.starts as WaitingLevel), notes[index + 1], 0);
        if (meaning.starts === "l1d") ofL1Prefetch = prefetches.length - 1;
        prefetches[meaning.of === "l1Prefetch" ? ofL1Prefetch : prefetches.length - 1] += meaning.outcome;
      }
    }
    return { ofPlaces, prefetches, fills };
  }

  events(plain: readonly number[], notes: Uint32Array): Uint32Array {
    const counts = new Uint32Array(NO_EVENT + 1);
    counts.set(plain);
    for (let index = 0, signal; index < notes.length; index += this.#words[signal]) {
      signal = notes[index] >>> PLACE_BITS;
      counts[this.#eventIndices[signal]]++;
    }
    return counts.subarray(0, NO_EVENT);
  }

  /** From how often each signal was noted. */
  totalEvents(plain: readonly number[], signals: Float64Array): number[] {
    const counts = Array.from({ length: NO_EVENT + 1 }, (_, index) => plain[index] ?? 0);
    signals.forEach((total, signal) => (counts[this.#eventIndices[signal]] += total));
    return counts.slice(0, NO_EVENT);
  }
}
