import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { sum } from "simple-statistics";
import { expect, test } from "vitest";
import * as lab from "../support/everything.js";
import { addi, bne, DATA, executable, exit, ld, li, nop, sd, x } from "../support/assembler.js";
import { programOf, useEmptyStore } from "../support/programs.js";

const BODY = 20;
const loop = (label: string, iterations: number, first: number) => [
  li(x.t0, iterations),
  label,
  Array(BODY - 2)
    .fill(nop)
    .with(0, first),
  addi(x.t0, x.t0, -1),
  bne(x.t0, x.zero, label),
];

/** A loop that loads, and then one that stores. Long, it passes 2^32 instructions in the second. */
const twoLoops = (loads: number, stores: number) =>
  programOf(
    executable(li(x.t1, DATA), loop("a", loads, ld(x.a0, x.t1, 0)), loop("b", stores, sd(x.a0, x.t1, 0)), exit(0)),
  );

test("a run of more than 2^32 instructions is what two short ones extrapolate to, and is sampled", async () => {
  const { folder } = useEmptyStore();
  const [loads, stores] = [200_000_000, 20_000_000];
  const [short, moreLoads, moreStores, long] = await lab.recordAll(
    [twoLoops(1e4, 1e4), twoLoops(2e4, 1e4), twoLoops(1e4, 2e4), twoLoops(loads, stores)],
    // It has a unit for each of these instructions, and so is simulated twice as fast as a machine that has not.
    ["simplescalar"],
  );
  expect(long.truth.instructions).toBeGreaterThan(2 ** 32);
  for (const name of ["instructions", "cycles", "robCycles", "loads", "stores", "branches", "mispredictions"]) {
    const slope = (more) => (more.truth[name] - short.truth[name]) / 1e4;
    const expected = short.truth[name] + (loads - 1e4) * slope(moreLoads) + (stores - 1e4) * slope(moreStores);
    expect(long.truth[name], name).toBe(Math.round(expected));
  }
  expect(lab.countersBetween(long.recording, 4_294_000, 4_296_000)).toMatchObject({ loads: 0, stores: 2e6 / BODY });

  await lab.profileAll([long], ["takenBranches", "blocks"]);
  const phases = lab.sample(long, lab.pgss({ bits: [2, 3, 4, 5, 6] }));
  expect(phases.phases.slice(0, 2).map(({ weight }) => weight)).toEqual(
    [10 / 11, 1 / 11].map((share) => expect.closeTo(share, 3)),
  );
  for (const sampler of [lab.assisted(), lab.smarts(), lab.simpoint()])
    expect(Math.abs(lab.sample(long, sampler).error)).toBeLessThan(0.01);
  expect(sum(readdirSync(folder).map((name) => statSync(join(folder, name)).size))).toBeLessThan(1e6);
});
