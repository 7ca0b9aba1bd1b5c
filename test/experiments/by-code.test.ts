import fc from "fast-check";
import { sum } from "simple-statistics";
import { expect, test } from "vitest";
import { perceptron, ship } from "../../kernel-lib/entry-points/parts.js";
import { stacksOfFunctions } from "../../kernel-lib/experiments/by-code/share-stack.js";
import { wholeRunOf } from "../../kernel-lib/experiments/record.js";
import { observe } from "../../kernel-lib/experiments/tasks/whole-run.js";
import { type CodeRow, countersBetween, cpiStacks, cyclesByCode, machine } from "../../kernel-lib/index.js";
import { MACHINE_NAMES, record, STACK_PARTS, workload } from "../../kernel-lib/index.js";
import { EVENT_NAMES, zeroCounters } from "../../kernel-lib/model/counters.js";
import { byPart, STACK_COUNTS } from "../../kernel-lib/model/cpi-stack.js";
import { ledgerEntryAt, ledgerTotal, type LedgerEntry } from "../../kernel-lib/model/ledger.js";
import { totals } from "../../kernel-lib/model/reader-of.js";
import { TimingModel } from "../../kernel-lib/timing/model.js";
import { StackRecorder } from "../../kernel-lib/timing/stack-recorder.js";
import { batchOf } from "../support/events.js";
import { countdown, programOf, useEmptyStore } from "../support/programs.js";
import { anyModernMachine, anySeed, randomStream, STREAM_LENGTH } from "../timing/arbitraries.js";

const program = workload("blocksort", { scale: "tiny" });
const COUNTERS = Object.keys(zeroCounters());

const sumsOf = (rows: readonly object[], names: readonly string[]) =>
  Object.fromEntries(names.map((name) => [name, sum(rows.map((row) => row[name]))]));
const stackOf = (rows: CodeRow[]) => byPart((part) => sum(rows.map(({ cycleStack }) => cycleStack[part])));

function entriesIn(ledger) {
  const entries: LedgerEntry[] = [];
  ledger.collect((_block, _place, figures) => entries.push(ledgerEntryAt(figures, 0)));
  return entries;
}

test("on bundled and random machines, a ledger changes no number and sums to them all", () => {
  fc.assert(
    fc.property(anyModernMachine, anySeed, (hardware, seed) => {
      const batch = batchOf(randomStream(seed, STREAM_LENGTH));
      const [plain, kept] = [false, true].map((keepsLedger) => {
        const recorder = new StackRecorder(hardware, batch.instructions, undefined, { keepsLedger });
        recorder.consume(batch);
        const { recording, stack } = recorder.finish();
        return { counters: totals(recording), stack, ledger: recorder.ledger };
      });
      expect([kept.counters, kept.stack]).toEqual([plain.counters, plain.stack]);
      const entries = entriesIn(kept.ledger);
      expect(ledgerTotal(entries)).toMatchObject({ ...plain.counters, ...plain.stack.counts });

      const whole = byPart((part) => sum(plain.stack.cycles[part]));
      const stacks = stacksOfFunctions(entries, whole);
      expect(sumsOf(stacks, STACK_PARTS)).toEqual(byPart((part) => expect.closeTo(whole[part], 6)));
      const isSound = (stack, index) =>
        Math.min(...Object.values<number>(stack)) >= 0 &&
        Math.abs(sum(Object.values(stack)) - entries[index].cycles) < 1e-6;
      expect(stacks.every(isSound)).toBe(true);
    }),
    { numRuns: MACHINE_NAMES.length + 4, examples: MACHINE_NAMES.map((name, seed) => [machine(name), seed]) },
  );
});

test("what is only warmed is no instruction's", () => {
  const model = new TimingModel(machine("ar-1"), { keepsAccounts: true, keepsLedger: true });
  model.load(batchOf(randomStream(1, STREAM_LENGTH)));
  model.detail(100);
  entriesIn(model.ledger);
  model.warm(1000);
  model.events.fill(0);
  model.detail(100);
  const counted = Object.fromEntries(EVENT_NAMES.map((name, index) => [name, model.events[index]]));
  expect(ledgerTotal(entriesIn(model.ledger))).toMatchObject({ instructions: 100, ...counted });
});

const typed = machine("ar-1", { name: "typed", predictor: { kind: perceptron }, l2: { replacement: ship } });

test.each([machine("modern"), typed])("rows sum to the run on $name", async (hardware) => {
  const functions = await cyclesByCode(program, hardware);
  const { truth } = await record(program, hardware);
  const [{ cpiStack, counts }] = await cpiStacks([program], [hardware]);
  const branches = await cyclesByCode(program, hardware, { by: "branch" });
  for (const rows of [functions, branches]) {
    expect({ ...truth, ...counts }).toMatchObject(sumsOf(rows, [...COUNTERS, ...STACK_COUNTS]));
    expect(stackOf(rows)).toEqual(byPart((part) => expect.closeTo(cpiStack[part] * truth.instructions, 4)));
    expect(rows.filter(({ cycles, cycleStack }) => Math.abs(sum(Object.values(cycleStack)) - cycles) > 1)).toEqual([]);
  }
  expect(branches.at(-1)).toMatchObject({ name: "(other instructions)", branches: 0, mispredictions: 0 });
});

test("each phase's rows sum to its own stretches of a region, and the run that they store is the usual one", async () => {
  const program = workload("blocksort", { scale: "tiny", region: "1e6..2e6" });
  const { entries } = useEmptyStore();
  const phases = [
    { start: 700_000, end: 1_000_000, phase: "odd" },
    { start: 1000, end: 300_000, phase: "odd" },
    { start: 300_000, end: 500_000, phase: 2 },
  ];
  const rows = await cyclesByCode(program, "ar-1", { phases });
  expect(["ledger", "cpiStack", "recording"].map((task) => entries(task).length)).toEqual([1, 1, 1]);
  const run = await record(program, "ar-1");
  const plain = observe(wholeRunOf(run), new StackRecorder(run.machine, run.truth.instructions));
  expect(run.truth).toMatchObject(totals(plain.recording));
  for (const wanted of ["odd", 2]) {
    const truths = phases
      .filter(({ phase }) => phase === wanted)
      .map(({ start, end }) => countersBetween(plain.recording, start / 1000, end / 1000));
    const ofPhase = rows.filter(({ phase }) => phase === wanted);
    expect(sumsOf(ofPhase, COUNTERS)).toEqual(sumsOf(truths, COUNTERS));
  }
});

const stretch = (start, end) => ({ start, end, phase: 1 });

test.each([
  [{ by: "line" }, 'by must be one of function, load, branch, not "line"'],
  [{ phases: [] }, "phases must be an array of one or more stretches"],
  [{ phases: [0, 1, 1] }, "each with a start, an end and a phase"],
  [{ phases: [stretch(0, 1e6)] }, /phases\[0\]\.end must be a whole number from 1 to 20\d, not 1000000/],
  [{ phases: [{ start: 0, end: 9 }] }, "phases[0].phase is missing"],
  [{ phases: [stretch(5, 20), stretch(0, 6)] }, "instruction 5 is in two of the stretches"],
])("%j is refused", async (options, message) => {
  await expect(cyclesByCode(programOf(countdown(100)), "ar-1", options as never)).rejects.toThrow(message);
});
