import { csvParse } from "d3-dsv";
import { readFileSync } from "node:fs";
import { mean, sampleCorrelation, sum } from "simple-statistics";
import { expect, test } from "vitest";
import { machine } from "../../kernel-lib/timing/machine.js";
import { Simulator } from "../../kernel-lib/timing/simulator.js";
import { startTiny } from "../support/events.js";

const table = (name: string) =>
  csvParse(readFileSync(new URL(`../../data/results/gem5/${name}.csv`, import.meta.url), "utf8"));

test.each(["gem5-wide", "gem5-narrow"])(
  "on %s the bundled programs have their published cycles, near gem5's",
  (name) => {
    const allSeries = table("series");
    const errors = table("programs")
      .filter((row) => row.suite === "bundled" && row.machine === name)
      .map(({ program, cycles, gem5Cycles, correlation }) => {
        const { cycles: series } = allSeries.find(
          (row) => row.program === program && row.machine === name && row.simulator === "gem5",
        )!;
        const theirs = series.split(" ").map(Number);
        const simulator = new Simulator(startTiny(program), machine(name));
        const ours = theirs.map(() => simulator.measure(50_000).cycles);
        const total = sum(ours) + simulator.measure(Infinity).cycles;
        simulator.close();
        expect(total, program).toBe(Number(cycles));
        expect(sampleCorrelation(ours, theirs), program).toBeCloseTo(Number(correlation), 2);
        return Math.abs(total / Number(gem5Cycles) - 1);
      });
    expect(errors).toHaveLength(13);
    expect(mean(errors)).toBeLessThan(0.08);
    expect(Math.max(...errors)).toBeLessThan(0.25);
  },
);
