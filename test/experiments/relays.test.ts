import { basename } from "node:path";
import { expect, test } from "vitest";
import { legCounts } from "../../kernel-lib/experiments/relays.js";
import { cpiStacks, machine, record, workload } from "../../kernel-lib/index.js";
import { useEmptyStore } from "../support/programs.js";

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
