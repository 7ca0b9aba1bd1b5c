import { describe, expect, test } from "vitest";
import {
  perceptron,
  predictor,
  prefetcher,
  replacement,
  ship,
  withOptions,
} from "../../kernel-lib/entry-points/parts.js";
import { designsOf } from "../../kernel-lib/experiments/sweep/grid.js";
import { InputError, machine } from "../../kernel-lib/index.js";
import { Recorder } from "../../kernel-lib/timing/recorder.js";
import { batchOf } from "../support/events.js";
import { randomStream } from "../timing/arbitraries.js";

function messageOf(action: () => unknown): string {
  try {
    action();
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  return "nothing was thrown";
}

const outer = [true];
const update = () => undefined;

test.each([
  [() => predictor("p", {}, () => ({ predict: () => outer[0], update() {} })), "uses outer, which is outside it"],
  [() => predictor("p", {}, () => ({ predict: () => true, update })), "uses update, which is outside it"],
  [() => predictor("p", {}, () => ({ predict: () => !machine, update() {} })), "uses machine, which is outside it"],
  [() => predictor("p", {}, () => ({ predict: () => Date.now() > 0, update() {} })), "uses Date, but a part must give"],
  [() => predictor("p", {}, (() => ({})).bind(null) as never), "must be made by an arrow or a `function`"],
  [() => predictor("p", { hash: Math.abs }, (() => ({})) as never), "its option hash must be a finite number"],
  [() => predictor("p", { limit: Infinity }, (() => ({})) as never), "its option limit must be a finite number"],
  [
    () => predictor("p", (() => ({})) as never, undefined as never),
    "takes a name, an object of options, and a function",
  ],
  [() => withOptions(ship, { bits: 1 } as never), 'no option "bits"; the options are signatureBits, counterBits'],
  [() => withOptions(ship, { counterBits: "3" } as never), 'counterBits must be of the same type as 3, not "3"'],
  [() => machine("ar-1", { l2: { prefetcher: ship as never } }), "l2.prefetcher must be a prefetcher, but ship is a"],
  [() => designsOf(machine("ar-1"), { "predictor.kind.bits": [1] }), 'holds no typed part with the option "bits"'],
  [() => designsOf(machine("ar-1"), { "predictor.bits": [1] }), "is named as predictor.kind.OPTION"],
])("is refused at once: %#", (action, message) => {
  expect(messageOf(action)).toContain(message);
});

describe("as it runs, a part fails by name if it", () => {
  const batch = batchOf(randomStream(1, 3000));
  const policy = (way: unknown) =>
    replacement("mine", { way }, ({ way }) => ({ hit() {}, fill() {}, victim: () => way as number }));
  const asking = (address: unknown, times: number) =>
    prefetcher("mine", { address, times }, ({ address, times }, { prefetch }) => ({
      access: () => Array.from({ length: times }, () => prefetch(address as number)),
    }));
  const early = prefetcher("mine", {}, (_, { prefetch }) => ({ access() {}, fill: (address) => prefetch(address) }));
  const declaring = (declared: object) =>
    predictor("mine", { declared }, ({ declared }) => ({ predict: () => true, update() {}, ...declared }));

  test.each([
    [
      "gives too high a way",
      { l1d: { replacement: policy(2) } },
      "gave 2 from victim, which must give a way from 0 to 1",
    ],
    ["gives a negative one", { l1d: { replacement: policy(-1) } }, "gave -1 from victim"],
    ["gives a fraction", { l1d: { replacement: policy(0.5) } }, "gave 0.5 from victim"],
    [
      "prefetches no address",
      { l1d: { prefetcher: asking(0.5, 1) } },
      "prefetch takes a whole number, not the number 0.5",
    ],
    ["prefetches too much", { l1d: { prefetcher: asking(0, 33) } }, "one access may prefetch 32 lines"],
    ["prefetches from fill", { l1d: { prefetcher: early } }, "only access may call prefetch"],
    ["lacks a hook", { predictor: { kind: declaring({ update: null }) } }, "has no function update"],
    ["counts in words", { predictor: { kind: declaring({ counters: { a: "1" } }) } }, "has the counters { a: '1' }"],
    ["has negative storage", { predictor: { kind: declaring({ storageBits: -1 }) } }, "has the storageBits -1"],
    [
      "forgets to answer",
      { predictor: { kind: predictor("mine", {}, () => ({ predict() {}, update() {} }) as never) } },
      "gave undefined from predict, which must give true or false",
    ],
  ])("%s", (_, changes, problem) => {
    const message = messageOf(() => {
      const recorder = new Recorder(machine(machine("ar-1", { l1d: { bytes: 128, ways: 2 } }), changes));
      recorder.consume(batch);
      recorder.finish();
    });
    expect(message).toMatch(/mistakes\.test\.ts, line \d+: the \w+ mine /);
    expect(message).toContain(problem);
  });
});

test("an option is varied for the parts that have it, and the others come once", () => {
  const vary = { "predictor.kind.historyBits": [8, 24], "predictor.kind": ["gshare", perceptron] };
  expect(designsOf(machine("ar-1"), vary).map(({ name }) => name)).toEqual([
    "predictor.kind=gshare",
    "predictor.kind=perceptron(historyBits=8)",
    "predictor.kind=perceptron",
  ]);
});
