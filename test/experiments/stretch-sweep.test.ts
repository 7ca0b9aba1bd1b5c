import { sum } from "simple-statistics";
import { expect, onTestFinished, test, vi } from "vitest";
import { machine, recordAll, sweep, workload } from "../../kernel-lib/index.js";
import { add, addi, andi, beq, bne, executable, exit, ld, li, mul, sd, x } from "../support/assembler.js";
import { programOf } from "../support/programs.js";
import { everyStretch } from "../support/stretch-replay.js";

const holds = ([low, high]: number[], value: number) => low <= value && value <= high;
const base = machine("gem5-narrow", { storeSets: { clearEvery: 30_000 } });

function notices() {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
  onTestFinished(() => warn.mockRestore());
  return () => warn.mock.calls.join();
}

/** One load in 64 needs a store whose address comes late. Store sets then hold back all the others too. */
const aliasing = (rounds: number, label: string) => [
  [li(x.t0, rounds), label],
  [andi(x.t1, x.t0, 63 * 8), mul(x.t1, x.t1, x.a1), mul(x.t1, x.t1, x.a1), add(x.t1, x.t1, x.sp)],
  [sd(x.zero, x.t1, -1024), ld(x.t2, x.sp, -1024), add(x.a1, x.a1, x.t2)],
  [andi(x.t2, x.t0, 2), beq(x.t2, x.zero, `${label} skips`), addi(x.a2, x.a2, 1), `${label} skips`],
  [addi(x.t0, x.t0, -1), bne(x.t0, x.zero, label)],
];

test.each(["compiler", "objectdb"])("the stretches of %s, each timed alone, add up to a full run", async (name) => {
  const runs = await recordAll([workload(name, { scale: "tiny" })], [base, machine(base, { core: { rob: 128 } })]);
  const stretches = everyStretch(runs);
  expect(stretches.length).toBeGreaterThan(10);
  expect(sum(stretches.map(({ length }) => length))).toBe(runs[0].truth.instructions);
  runs.forEach(({ truth }, design) => {
    const total = (count) => sum(stretches.map(({ timed }) => timed[design][count]));
    expect(total("cycles") / truth.cycles).toBeCloseTo(1, 4);
    expect(total("mispredictions") / truth.mispredictions).toBeCloseTo(1, 3);
  });
});

test("a long program is sampled on machines with store sets, alike on any number of workers", async () => {
  const said = notices();
  const program = programOf(executable(li(x.a1, 1), aliasing(6e6, "loop"), exit(0)));
  const designs = [{ storeSets: null }, { l2: { bytes: 65_536 }, latencies: { intMultiply: 6 } }];
  const rows = (await sweep(program, base, designs, { workers: 2 })).objects();
  expect(said()).toContain("cannot follow storeSets, predictor.learnsAtCommit, so this sweep times long stretches");

  const [first, ...runs] = await recordAll([program], [base, ...designs.map((changes) => machine(base, changes))]);
  expect(first.truth.cpi / runs[0].truth.cpi).toBeGreaterThan(1.2);
  rows.forEach(({ interval, speedupInterval, branchMpki }, index) => {
    const { cpi, mispredictions, instructions } = runs[index].truth;
    expect(interval[1]).toBeGreaterThan(interval[0]);
    expect(holds(interval, cpi)).toBe(true);
    expect(holds(speedupInterval, first.truth.cpi / cpi)).toBe(true);
    expect(branchMpki / ((1000 * mispredictions) / instructions)).toBeCloseTo(1, 1);
  });
  expect((await sweep(program, base, designs, { workers: 1 })).objects()).toEqual(rows);
});

test("a program that never clears the store sets is run in full", async () => {
  notices();
  const program = programOf(
    executable(li(x.t0, 3.5e7), "loop", addi(x.t0, x.t0, -1), bne(x.t0, x.zero, "loop"), exit(0)),
  );
  const [{ cpi, interval }] = (await sweep(program, base, [{}])).objects();
  expect(interval).toEqual([cpi, cpi]);
});

test("so are designs that clear them at different times, with a notice", async () => {
  const said = notices();
  await sweep(workload("compiler", { scale: "tiny" }), base, { "storeSets.clearEvery": [1000] });
  expect(said()).toContain("storeSets.clearEvery varies, so each design needs its own pass, in full");
});
