import { afterAll, expect, test } from "vitest";
import { workloadNames } from "../../kernel-lib/programs/workloads.js";
import { machine, MACHINE_NAMES } from "../../kernel-lib/timing/machine.js";
import { Simulator } from "../../kernel-lib/timing/simulator.js";
import { batchOf, sourceOf, windowOf } from "../support/events.js";
import { CycleModel } from "./reference/cycle-model.js";

const WINDOWS = [
  ...workloadNames("integer", "floating-point").map((name) => ({ name, length: 200_000 })),
  // These are loops of a few instructions, and settle at once.
  ...workloadNames("stream", "stream-pair").map((name) => ({ name, length: 50_000 })),
];

// The reference is slow, so each workload takes its turn on three machines unless PHASELAB_ALL_MACHINES is set.
const cases = WINDOWS.map((window, turn) => ({
  ...window,
  machines: MACHINE_NAMES.filter((_, index) => process.env.PHASELAB_ALL_MACHINES || index % 3 === turn % 3),
}));

const gaps: { run: string; percent: number }[] = [];

test.each(cases)("$name is near the cycle-by-cycle model on $machines", ({ name, length, machines }) => {
  const window = windowOf(name, length);
  // The reference takes several times as long over all that machines with store sets have.
  const [whole, fifth] = [window, window.slice(0, length / 5)].map((stream) => ({ stream, batch: batchOf(stream) }));
  for (const hardware of machines.map((each) => machine(each))) {
    const { stream, batch } = hardware.storeSets ? fifth : whole;
    const { cycles } = new Simulator(sourceOf(batch), hardware).measure(Infinity);
    const percent = 100 * Math.abs(cycles / new CycleModel(hardware).run(stream) - 1);
    gaps.push({ run: `${name} on ${hardware.name}`, percent });
    expect.soft(percent, hardware.name).toBeLessThan(hardware.storeSets ? 7 : 2);
  }
});

// With all machines, these are the figures in docs/machines.md.
afterAll(() => {
  const mean = gaps.reduce((sum, { percent }) => sum + percent, 0) / gaps.length;
  const worst = gaps.reduce((a, b) => (b.percent > a.percent ? b : a));
  console.info(`${gaps.length} runs: mean gap ${mean.toFixed(2)}%, worst ${worst.percent.toFixed(2)}% (${worst.run})`);
});
