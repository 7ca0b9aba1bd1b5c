import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { InputError } from "../../kernel-lib/base/input-error.js";
import { recordPapers } from "../../kernel-lib/cli/results/record.js";
import * as lab from "../support/everything.js";
import { temporaryFolder } from "../support/temporary-folder.js";

const START = { window: 0.2, windowLimit: 1e9 };
const THINNED = { ...START, thin: 10_000 };

describe("the published statistics of a short program", () => {
  const folder = mkdtempSync(join(tmpdir(), "phaselab-recordings-"));
  const simulated = () => [lab.workload("compiler", { scale: "tiny", seed: 2 })];
  const published = () => lab.publishedPrograms("hls");

  beforeAll(async () => {
    const papers = { hls: { frozenAt: "0000000", programs: ["compiler"] } };
    writeFileSync(join(folder, "plan.json"), JSON.stringify({ version: 1, scale: "tiny", seed: 2, papers }));
    process.env.PHASELAB_RECORDINGS = folder;
    await recordPapers([], {});
  });
  afterAll(() => {
    delete process.env.PHASELAB_RECORDINGS;
    rmSync(folder, { recursive: true });
  });

  test("are what a simulation with the same options gives, in any mix of the two", async () => {
    const [read, measured] = await lab.hlsSubjects([...published(), ...simulated()], THINNED);
    const { suite, truth, profile, bytes } = measured;
    expect(read).toMatchObject({ suite, truth, profile, bytes });
    const [faultyRead, faultyMeasured] = await lab.withProfilerFaults([read, measured]);
    expect(faultyRead.profile.code).toEqual(faultyMeasured.profile.code);

    const ours = { tlbMisses: true, delayedHits: true, accessRates: true, registers: true };
    for (const own of [{}, { mergeCutOff: 0.05 }, { mergeDependencies: false, blockMaps: false }, ours]) {
      const options = { ...own, runs: 2 };
      const [{ ipc }] = await lab.hlsErrors([read], { only: { model: "improved", options } });
      expect(ipc).toBe(lab.improvedHls(profile, "simplescalar", options).ipc);
    }
  });

  test("have the estimates of the profile before it was thinned", async () => {
    const [{ unthinned = [] }] = await lab.hlsSubjects(published(), THINNED);
    const [{ profile }] = await lab.hlsSubjects(simulated(), START);
    expect(unthinned).not.toEqual([]);
    for (const { options, ipc } of unthinned) expect(lab.improvedHls(profile, "simplescalar", options).ipc).toBe(ipc);
  });

  test("never give the stored estimate of a profile that has been changed", async () => {
    const [{ profile }] = await lab.hlsSubjects(published(), THINNED);
    const ipcOf = async (one: lab.HlsProfile) => (await lab.hlsEstimates([{ model: "improved", profile: one }]))[0].ipc;
    const before = await ipcOf(profile);
    expect(() => (profile.blocks[0].executions = 1)).toThrow(TypeError);
    expect(await ipcOf({ ...profile, locality: { ...profile.locality, l1iMissRate: 0.1 } })).toBeLessThan(before);
    for (const { stream } of profile.blocks) stream.fill(2);
    expect(await ipcOf(profile)).toBeLessThan(before);
    expect(await ipcOf((await lab.hlsSubjects(published(), THINNED))[0].profile)).toBe(before);
  });

  const profiles = (options: object) => lab.hlsProfiles(published(), "simplescalar", { ownRungs: true, ...options });
  test.each<[string, () => Promise<unknown>]>([
    ["instructions on ar-1", () => lab.simulateWindows(published(), ["ar-1"], START)],
    ["a detailed run of its first 1,000 instructions", () => lab.hlsSubjects(published(), { windowLimit: 1000 })],
    ["an HLS profile of its first", () => lab.hlsProfiles(published(), "pgss", THINNED)],
    ["{ thin: 10000, ownRungs: true }", () => profiles(START)],
    ["streams of 7 executions", () => profiles({ ...THINNED, streamExecutions: 7 })],
    ["statistics of the code", () => lab.hlsCodeStatistics(published())],
  ])("say that they lack %s, what it costs, and how to simulate it", async (missing, ask) => {
    const error = (await ask().catch((thrown) => thrown)) as Error;
    expect(error).toBeInstanceOf(InputError);
    for (const part of [missing, "takes about 1 minute", "`simulate`"]) expect(error.message).toContain(part);
  });

  test("are reproduced from an empty store, though the timings differ", async () => {
    vi.stubEnv("PHASELAB_CACHE", temporaryFolder());
    const isSame = await recordPapers(["hls"], { check: true });
    vi.unstubAllEnvs();
    expect(isSame).toBe(true);
  });
});
