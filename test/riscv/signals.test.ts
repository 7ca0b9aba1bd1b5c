import { describe, expect, it } from "vitest";
import { add, addi, addressOf, bne, DATA, executable, exit, jal, ld, li } from "../support/assembler.js";
import { ret, sd, systemCall, x } from "../support/assembler.js";
import { allSteps, MODES, run, start } from "../support/simulator.js";

const Call = { setitimer: 103, sigaction: 134, write: 64 };
/** Where a handler's third argument keeps the pc, and after it x1 to x31. */
const SAVED = 176;
const store = (offset: number, value: number) => [li(x.t0, value), sd(x.t0, x.s0, offset)];

/** `body` runs with `handler` installed, and s0 pointing at DATA. */
function handling(signal: number, handler, body) {
  const head = [jal(x.zero, "main"), "handler", handler, ret, "main", li(x.s0, DATA)];
  const code = [head, store(0, addressOf("handler", head)), systemCall(Call.sigaction, signal, DATA, 0), body];
  return { code, file: executable(code) };
}

describe("a handler that steps over a bad access", () => {
  const [rounds, skip] = [1500, [ld(x.t0, x.a2, SAVED), addi(x.t0, x.t0, 4), sd(x.t0, x.a2, SAVED)]];
  const { code, file } = handling(11, skip, [
    [li(x.s1, rounds), "again", "first", ld(x.t1, x.zero, 0), ld(x.t1, x.s0, 8), addi(x.t2, x.t2, 1)],
    ["second", sd(x.t1, x.zero, 0), addi(x.s1, x.s1, -1), bne(x.s1, x.zero, "again"), add(x.a0, x.t2, x.zero), exit()],
  ]);
  // Before the loop, in a round (its own four, and twice the handler's four and the two that return), and after it.
  const length = 17 + rounds * (4 + 2 * 6) + 4;

  it.each(MODES)("finds all before it done once, in %s mode", (mode) => {
    expect(run(file, { mode })).toMatchObject({ exitCode: rounds % 256, instructions: length });
  });

  it.each([0, 3, 1e9])("leaves the access out of the events, translating after %i runs", (translateAfter) => {
    const steps = allSteps(start(file, { translateAfter }));
    expect(steps).toHaveLength(length);
    const [first, second] = ["first", "second"].map((label) => addressOf(label, code));
    expect(steps.filter(({ pc }) => pc === first || pc === second)).toEqual([]);
    const goodLoads = steps.filter(({ pc }) => pc === first + 4).map(({ address }) => address);
    expect(goodLoads).toEqual(Array(rounds).fill(DATA + 8));
  });
});

it("a timer fires at the first block's end after it is due, however the code is run", () => {
  const report = [addi(x.a1, x.a2, SAVED + 8 * x.s1), li(x.a2, 8), systemCall(Call.write, 1)];
  const { file } = handling(14, report, [
    [store(0, 0), store(8, 20), store(24, 20), systemCall(Call.setitimer, 0, DATA, 0)],
    [li(x.t2, 100_000), "again", addi(x.s1, x.s1, 1), bne(x.s1, x.t2, "again"), exit(0)],
  ]);
  const [first, ...others] = MODES.map((mode) => run(file, { mode }));
  for (const other of others) expect(other).toEqual(first);
  // Every 20,000 instructions: two to a round, less the two before the loop and then the handler's eleven.
  const counts = [0, 8, 16].map((at) => Buffer.from(first.stdout, "latin1").readUInt32LE(at));
  expect(counts).toEqual([9999, 19_994, 29_988]);
});

it("later runs start afresh, unless one fails", () => {
  const exitWithCount = [
    li(x.s0, DATA),
    ld(x.t1, x.s0, 0),
    ld(x.a0, x.sp, 0),
    sd(x.a0, x.s0, 0),
    add(x.a0, x.a0, x.t1),
  ];
  const file = executable(exitWithCount, addi(x.a0, x.a0, -1), exit());
  for (const mode of MODES)
    expect(run(file, { mode, laterArgs: [[], ["a", "b"], []] })).toMatchObject({ exitCode: 2, instructions: 3 * 10 });
});
