import { mean, sum } from "simple-statistics";
import { describe, expect, test } from "vitest";
import { mergedDistances } from "../../kernel-lib/hls/merge-dependencies.js";
import { distancesByRegister, hasTypicalStream } from "../../kernel-lib/hls/own-rungs.js";
import { machine, workload } from "../../kernel-lib/index.js";
import { calibrateOriginalHls, compactHlsProfile, hlsProfiles } from "../../kernel-lib/entry-points/samplers.js";
import { improvedHls, originalHls, simulateWindows } from "../../kernel-lib/entry-points/samplers.js";
import { batchOf, sourceOf, windowOf } from "../support/events.js";
import { naiveCounters } from "../timing/reference/naive-machine.js";
import { distancesIn, profileOf, toLastBranch } from "./support.js";

const OURS = { tlbMisses: true, writeBacks: true, delayedHits: true, accessRates: true, registers: true };
const CRAMPED = machine("simplescalar", { l1d: { bytes: 1024 }, l2: { bytes: 4096 }, dtlb: { entries: 4, ways: 4 } });

/** The sum of something over every access that ran. */
const total = ({ blocks }, amount: (level, misses: number) => number) =>
  sum(
    blocks.flatMap(({ executions, accesses }) =>
      accesses.flatMap((levels) => levels.map((level, misses) => executions * level.share * amount(level, misses))),
    ),
  );

describe.each(["netflow", "compiler"])("a stretch of %s", (name) => {
  const stream = toLastBranch(windowOf(name, 20_000));
  const batch = batchOf(stream);
  const profile = profileOf(sourceOf(batch), CRAMPED, 100, true);

  test("has the misses and write-backs of a naive machine", () => {
    // Fetches that miss cause write-backs too, and belong to no access.
    const dataOnly = machine(CRAMPED, { l1i: { perfect: true } });
    const ofData = profileOf(sourceOf(batch), dataOnly, 100, true);
    const counted = (amount) => Math.round(total(ofData, amount));
    const { l1dMisses, l2Misses, dtlbMisses, writeBacks } = naiveCounters(dataOnly, stream);
    expect(Math.min(dtlbMisses, writeBacks)).toBeGreaterThan(0);
    expect([
      counted((_, misses) => Number(misses > 0)),
      counted((_, misses) => Number(misses > 1)),
      counted((level) => level.tlbMissRate),
      counted((level) => level.writeBackRate),
    ]).toEqual([l1dMisses, l2Misses, dtlbMisses, writeBacks]);
  });

  test("has as many hits on a line of the last 15 accesses as looking back finds", () => {
    const lines = stream.filter(({ instruction }) => instruction.accessBytes > 0).map(({ address }) => address >>> 5);
    const mated = lines.filter((line, at) => lines.slice(Math.max(0, at - 15), at).includes(line)).length;
    expect(total(profile, (level, misses) => (misses === 0 ? level.lineMateRate : 0)) / mated).toBeCloseTo(1, 2);
  });

  test("has, by its registers along the real path, the distances that looking back finds", () => {
    const next = distancesByRegister();
    const distances: number[] = [];
    for (let word = 0; word < batch.words.length; word += batch.blocks[batch.words[word]].accesses + 2) {
      const { pc, instructions } = batch.blocks[batch.words[word]];
      distances.push(...next(profile.blocks.find((one) => one.pc === pc && one.kinds.length === instructions.length)!));
    }
    expect(distances).toEqual(distancesIn(stream).flat());
  });

  test("gives the paper's rungs what a plain profile gives them", () => {
    const plain = profileOf(sourceOf(batch), CRAMPED);
    expect(improvedHls(profile, CRAMPED, { runs: 2 })).toEqual(improvedHls(plain, CRAMPED, { runs: 2 }));
    expect(() => improvedHls(plain, CRAMPED, { tlbMisses: true })).toThrow("with ownRungs: true");
    expect(() => improvedHls(profile, CRAMPED, { ...OURS, sequences: false })).toThrow("needs the rungs sequences");
  });
});

test("a rare look-alike lends its distances only without a cut-off, and some block always does", () => {
  const blocks = [995, 5].map((executions, rare) => ({
    kinds: ["load" as const],
    distances: [rare ? 1 : 9],
    executions,
  }));
  expect([0, 0.005, 0.01, 1].map((cutOff) => mergedDistances(blocks, cutOff).flat())).toEqual([
    [1, 1],
    [1, 1],
    [9, 9],
    [9, 9],
  ]);
});

test.each([
  [12, true],
  [13, true],
  [0, false],
  [20, false],
])("a stream with %i misses in 100, of a block that misses one time in eight, is typical: %s", (misses, typical) => {
  const stream = new Uint8Array(100).fill(1, 0, misses);
  const accesses = [[7 / 8, 1 / 8, 0].map((share) => ({ share }))];
  expect(hasTypicalStream({ stream, accesses } as never)).toBe(typical);
});

describe("on whole workloads", async () => {
  const programs = ["game", "compiler", "objectdb", "netflow"].map((name) => workload(name, { scale: "tiny" }));
  const profiles = (await hlsProfiles(programs, CRAMPED, { ownRungs: true })).map(({ profile }) => profile);
  const truths = (await simulateWindows(programs, [CRAMPED])).map(({ truth }) => truth.ipc);

  test("our rungs bring a machine of TLB misses and write-backs near its detailed run", () => {
    const errorWith = (options) =>
      mean(
        profiles.map((one, at) => Math.abs(improvedHls(one, CRAMPED, { ...options, runs: 5 }).ipc / truths[at] - 1)),
      );
    expect(errorWith({})).toBeGreaterThan(0.2);
    expect(errorWith(OURS)).toBeLessThan(0.08);
  });

  test("a compact profile fits its bytes, keeps the hot blocks, and serves only our rungs", () => {
    const whole = profiles[1];
    const { profile, bytes, coverage } = compactHlsProfile(whole, 40_000);
    expect(bytes).toBeLessThanOrEqual(40_000);
    expect(profile.blocks.length).toBeLessThan(whole.blocks.length / 1.5);
    expect(coverage).toBeGreaterThan(0.9);
    expect(improvedHls(profile, CRAMPED, OURS).ipc / improvedHls(whole, CRAMPED, OURS).ipc).toBeCloseTo(1, 1);
    expect(() => improvedHls(profile)).toThrow("a compact profile needs");
    expect(() => compactHlsProfile(whole, 10)).toThrow("even one block takes");
  });

  test("calibration finds the knobs that made its truths", async () => {
    const options = { runs: 1, cycles: 2000 };
    const slower = machine("simplescalar", { memory: { firstLatency: 54 } });
    const subjects = profiles.slice(2).map((profile) => ({ profile, ipc: originalHls(profile, slower, options).ipc }));
    const { knobs, error, machineFor } = await calibrateOriginalHls(subjects, "simplescalar", options);
    expect(knobs).toEqual({ queues: 1, memoryQueue: 1, memoryPorts: 1, memoryLatency: 3, mispredictPenalty: 1 });
    expect(error).toBe(0);
    expect(machineFor("ar-1").memory.firstLatency).toBe(3 * machine("ar-1").memory.firstLatency);
    await expect(calibrateOriginalHls([])).rejects.toThrow("at least one profile");
  });
});
