import { expect, test } from "vitest";
import { machine, type MachineChanges, workload } from "../../kernel-lib/index.js";
import { simulateWindows } from "../../kernel-lib/entry-points/samplers.js";
import { whyIdle } from "../../kernel-lib/timing/idle-fields.js";
import { changesIn } from "../../kernel-lib/timing/machine.js";

const perfect = { perfect: true };
const otherCache = { bytes: 4096, ways: 2, replacement: "fifo", prefetcher: "next-line", prefetchDegree: 7 } as const;
const otherTlb = { entries: 2, ways: 1, missLatency: 99 };

const CASES: [setUp: MachineChanges, idle: MachineChanges][] = [
  [
    { l1i: perfect, l1d: perfect, itlb: perfect, dtlb: perfect },
    { l1i: { bytes: 4096, ways: 1 }, l1d: otherCache, itlb: otherTlb, dtlb: otherTlb },
  ],
  [{ l2: perfect }, { l2: otherCache, l3: { ...otherCache, latency: 99 }, memory: { firstLatency: 999, busBytes: 1 } }],
  [{ l1d: { prefetcher: null } }, { l1d: { prefetchDegree: 9 } }],
  [{ predictor: { kind: "perfect" } }, { predictor: { entries: 2, btbSets: 1, btbWays: 1, returnStack: 0 } }],
  [{ predictor: { kind: "bimodal", historyBits: 4 } }, { predictor: { historyBits: 20 } }],
];

test.each(CASES)("with %j, the fields that are called idle change no cycle, and otherwise do", async (setUp, idle) => {
  const base = machine("modern", setUp);
  const fields = changesIn(idle).map(([field]) => field);
  expect(fields.filter((field) => !whyIdle(base, field))).toEqual([]);
  expect(fields.filter((field) => !field.endsWith("prefetchDegree") && whyIdle(machine("modern"), field))).toEqual([]);

  const machines = [base, machine(base, idle), machine("modern"), machine("modern", idle)];
  const windows = await simulateWindows([workload("compiler", { scale: "tiny" })], machines, { windowLimit: 500_000 });
  const [before, after, plain, changed] = windows.map(({ truth }) => truth.cycles);
  expect(after).toBe(before);
  expect(changed).not.toBe(plain);
});
