import { withRoom } from "../base/growing.js";
import { LongArray } from "../base/long-array.js";
import { onDemand, partsOf } from "../base/on-demand.js";
import { remembered } from "../base/remembered.js";
import { ArrayWriter, inMemory, type Spool } from "../base/spool.js";
import { type Level, VectorReader } from "./vector-reader.js";
import { COARSENING, type VectorProfile } from "./vectors.js";

class LevelWriter {
  readonly #period: number;
  readonly #offsets: number[] = [0];
  readonly #dimensions: ArrayWriter<Uint32Array>;
  readonly #counts: ArrayWriter<Uint32Array>;

  constructor(period: number, spool: Spool) {
    this.#period = period;
    this.#dimensions = new ArrayWriter(Uint32Array, spool);
    this.#counts = new ArrayWriter(Uint32Array, spool);
  }

  add(dimension: number, count: number): void {
    this.#dimensions.push(dimension);
    this.#counts.push(count);
  }

  endVector(): void {
    this.#offsets.push(this.#counts.length);
  }

  finish(): Level {
    const offsets = new (this.#counts.length < 2 ** 32 ? Uint32Array : Float64Array)(this.#offsets) as Uint32Array;
    return { period: this.#period, offsets, dimensions: this.#dimensions.finish(), counts: this.#counts.finish() };
  }
}

/** Takes fine vectors, and writes their sums. */
class CoarseWriter {
  readonly #level: LevelWriter;
  /** The sum under way: its count by dimension, and its dimensions in the order in which they came. */
  #sums: Uint32Array = new Uint32Array(0);
  readonly #touched: number[] = [];
  #vectors: number = 0;

  constructor(finePeriod: number, spool: Spool) {
    this.#level = new LevelWriter(COARSENING * finePeriod, spool);
  }

  add(dimension: number, count: number): void {
    const sums = (this.#sums = withRoom(this.#sums, dimension + 1));
    if (sums[dimension] === 0) this.#touched.push(dimension);
    sums[dimension] += count;
  }

  endVector(): void {
    if (++this.#vectors % COARSENING === 0) this.#endSum();
  }

  finish(): Level {
    if (this.#vectors % COARSENING !== 0) this.#endSum();
    return this.#level.finish();
  }

  #endSum(): void {
    for (const dimension of this.#touched) {
      this.#level.add(dimension, this.#sums[dimension]);
      this.#sums[dimension] = 0;
    }
    this.#touched.length = 0;
    this.#level.endVector();
  }
}

/** Takes a run's vectors in order, and sends them and their coarse sums to a spool. */
export class VectorWriter {
  readonly #fine: LevelWriter;
  readonly #coarse: CoarseWriter;

  constructor(period: number, spool: Spool) {
    this.#fine = new LevelWriter(period, spool);
    this.#coarse = new CoarseWriter(period, spool);
  }

  add(dimension: number, count: number): void {
    this.#fine.add(dimension, count);
    this.#coarse.add(dimension, count);
  }

  endVector(): void {
    this.#fine.endVector();
    this.#coarse.endVector();
  }

  finish(instructions: number, addresses: Uint32Array): VectorProfile {
    const { period, ...entries } = this.#fine.finish();
    return onDemand<VectorProfile, Level>({
      instructions,
      period,
      addresses,
      ...entries,
      coarse: this.#coarse.finish(),
    });
  }
}

/** A profile's coarse sums. One that was stored in version 1 of the format has none, so they are made in memory. */
export function coarseLevel(profile: VectorProfile): Level | undefined {
  const { coarse, counts, instructions, period } = partsOf<VectorProfile, Level>(profile);
  if (coarse || !(counts instanceof LongArray)) return coarse;
  return remembered(profile, "coarse", "", () => {
    const [reader, writer] = [new VectorReader(profile), new CoarseWriter(period, inMemory)];
    for (let start = 0; start < instructions; start += period) {
      reader.read(start, start + period, (dimensions, counts, first, end) => {
        for (let entry = first; entry < end; entry++) writer.add(dimensions[entry], counts[entry]);
      });
      writer.endVector();
    }
    return { ...onDemand<Pick<VectorProfile, keyof Level>>(writer.finish()) };
  });
}
