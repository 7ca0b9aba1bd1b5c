import { type Counters, zeroCounters } from "../counters.js";
import { SPAN, UNIT, unitCount } from "../recording.js";
import { gridUnit } from "./grid.js";
import { type Counts, OTHER_COUNTERS, type ThinnedRecording } from "./recording.js";
import { type Refusal, standIn } from "./stand-in.js";

const inDigits = (count: number): string => count.toLocaleString("en-US");

function sumOf(values: Counts, first: number, end: number): number {
  let total = 0;
  for (let index = first; index < end; index++) total += values[index];
  return total;
}

/** Gives what `RecordingReader` would of the full recording, or refuses. */
export class ThinnedReader {
  readonly #kept: ThinnedRecording;
  readonly #refuse: Refusal;
  readonly #units: number;
  readonly #tailStart: number;
  /** Has the counters that a stretch lacks if only its cycles were kept. */
  readonly #onlyCycles: object;

  constructor(kept: ThinnedRecording, refuse: Refusal) {
    this.#kept = kept;
    this.#refuse = refuse;
    this.#units = unitCount(kept.instructions);
    this.#tailStart = this.#units - kept.tail.length;
    this.#onlyCycles = standIn<Counters>({}, OTHER_COUNTERS, (name) =>
      refuse(`${name} of a stretch that is not whole millions of instructions, of which it has only the cycles`),
    );
  }

  cycles(first: number, end: number): number {
    const { grid, gridCycles, stride, cycleSums, tail } = this.#kept;
    if (end <= first) return 0;
    if (grid && gridCycles && end === first + 1) {
      const place = (first - gridUnit(0, grid)) / grid;
      if (Number.isInteger(place)) return gridCycles[place];
    }
    if (this.#isWhole(first, end, stride)) return sumOf(cycleSums, first / stride, Math.ceil(end / stride));
    if (first >= this.#tailStart) return sumOf(tail, first - this.#tailStart, end - this.#tailStart);
    if (end > first + 1) return this.#refuseStretch(first, end, stride);
    if (!grid) return this.#refuse("single units");
    return this.#refuse(
      `unit ${first}. It has one unit in ${grid}: give the method \`grid: ${grid}\`, or in one of your own measure the units \`gridUnit(place, ${grid})\``,
    );
  }

  totals(first: number, end: number): Counters {
    const known = { instructions: Math.max(0, this.#instructionsIn(first, end)), cycles: this.cycles(first, end) };
    if (end <= first) return zeroCounters();
    if (!this.#isWhole(first, end, SPAN)) return Object.assign(Object.create(this.#onlyCycles), known);
    const counters = { ...zeroCounters(), ...known };
    for (const name of OTHER_COUNTERS)
      counters[name] = sumOf(this.#kept.counters[name], first / SPAN, Math.ceil(end / SPAN));
    return counters;
  }

  /** Whether `squaredDeviations` can be had of whole spans. */
  get hasDeviations(): boolean {
    return this.#kept.squares !== undefined;
  }

  squaredDeviations(first: number, end: number, cpi: number): number {
    const { squares: ownSquares } = this.#kept;
    if (!ownSquares) return this.#refuse("the SCV of its units");
    if (!this.#isWhole(first, end, SPAN)) return this.#refuseStretch(first, end, SPAN);
    let squares = 0;
    for (let from = first; from < end; from += SPAN) {
      const to = from + SPAN;
      if (this.#instructionsIn(from, to) < SPAN * UNIT) squares += this.#squaresByUnit(from, Math.min(to, end), cpi);
      else squares += ownSquares[from / SPAN] + SPAN * (this.cycles(from, to) / SPAN - cpi * UNIT) ** 2;
    }
    return squares;
  }

  #squaresByUnit(first: number, end: number, cpi: number): number {
    let squares = 0;
    for (let unit = first; unit < end; unit++)
      squares += (this.cycles(unit, unit + 1) - cpi * this.#instructionsIn(unit, unit + 1)) ** 2;
    return squares;
  }

  #isWhole(first: number, end: number, units: number): boolean {
    return first % units === 0 && (end % units === 0 || end === this.#units);
  }

  #instructionsIn(first: number, end: number): number {
    return Math.min(end * UNIT, this.#kept.instructions) - first * UNIT;
  }

  #refuseStretch(first: number, end: number, units: number): never {
    const [from, to, step] = [first, end, units].map((count) => inDigits(count * UNIT));
    return this.#refuse(
      `instructions ${from} to ${to}. It has stretches that start and end at multiples of ${step}, which \`timeline\` takes as its \`step\``,
    );
  }
}
