// Made-up runs whose right answers are known.
import fc from "fast-check";
import { EVENT_NAMES } from "../../kernel-lib/model/counters.js";
import { totals } from "../../kernel-lib/model/reader-of.js";
import { type Recording, UNIT } from "../../kernel-lib/model/recording.js";
import { replay } from "../../kernel-lib/model/replay.js";
import type { Estimate, Sampler } from "../../kernel-lib/model/sampler.js";
import { finestPeriod, type VectorProfile } from "../../kernel-lib/model/vectors.js";
import { seededRandom } from "../../kernel-lib/stats/random.js";

export interface Planted {
  recording: Recording;
  profile: VectorProfile;
}

/** Under these bits, each of the first 16 phases has two counters to itself. */
export const BITS = [1, 2, 3, 4, 5];

/** A run in which unit i takes `cycles[i]` and spends its time, 3 to 1, in the two blocks of phase `phases[i]`. */
export function plant(cycles: number[], phases = cycles.map(() => 0), instructions = cycles.length * UNIT): Planted {
  const period = finestPeriod(instructions);
  const lengthOf = (unit: number) => Math.min(UNIT, instructions - unit * UNIT);
  const vectors = Math.ceil(instructions / period);
  return {
    recording: {
      instructions,
      cycles: Uint32Array.from(cycles),
      robCycles: new Uint32Array(cycles.length),
      events: Object.fromEntries(
        EVENT_NAMES.map((name) => [name, new Uint16Array(cycles.length)]),
      ) as Recording["events"],
    },
    profile: {
      instructions,
      period,
      addresses: Uint32Array.from({ length: 32 }, (_, index) => 0x1000 + 2 * index),
      offsets: Uint32Array.from(
        { length: vectors + 1 },
        (_, index) => 2 * Math.min(cycles.length, (index * period) / UNIT),
      ),
      dimensions: Uint32Array.from(phases.flatMap((phase) => [2 * phase, 2 * phase + 1])),
      counts: Uint32Array.from(
        cycles.flatMap((_, unit) => [lengthOf(unit) - (lengthOf(unit) >> 2), lengthOf(unit) >> 2]),
      ),
    },
  };
}

/** Stretches of [phase, units], each phase with its own constant CPI. */
export function plantPhases(stretches: [number, number][], cpis: number[]): Planted {
  const phases = stretches.flatMap(([phase, units]) => Array<number>(units).fill(phase));
  return plant(
    phases.map((phase) => cpis[phase] * UNIT),
    phases,
  );
}

/** Units whose cycles are uniform on 1000 × (1 ± spread), so that their SCV is spread² / 3. */
export function noise(units: number, spread: number, seed = 1): number[] {
  const random = seededRandom(seed);
  return Array.from({ length: units }, () => Math.round(UNIT * (1 + spread * (2 * random() - 1))));
}

export function run<Result extends Estimate>({ recording, profile }: Planted, sampler: Sampler<Result>) {
  const target = replay(recording, () => profile as never);
  const result = sampler(target);
  return {
    ...result,
    cost: target.cost,
    position: target.position,
    truth: totals(recording).cycles / recording.instructions,
  };
}

export const anyStretches = fc.array(fc.tuple(fc.nat(5), fc.integer({ min: 1, max: 120 })), {
  minLength: 1,
  maxLength: 12,
});
