import fc from "fast-check";
import { sum } from "simple-statistics";
import { expect, test } from "vitest";
import { observe } from "../../../kernel-lib/experiments/tasks/whole-run.js";
import { workload } from "../../../kernel-lib/index.js";
import { loadMissRates } from "../../../kernel-lib/entry-points/papers.js";
import { LoadProfiler } from "../../../kernel-lib/profile/loads/load-profiler.js";
import { misses, TWO_DELTA } from "../../../kernel-lib/profile/loads/two-delta.js";
import { takeSnapshot } from "../../../kernel-lib/programs/fingerprint.js";
import { startProcess, withProcess } from "../../../kernel-lib/programs/start.js";
import { Process } from "../../../kernel-lib/riscv/process.js";
import { Arena, cell } from "../../../kernel-lib/wasm/arena.js";
import { defineProcedure } from "../../../kernel-lib/wasm/builder.js";
import { add, addi, bne, DATA, ecall, executable, ld, li, lw, sd, slli, x } from "../../support/assembler.js";
import { executedIn } from "../../support/events.js";

/** The predictor as its definition reads. */
function referencePredictor() {
  let [last, delta, stride] = [0n, 0n, 0n];
  return (value: bigint) => {
    const missed = BigInt.asIntN(64, last + stride) !== value;
    const newDelta = BigInt.asIntN(64, value - last);
    if (newDelta === delta) stride = newDelta;
    [last, delta] = [value, newDelta];
    return missed;
  };
}

const arena = new Arena();
const [entry, next] = [arena.allocate(TWO_DELTA.bytes), arena.allocate(8)];
const learn = defineProcedure(arena.memory, () =>
  cell("u64", next).set(misses(TWO_DELTA.at(entry, 0), cell("u64", next))),
);
const missesOf = (values: bigint[]) => {
  arena.bytes.fill(0);
  return values.map((value) => {
    arena.bytes.writeBigInt64LE(value, next);
    learn(0);
    return arena.bytes[next] === 1;
  });
};

test("a stride is taken on its second showing, and survives one break", () => {
  expect(missesOf([5n, 8n, 11n, 14n, 17n, 5n, 8n, 11n]).map(Number)).toEqual([1, 1, 1, 0, 0, 1, 0, 0]);
});

test("the predictor agrees with 64-bit arithmetic", () => {
  const strides = fc.array(fc.tuple(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.integer({ min: 1, max: 5 })));
  fc.assert(
    fc.property(strides, (runs) => {
      let value = 0n;
      const values = runs.flatMap(([stride, count]) =>
        Array.from({ length: count }, () => (value = BigInt.asIntN(64, value + stride))),
      );
      expect(missesOf(values)).toEqual(values.map(referencePredictor()));
    }),
  );
});

test.each([Infinity, 7])("the predictors see what loads really return, in batches of %d", (limit) => {
  // Three loads: a word with no stride, its constant low half, and a word whose stride lies in its high half.
  const file = executable([
    li(x.s0, DATA),
    li(x.s1, 1000),
    "again",
    slli(x.t0, x.s1, 32),
    add(x.t1, x.t1, x.t0),
    sd(x.t1, x.s0, 0),
    ld(x.t2, x.s0, 0),
    lw(x.t2, x.s0, 0),
    sd(x.t0, x.s0, 8),
    ld(x.t2, x.s0, 8),
    addi(x.s1, x.s1, -1),
    bne(x.s1, x.zero, "again"),
    addi(x.a7, x.zero, 93),
    ecall,
  ]);
  const profiler = new LoadProfiler(9006);
  const process = new Process(file, { name: "test", argv: ["test"], loadValues: true });
  for (let batch; (batch = process.read(limit));) profiler.consume(batch);
  const { loads, valueMisses, addressMisses } = profiler.finish();
  expect([loads, addressMisses, valueMisses].map((column) => sum([...column]))).toEqual([3000, 3, 1000 + 0 + 3]);
});

test("a real program's address misses are those of the plain stream, period by period", () => {
  const program = workload("raytrace", { scale: "tiny" });
  const [length, predictors] = [300_000, new Map<number, ReturnType<typeof referencePredictor>>()];
  const expected = Array(length / 1000).fill(0);
  const instructions = withProcess(startProcess(program), (process) => {
    for (let time = 0; time < length;) {
      for (const {
        instruction: { pc, kind },
        address,
      } of executedIn(process.read(length - time)!)) {
        if (kind === "load" && !predictors.has(pc)) predictors.set(pc, referencePredictor());
        if (predictors.get(pc)?.(BigInt(address))) expected[Math.floor(time / 1000)]++;
        time++;
      }
    }
    return length + process.skip(Infinity);
  });
  const loads = observe({ snapshot: takeSnapshot(program, ""), instructions }, new LoadProfiler(instructions));
  expect([...loads.addressMisses.subarray(0, expected.length)]).toEqual(expected);
  expect(loadMissRates(loads, 0, length).addressMissRate).toBe(
    sum(expected) / sum([...loads.loads.subarray(0, expected.length)]),
  );
  expect(() => loadMissRates(loads, 500, 2000)).toThrow(/start and end must be rising multiples of 1000/);
});
