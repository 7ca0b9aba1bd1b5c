import { Cursor, LongArray, type Numbers } from "../base/long-array.js";
import { partsOf } from "../base/on-demand.js";
import { type Counters, EVENT_NAMES, type EventName } from "./counters.js";
import { type Recording, SPAN, type SpanSums, UNIT, unitCount } from "./recording.js";

/** Deviations in a run up to this long are summed unit by unit, so that stored notebooks verify to the last digit. */
const MOST_UNITS_ONE_BY_ONE = 2 ** 22;

/** One counter of a run, by unit and perhaps by span. */
class Column {
  readonly units: Cursor;
  readonly spans: Cursor | undefined;

  constructor(units: Numbers | LongArray, spans: LongArray | undefined) {
    this.units = new Cursor(LongArray.of(units));
    this.spans = spans && new Cursor(spans);
  }
}

/** Sums over stretches of a recording. Each is of the units from `first` up to but not including `end`. */
export class RecordingReader {
  readonly #recording: Recording;
  readonly #units: number;
  readonly #coarse: SpanSums | undefined;
  readonly #cycles: Column;
  /** Most samplers read only the cycles. */
  #others: Record<EventName | "robCycles", Column> | undefined;

  constructor(recording: Recording) {
    const { cycles, coarse } = partsOf<Recording, SpanSums>(recording);
    this.#recording = recording;
    this.#units = unitCount(recording.instructions);
    this.#coarse = coarse;
    this.#cycles = new Column(cycles, coarse?.cycles);
  }

  cycles(first: number, end: number): number {
    return this.#sum(this.#cycles, first, end);
  }

  totals(first: number, end: number): Counters {
    const columns = (this.#others ??= this.#otherColumns());
    // Spelled out, because samplers call this for every unit that they measure and a loop over names is far slower.
    return {
      instructions: Math.max(0, this.#instructionsIn(first, end)),
      cycles: this.#sum(this.#cycles, first, end),
      robCycles: this.#sum(columns.robCycles, first, end),
      loads: this.#sum(columns.loads, first, end),
      stores: this.#sum(columns.stores, first, end),
      branches: this.#sum(columns.branches, first, end),
      mispredictions: this.#sum(columns.mispredictions, first, end),
      l1iMisses: this.#sum(columns.l1iMisses, first, end),
      l1dMisses: this.#sum(columns.l1dMisses, first, end),
      l2Misses: this.#sum(columns.l2Misses, first, end),
      writeBacks: this.#sum(columns.writeBacks, first, end),
      itlbMisses: this.#sum(columns.itlbMisses, first, end),
      dtlbMisses: this.#sum(columns.dtlbMisses, first, end),
    };
  }

  /** The sum of the squares of how far each unit's cycles are from those that `cpi` would give it. */
  squaredDeviations(first: number, end: number, cpi: number): number {
    const [firstSpan, endSpan] = this.#spansWithin(first, end);
    if (!this.#coarse || this.#units <= MOST_UNITS_ONE_BY_ONE || firstSpan >= endSpan)
      return this.#squaresByUnit(first, end, cpi);
    const ownSquares = new Cursor(this.#coarse.squares);
    let squares = this.#squaresByUnit(first, firstSpan * SPAN, cpi) + this.#squaresByUnit(endSpan * SPAN, end, cpi);
    for (let span = firstSpan; span < endSpan; span++) {
      const [from, to] = [span * SPAN, (span + 1) * SPAN];
      // Moving the centre adds a square for each unit, and no more where all are of one length.
      if (this.#instructionsIn(from, to) < SPAN * UNIT) squares += this.#squaresByUnit(from, Math.min(to, end), cpi);
      else squares += ownSquares.at(span) + SPAN * (this.cycles(from, to) / SPAN - cpi * UNIT) ** 2;
    }
    return squares;
  }

  #squaresByUnit(first: number, end: number, cpi: number): number {
    const { units } = this.#cycles;
    let squares = 0;
    for (let unit = first; unit < end; unit++)
      squares += (units.at(unit) - cpi * this.#instructionsIn(unit, unit + 1)) ** 2;
    return squares;
  }

  #sum({ units, spans }: Column, first: number, end: number): number {
    if (end === first + 1) return units.at(first);
    const [firstSpan, endSpan] = this.#spansWithin(first, end);
    if (!spans || firstSpan >= endSpan) return units.sum(first, end);
    return units.sum(first, firstSpan * SPAN) + spans.sum(firstSpan, endSpan) + units.sum(endSpan * SPAN, end);
  }

  #spansWithin(first: number, end: number): [first: number, end: number] {
    return [Math.ceil(first / SPAN), end === this.#units ? Math.ceil(end / SPAN) : Math.floor(end / SPAN)];
  }

  #instructionsIn(first: number, end: number): number {
    return Math.min(end * UNIT, this.#recording.instructions) - first * UNIT;
  }

  #otherColumns(): Record<EventName | "robCycles", Column> {
    const parts = { ...partsOf(this.#recording.events), robCycles: partsOf(this.#recording).robCycles };
    const names = [...EVENT_NAMES, "robCycles"] as const;
    const columns = names.map((name) => [name, new Column(parts[name], this.#coarse?.[name])]);
    return Object.fromEntries(columns);
  }
}

/** The counters of the units from `firstUnit` up to but not including `endUnit`; by default, of the whole run. */
export function totals(recording: Recording, firstUnit: number = 0, endUnit: number = Infinity): Counters {
  return new RecordingReader(recording).totals(firstUnit, Math.min(endUnit, unitCount(recording.instructions)));
}
