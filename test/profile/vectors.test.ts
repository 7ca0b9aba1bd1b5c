import { expect, test } from "vitest";
import { wholeRunOf } from "../../kernel-lib/experiments/record.js";
import { observe } from "../../kernel-lib/experiments/tasks/whole-run.js";
import { PROFILERS } from "../../kernel-lib/profile/profilers.js";
import { record, sample, sampleLive, workload } from "../../kernel-lib/index.js";
import { finestPeriod, pgss, profileAll, profileOf } from "../../kernel-lib/entry-points/samplers.js";
import { VectorProfiler } from "../../kernel-lib/profile/vector-profiler.js";
import { replay } from "../../kernel-lib/model/replay.js";
import { batchOf, isTaken, sourceOf, windowOf } from "../support/events.js";

const stream = windowOf("compiler", 20_500);
const batch = batchOf(stream);

function vectorsOf(kind, piece) {
  const profiler = new VectorProfiler(kind, finestPeriod(stream.length));
  const source = sourceOf(batch, { piece });
  for (let next; (next = source.read(Infinity));) profiler.consume(next);
  const { offsets, addresses, dimensions, counts } = profiler.finish();
  return Array.from(offsets.subarray(1), (end, index) =>
    Object.fromEntries(
      Array.from(dimensions.subarray(offsets[index], end), (dimension, entry) => [
        addresses[dimension],
        counts[offsets[index] + entry],
      ]),
    ),
  );
}

function tally(entries: [position: number, address: number, count: number][]) {
  const vectors = Array.from({ length: 21 }, () => ({}));
  for (const [position, address, count] of entries) {
    const vector = vectors[Math.floor(position / 1000)];
    vector[address] = (vector[address] ?? 0) + count;
  }
  return vectors;
}

test.each([7, 1000, 100_000])("vectors equal a count of single instructions, in batches of %i", (piece) => {
  const blockStarts: number[] = [];
  for (let word = 0; word < batch.words.length; word += batch.blocks[batch.words[word]].accesses + 2) {
    const { pc, instructions } = batch.blocks[batch.words[word]];
    blockStarts.push(...instructions.map(() => pc));
  }
  expect(vectorsOf("blocks", piece)).toEqual(tally(blockStarts.map((pc, position) => [position, pc, 1])));

  const taken = [...stream.keys()].filter((position) => isTaken(stream[position]));
  const runs = taken.map((position, index) => [
    position,
    stream[position].instruction.pc,
    position - (taken[index - 1] ?? -1),
  ]);
  expect(vectorsOf("takenBranches", piece)).toEqual(tally(runs as never));
});

const run = await record(workload("game", { scale: "tiny" }));

test.each(["blocks", "takenBranches"] as const)(
  "a tracker of %s reads the same live as from the store, in every mode",
  async (kind) => {
    const readings = (target) => {
      const tracker = target.track(kind);
      const seen = [];
      while (!target.done) {
        target[["skip", "warm", "measure"][seen.length % 3]](303_000);
        seen.push(seen.length % 2 ? Object.fromEntries(tracker.sparse()) : [...tracker.hashed([2, 3, 7])]);
      }
      return { cpi: 1, interval: null, seen };
    };
    expect((await sampleLive(run.program, run.machine, readings)).seen).toEqual(sample(run, readings).seen);
  },
);

test("a profile is the same from a worker as gathered on the spot, and counts every instruction", async () => {
  const other = await record(workload("game", { scale: "tiny", seed: 5 }));
  await profileAll([other], ["blocks"]);
  const { gathered } = await sampleLive(other.program, other.machine, (target) => ({
    cpi: 1,
    interval: null,
    gathered: target.profile("blocks"),
  }));
  expect(profileOf(other, "blocks")).toEqual(gathered);
  expect(gathered.counts.reduce((total, count) => total + count)).toBe(other.truth.instructions);
});

test("a tracker shows only the past of its own pass", () => {
  const target = replay(run.recording, (name) => profileOf(run, name));
  const tracker = target.track("blocks");
  expect(tracker.sparse().size).toBe(0);
  target.skip(1000);
  expect(() => target.track("blocks")).toThrow(/before the first move/);
  target.restart();
  expect(() => tracker.sparse()).toThrow(/ends with its pass/);
});

test("PGSS has its period of 100,000 where the finest is a million, and only then reads the finer profile", () => {
  const read: string[] = [];
  const asIfLong = () => {
    const profiles = (name) => (read.push(name), observe(wholeRunOf(run), PROFILERS[name](1e10)));
    return Object.assign(replay(run.recording, profiles as never), { finestPeriod: finestPeriod(1e10) });
  };
  for (const period of [100_000, 300_000, 1_000_000]) {
    const sampler = pgss({ period, spacing: 200_000, threshold: 0.01 });
    expect(sample(run, sampler)).toMatchObject(sampler(asIfLong()));
  }
  expect(read).toEqual(["fineBranches", "fineBranches", "takenBranches"]);
  expect(() => pgss({ period: 50_000 })(asIfLong())).toThrow("must be a multiple of 100000");

  const target = asIfLong();
  const blocks = target.track("blocks", 100_000);
  target.skip(100_000);
  expect(() => blocks.sparse()).toThrow("a multiple of 1000000");
});
