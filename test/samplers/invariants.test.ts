import fc from "fast-check";
import { sum } from "simple-statistics";
import { describe, expect, test } from "vitest";
import { ar, assisted, onlineSimpoint, pgss, simpoint, smarts } from "../../kernel-lib/entry-points/samplers.js";
import { turboSmarts } from "../../kernel-lib/entry-points/samplers.js";
import { anyStretches, noise, plant, plantPhases, run } from "./planted.js";

const samplers = {
  smarts: (seed) => smarts({ initialSamples: 30, seed }),
  "turbo-smarts": (seed) => turboSmarts({ seed }),
  "ar, mode 1": (seed) => ar({ intervals: undefined, order: 3, seed }),
  "ar, mode 2": (seed) => ar({ mode: 2, order: 3, seed }),
  "ar, Yule–Walker": (seed) => ar({ fit: "yule-walker", order: 3, seed }),
  pgss: (seed) => pgss({ seed }),
  "pgss, adaptive": (seed) => pgss({ threshold: "adaptive", seed }),
  assisted: (seed) => assisted({ seed }),
  simpoint: (seed) => simpoint({ seed }),
  "online-simpoint": (seed) => onlineSimpoint({ seed }),
};
const CPIS = [1, 2.5, 0.5, 7, 1.25, 3];
const few = { numRuns: 25 };

describe.each(Object.entries(samplers))("%s", (name, create) => {
  test("estimates a constant CPI exactly, whatever the length and the phases", () => {
    fc.assert(
      fc.property(anyStretches, fc.nat(999), fc.nat(), (stretches, missing, seed) => {
        const phases = stretches.flatMap(([phase, units]) => Array(units).fill(phase));
        const cycles = phases.map((_, unit) => 3 * (unit === phases.length - 1 ? 1000 - missing : 1000));
        const { cpi, interval } = run(plant(cycles, phases, 1000 * phases.length - missing), create(seed));
        // The assisted sampler always allows for a unit that it has not seen.
        const ends = name === "assisted" ? [(interval![0] + interval![1]) / 2] : (interval ?? []);
        for (const value of [cpi, ...ends]) expect(value).toBeCloseTo(3, 9);
      }),
      few,
    );
  });

  test("stays among the CPIs that occur, and its costs add up", () => {
    fc.assert(
      fc.property(anyStretches, fc.nat(), (stretches, seed) => {
        const planted = plantPhases(stretches, CPIS);
        const { cpi, cost, position } = run(planted, create(seed));
        const seen = stretches.map(([phase]) => CPIS[phase]);
        expect(cpi).toBeGreaterThan(Math.min(...seen) - 1e-9);
        expect(cpi).toBeLessThan(Math.max(...seen) + 1e-9);
        const earlierPasses = cost.skipped + cost.warmed + cost.detailed - position;
        expect(earlierPasses).toBeGreaterThanOrEqual(1000 * (cost.passes - 1));
        expect(earlierPasses).toBeLessThanOrEqual(planted.recording.instructions * (cost.passes - 1));
      }),
      few,
    );
  });

  test("repeats itself, and keeps nothing from one run to the next", () => {
    const planted = plant(noise(4000, 0.5));
    const sampler = create(7);
    expect(run(planted, sampler)).toEqual(run(planted, sampler));
  });
});

test("the weights of phases and points sum to 1", () => {
  fc.assert(
    fc.property(anyStretches, (stretches) => {
      const planted = plantPhases(stretches, CPIS);
      const lists = [
        run(planted, pgss()).phases,
        run(planted, simpoint()).points,
        run(planted, onlineSimpoint()).points,
      ];
      for (const list of lists) expect(sum(list.map(({ weight }) => weight))).toBeCloseTo(1, 12);
    }),
    few,
  );
});

test.each([
  [() => pgss({ threshold: -0.1 }), /pgss: threshold must be an angle above 0 and at most 0.5.* not -0.1/],
  [() => pgss({ period: 2_000_000 }), /pgss: period must be a multiple of 1000 from 1000 to 500000 .* not 2000000/],
  [() => pgss({ period: 2000 }), /pgss: period must be at least warmUp \+ 1000 = 4000/],
  [() => pgss({ bits: [2, 2] }), /bits must be from 1 to 8 different/],
  [() => pgss({ treshold: 0.1 } as never), /no option "treshold"; the options are threshold, period/],
  [() => simpoint({ maxK: 0 }), /simpoint: maxK must be a whole number of at least 1, not 0/],
  [() => simpoint({ interval: -1 }), /simpoint: interval must be a multiple of 1000/],
  [() => simpoint({ cuts: [5000, 3000] }), /cuts must be rising .* 3000 is not/],
  [() => onlineSimpoint({ interval: 1e9 }), /online-simpoint: interval must be .* to 500000/],
  [() => smarts({ confidence: 99.7 }), /smarts: confidence must be above 0 and below 1, not 99.7/],
  [() => turboSmarts({ tolerance: NaN }), /tolerance must be above 0 and below 1, not NaN/],
  [() => ar({ intervals: 501 }), /ar: intervals must be from 1 to 500/],
  [() => ar({ mode: 3 as never }), /ar: mode must be one of 1, 2, not 3/],
])("nonsense is refused by name and range: %#", (create, message) => {
  expect(() => run(plant(noise(500, 0.1)), create())).toThrow(message);
});
