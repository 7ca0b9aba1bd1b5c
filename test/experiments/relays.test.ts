import { execFileSync } from "node:child_process";
import { basename } from "node:path";
import { expect, test, vi } from "vitest";
import { thisWriter } from "../../kernel-lib/base/draft-names.js";
import { legCounts, runWithRelays } from "../../kernel-lib/experiments/relays.js";
import { outcomeTask } from "../../kernel-lib/experiments/tasks/outcome.js";
import { jobFor, TASK_TABLE } from "../../kernel-lib/experiments/tasks/table.js";
import { recordingTask } from "../../kernel-lib/experiments/tasks/whole-run.js";
import { cpiStacks, machine, record, recordAll, workload } from "../../kernel-lib/index.js";
import { takeSnapshot } from "../../kernel-lib/programs/fingerprint.js";
import { Store } from "../../kernel-lib/store/store.js";
import { built, phaselabSync } from "../support/child-process.js";
import { countdown, ENDLESS, programOf, useEmptyStore } from "../support/programs.js";

const job = (instructions: number, task = "recording", hardware = machine("ar-1")) => ({
  ...{ task, instructions, key: "", title: "" },
  input: { machine: hardware },
});
const LEARNS_LATE = machine("ar-1", { predictor: { learnsAtCommit: true } });

test.each([
  ["one long run takes both cores", [job(1e9 + 1)], 2, [2]],
  ["and so does its stack", [job(1e9, "cpiStack")], 2, [2]],
  ["one worker is one worker", [job(1e9)], 1, [1]],
  ["a short run is not worth it", [job(3e8)], 2, [1]],
  ["unless its machine is slow to simulate", [job(3e8, "recording", machine("modern"))], 2, [2]],
  ["cores that have runs keep them", [job(1e9), job(3e9)], 2, [1, 1]],
  ["spare cores go by length", [job(1e9), job(3e9), job(1e7)], 9, [2, 6, 1]],
  ["no more than eight help", [job(1e11)], 64, [8]],
  ["other tasks are left alone", [job(1e9, "profile")], 2, [1]],
  ["as is a machine whose legs would never meet", [job(1e9, "recording", LEARNS_LATE)], 2, [1]],
])("%s", (_, jobs, workers, counts) => expect(legCounts(jobs, { workers })).toEqual(counts));

test("a run on two workers stores what it does on one, and nothing else", async () => {
  const program = workload("lz");
  const results = [];
  for (const workers of [1, 2]) {
    const store = useEmptyStore();
    let hadLegs = false;
    const options = { workers, onProgress: () => (hadLegs ||= store.entries("leg").length > 0) };
    const [{ timeline, counts }] = await cpiStacks([program], ["gem5-narrow"], { ...options, stretches: 1000 });
    const { recording, truth } = await record(program, "gem5-narrow", options);
    expect(hadLegs).toBe(workers === 2);
    const columns = [recording.cycles, recording.robCycles, ...Object.values(recording.events)];
    const entries = store.entries().map((path) => basename(path));
    results.push({ timeline, counts, truth, entries, columns: columns.map((column) => column.join()) });
  }
  expect(results[1]).toEqual(results[0]);
});

test("a relay that has finished is kept when the other jobs are stopped", async () => {
  const { folder, entries } = useEmptyStore();
  const [store, stop] = [new Store(), new AbortController()];
  const [finite, endless] = [countdown(80_000_000), ENDLESS].map((bytes) => takeSnapshot(programOf(bytes), folder));
  const { instructions } = outcomeTask.compute({ snapshot: finite }, { store, spool: undefined!, report() {} });
  const jobs = [
    jobFor(recordingTask, { snapshot: finite, instructions, machine: machine("gem5-narrow") }),
    jobFor(outcomeTask, { snapshot: endless }),
  ];
  const options = { workers: 3, signal: stop.signal, onProgress() {} };
  expect(legCounts(jobs, options)).toEqual([2, 1]);

  const running = runWithRelays({ label: "", jobs, table: TASK_TABLE, store }, options);
  try {
    await vi.waitFor(() => expect(store.isSound(jobs[0].key)).toBe(true), { timeout: 100_000 });
  } finally {
    stop.abort(new Error("stopped"));
  }
  await expect(running).rejects.toThrow("stopped");
  expect(entries()).toEqual([expect.stringContaining(jobs[0].key)]);
});

test.each([
  ["the next simulation", () => recordAll([programOf(countdown(10))], [])],
  ["pruning", () => phaselabSync("cache", "prune")],
])("%s removes the legs of a process that has ended, and no others", async (_, tidy) => {
  const { entries } = useEmptyStore();
  const script = `import("${built("base/draft-names.js")}").then((names) => console.log(names.thisWriter()))`;
  const ended = execFileSync(process.execPath, ["-e", script], { encoding: "utf8" }).trim();
  const elsewhere = ended.replace(/^\w+/, "00000000");
  const keys = [ended, thisWriter(), elsewhere].map((writer, index) => {
    const key = `leg-${String(index).repeat(64)}`;
    new Store().write(key, { writer });
    return key;
  });
  await tidy();
  expect(entries("leg").map((path) => basename(path, ".entry"))).toEqual(keys.slice(1));
});
