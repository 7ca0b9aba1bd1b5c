import { MOST_STRETCHES } from "../stack-recorder.js";

/** For each leg, these and then a slot for each place. Places are counted in stretches. */
const Field = { phase: 0, place: 1, timed: 2 } as const;
const Phase = { warming: 0, timing: 1, over: 2 } as const;
const FIELDS = 3;
const HASH_WORDS = 8;
/** A slot says whether it is filled, and then holds a hash. */
const SLOT_WORDS = 1 + HASH_WORDS;
const LEG_WORDS = FIELDS + (MOST_STRETCHES + 1) * SLOT_WORDS;

/** Memory for the threads of one relay to share. */
export const newBoard = (legs: number): Int32Array => new Int32Array(new SharedArrayBuffer(4 * legs * LEG_WORDS));

/** What one leg of a relay tells the others, and learns from them. Nobody ever waits for it. */
export class Board {
  readonly #words: Int32Array;
  readonly #leg: number;
  readonly #legs: number;

  constructor(words: Int32Array, leg: number) {
    this.#words = words;
    this.#leg = leg;
    this.#legs = words.length / LEG_WORDS;
  }

  /** By all legs together. */
  get timedStretches(): number {
    let total = 0;
    for (let leg = 0; leg < this.#legs; leg++) total += this.#read(leg, Field.timed);
    return total;
  }

  /** Whether the leg before has ended while this one was still warming. */
  get isTooLate(): boolean {
    return this.#leg > 0 && this.#read(this.#leg - 1, Field.phase) === Phase.over;
  }

  warmedTo(place: number): void {
    this.#write(Field.place, place);
  }

  timedTo(place: number): void {
    this.#write(Field.place, place);
    this.#write(Field.phase, Phase.timing);
    this.#write(Field.timed, this.#read(this.#leg, Field.timed) + 1);
  }

  leave(): void {
    this.#write(Field.phase, Phase.over);
  }

  /** Whether it should start timing now, for all legs to end together. That decides only how long the relay takes. */
  isTurn(stretches: number): boolean {
    if (this.#leg === 0) return true;
    if (this.#read(this.#leg - 1, Field.phase) !== Phase.timing) return false;
    const [first, before, own] = [0, this.#leg - 1, this.#leg].map((leg) => this.#read(leg, Field.place));
    // Each later leg must also warm through the share of the one before, and the first shows what that costs.
    const shrinking = Math.max(0, 1 - first / own);
    let shares = 0;
    for (let later = this.#leg; later < this.#legs; later++) shares = 1 + shrinking * shares;
    return own - before >= (stretches - own) / shares;
  }

  /** Offers to take over at a place from a leg that has these prospects there. */
  offer(place: number, prospects: string): void {
    const slot = slotOf(this.#leg, place);
    this.#hashIn(slot).write(prospects, "hex");
    Atomics.store(this.#words, slot, 1);
  }

  /** Those of later legs. */
  offersAt(place: number): { leg: number; prospects: string }[] {
    const offers = [];
    for (let leg = this.#legs - 1; leg > this.#leg; leg--) {
      const slot = slotOf(leg, place);
      if (Atomics.load(this.#words, slot) === 1) offers.push({ leg, prospects: this.#hashIn(slot).toString("hex") });
    }
    return offers;
  }

  #hashIn(slot: number): Buffer {
    return Buffer.from(this.#words.buffer, 4 * (slot + 1), 4 * HASH_WORDS);
  }

  #read(leg: number, field: number): number {
    return Atomics.load(this.#words, leg * LEG_WORDS + field);
  }

  #write(field: number, value: number): void {
    Atomics.store(this.#words, this.#leg * LEG_WORDS + field, value);
  }
}

const slotOf = (leg: number, place: number): number => leg * LEG_WORDS + FIELDS + place * SLOT_WORDS;
