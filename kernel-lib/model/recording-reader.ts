import { CHUNK, Cursor, LongArray, type Numbers } from "../base/long-array.js";
import { partsOf } from "../base/on-demand.js";
import { type Counters, EVENT_NAMES, zeroCounters } from "./counters.js";
import { type Recording, SPAN, type SpanSums, UNIT, unitCount } from "./recording.js";

/** Deviations in a run up to this long are summed unit by unit, so that stored notebooks verify to the last digit. */
const MOST_UNITS_ONE_BY_ONE = 2 ** 22;

type ColumnName = Exclude<keyof Counters, "instructions">;

/** One counter of a run, by unit and perhaps by span. */
class Column {
  readonly units: Cursor;
  readonly spans: Cursor | undefined;
  readonly #carries: Cursor | undefined;

  constructor(units: Numbers | LongArray, spans: LongArray | undefined, carries?: LongArray) {
    this.units = new Cursor(LongArray.of(units));
    this.spans = spans && new Cursor(spans);
    this.#carries = carries && new Cursor(carries);
  }

  sumOfUnits(first: number, end: number): number {
    return this.units.sum(first, end) + 2 ** 32 * (this.#carries?.sum(first, end) ?? 0);
  }
}

/** Sums over stretches of a recording. Each is of the units from `first` up to but not including `end`. */
export class RecordingReader {
  readonly #recording: Recording;
  readonly #units: number;
  readonly #coarse: SpanSums | undefined;
  readonly #cycles: Column;
  /** Most samplers read only the cycles. */
  #columns: [ColumnName, Column][] | undefined;
  #held: { start: number; chunks: Record<ColumnName, Numbers> } | undefined;

  constructor(recording: Recording) {
    const { cycles, coarse } = partsOf<Recording, SpanSums>(recording);
    this.#recording = recording;
    this.#units = unitCount(recording.instructions);
    this.#coarse = coarse;
    this.#cycles = new Column(cycles, coarse?.cycles);
  }

  cycles(first: number, end: number): number {
    return end === first + 1 ? this.#cycles.units.at(first) : this.#sum(this.#cycles, first, end);
  }

  totals(first: number, end: number): Counters {
    if (end === first + 1 && !this.#coarse?.robCarries) return this.#unit(first);
    const counters = { ...zeroCounters(), instructions: Math.max(0, this.#instructionsIn(first, end)) };
    for (const [name, column] of this.#allColumns()) counters[name] = this.#sum(column, first, end);
    return counters;
  }

  #unit(unit: number): Counters {
    const start = unit - (unit % CHUNK);
    if (this.#held?.start !== start) {
      const chunks = this.#allColumns().map(([name, { units }]) => [name, units.seek(unit)]);
      this.#held = { start, chunks: Object.fromEntries(chunks) };
    }
    const { chunks } = this.#held;
    const at = unit - start;
    // Spelled out, because samplers call this for every unit that they measure and a loop over names is far slower.
    return {
      instructions: this.#instructionsIn(unit, unit + 1),
      cycles: chunks.cycles[at],
      robCycles: chunks.robCycles[at],
      loads: chunks.loads[at],
      stores: chunks.stores[at],
      branches: chunks.branches[at],
      mispredictions: chunks.mispredictions[at],
      l1iMisses: chunks.l1iMisses[at],
      l1dMisses: chunks.l1dMisses[at],
      l2Misses: chunks.l2Misses[at],
      writeBacks: chunks.writeBacks[at],
      itlbMisses: chunks.itlbMisses[at],
      dtlbMisses: chunks.dtlbMisses[at],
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

  #sum(column: Column, first: number, end: number): number {
    const { spans } = column;
    const [firstSpan, endSpan] = this.#spansWithin(first, end);
    if (!spans || firstSpan >= endSpan) return column.sumOfUnits(first, end);
    return (
      column.sumOfUnits(first, firstSpan * SPAN) +
      spans.sum(firstSpan, endSpan) +
      column.sumOfUnits(endSpan * SPAN, end)
    );
  }

  #spansWithin(first: number, end: number): [first: number, end: number] {
    return [Math.ceil(first / SPAN), end === this.#units ? Math.ceil(end / SPAN) : Math.floor(end / SPAN)];
  }

  #instructionsIn(first: number, end: number): number {
    return Math.min(end * UNIT, this.#recording.instructions) - first * UNIT;
  }

  #allColumns(): [ColumnName, Column][] {
    if (this.#columns) return this.#columns;
    const parts = { ...partsOf(this.#recording), ...partsOf(this.#recording.events) };
    const names = ["cycles", "robCycles", ...EVENT_NAMES] as const;
    const carriesOf = (name: ColumnName): LongArray | undefined =>
      name === "robCycles" ? this.#coarse?.robCarries : undefined;
    return (this.#columns = names.map((name) => [
      name,
      new Column(parts[name], this.#coarse?.[name], carriesOf(name)),
    ]));
  }
}
