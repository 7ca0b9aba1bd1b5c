import { InputError } from "../../base/input-error.js";
import type { EventBatch } from "../../model/events.js";
import type { LoadProfile } from "../../model/loads.js";
import type { Profiler } from "../../model/profiles.js";
import { finestPeriod } from "../../model/vectors.js";
import { PredictingPass } from "./predicting-pass.js";

/** Counts the loads of each finest period, and how many of their addresses and values were mispredicted. */
export class LoadProfiler implements Profiler<LoadProfile> {
  readonly needsLoadValues: boolean = true;
  readonly #profile: LoadProfile;
  readonly #pass: PredictingPass = new PredictingPass();
  #time: number = 0;

  constructor(instructions: number) {
    const period = finestPeriod(instructions);
    const column = (): Uint32Array => new Uint32Array(Math.ceil(instructions / period));
    this.#profile = { instructions, period, loads: column(), addressMisses: column(), valueMisses: column() };
  }

  consume(batch: EventBatch): void {
    if (batch.values === undefined)
      throw new InputError('the "loads" profile needs the values of loads, and this source has none');
    this.#pass.load(batch, batch.values);
    const { period, loads, addressMisses, valueMisses } = this.#profile;
    for (const end = this.#time + batch.instructions; this.#time < end;) {
      const row = Math.floor(this.#time / period);
      const length = Math.min(end, (row + 1) * period) - this.#time;
      const counts = this.#pass.predict(length);
      [loads, addressMisses, valueMisses].forEach((column, index) => (column[row] += counts[index]));
      this.#time += length;
    }
  }

  finish(): LoadProfile {
    return this.#profile;
  }
}
