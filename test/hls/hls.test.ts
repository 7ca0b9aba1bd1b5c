import fc from "fast-check";
import { linearRegression, mean, sampleCorrelation } from "simple-statistics";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { machine, record, workload, workloadNames } from "../../kernel-lib/index.js";
import { paperData } from "../../kernel-lib/entry-points/papers.js";
import { hlsAverages, hlsCodeStatistics, hlsEstimates } from "../../kernel-lib/entry-points/samplers.js";
import { type HlsProfile, hlsProfiles, hlsStorage, improvedHls } from "../../kernel-lib/entry-points/samplers.js";
import { leastSquares, originalHls, simulateWindows } from "../../kernel-lib/entry-points/samplers.js";
import { Simulator } from "../../kernel-lib/timing/simulator.js";
import { startTiny } from "../support/events.js";
import { PERFECT, profileOf, SEEDED } from "./support.js";

test("HLS says what it leaves out of a machine, and times the rest", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
  const added = machine("ar-1", { l3: machine("modern").l3, l1d: { prefetcher: "stride" }, name: "mine" });
  const [[{ profile }], [plain]] = await Promise.all(
    [added, "ar-1"].map((one) => hlsProfiles([workload("sdot", { scale: "tiny" })], one)),
  );
  expect(profile).toEqual(plain.profile);
  expect(improvedHls(profile, added, { runs: 1 })).toEqual(improvedHls(profile, "ar-1", { runs: 1 }));
  const notice = "phaselab: HLS has no model of l1d.prefetcher, l3, so it takes mine without them";
  expect(warn.mock.calls).toEqual([[notice], [notice]]);
  warn.mockRestore();
});

test.each(workloadNames("stream"))(
  "with perfect caches and prediction, %s is within one per cent of the detailed core",
  (name) => {
    const { instructions, cycles } = new Simulator(startTiny(name), PERFECT).measure(Infinity);
    const { ipc } = improvedHls(profileOf(startTiny(name), PERFECT), PERFECT);
    expect(Math.abs(ipc / (instructions / cycles) - 1)).toBeLessThan(0.01);
  },
);

describe("a workload", () => {
  const lz = workload("lz", { scale: "tiny" });
  let profile: HlsProfile;
  beforeAll(async () => void ([{ profile }] = await hlsProfiles([lz])));

  test("has the same profile from a worker, from the store and from here", async () => {
    expect(profile).toEqual(profileOf(startTiny("lz")));
    expect((await hlsProfiles([lz]))[0].profile).toEqual(profile);
    expect(await hlsCodeStatistics([lz])).toEqual([profile.code]);
  });

  test("has nearly the same code statistics from a tenth of its instructions", async () => {
    const [tenth] = await hlsCodeStatistics([lz], { coverage: 0.1 });
    expect(tenth.instructions / profile.code.instructions).toBeCloseTo(0.1, 1);
    expect(tenth.mix.load).toBeCloseTo(profile.code.mix.load, 1);
    expect(tenth.blockLength.mean / profile.code.blockLength.mean).toBeCloseTo(1, 1);
  });

  test("has the same estimates through the store, which tells jobs apart", async () => {
    const options = { runs: 2 };
    const missier = { ...profile, locality: { ...profile.locality, l1iMissRate: 0.1 } };
    const estimates = await hlsEstimates([
      { model: "original", profile, options },
      { model: "improved", profile, options },
      { model: "improved", profile: missier, options },
      { model: "improved", profile, options, machine: "ar-2" },
      { model: "improved", profile, options: { runs: 1 } },
    ]);
    expect(new Set(estimates.map(({ ipc }) => ipc)).size).toBe(5);
    for (const job of estimates) {
      const simulate = job.model === "original" ? originalHls : improvedHls;
      expect(job).toMatchObject(simulate(job.profile, job.machine, job.options));
    }
  });

  test("has statistics and a truth that cover the same window", async () => {
    const [whole] = await simulateWindows([lz]);
    const [part] = await simulateWindows([lz], ["simplescalar"], { window: 0.25 });
    const [{ profile: start }] = await hlsProfiles([lz], "simplescalar", { window: 0.25 });
    expect(whole.truth).toEqual((await record(lz)).truth);
    expect(part.truth.instructions).toBe(Math.ceil(whole.truth.instructions / 4));
    expect(start.code.instructions / part.truth.instructions).toBeCloseTo(1, 4);
    expect(start.locality.l1dMissRate).toBeCloseTo(part.truth.l1dMissRate, 4);
  });

  test.each([originalHls, improvedHls])("gets the same runs for the same seed only", (simulate) => {
    const run = (seed: number) => simulate(profile, "simplescalar", { seed, runs: 3 });
    expect(run(1)).toEqual(run(1));
    expect(new Set([...run(1).runs, ...run(2).runs]).size).toBe(6);
    expect(run(1).ipc).toBe(mean(run(1).runs));
  });

  test("runs with any choice of rungs, and no faster than the machine is wide", () => {
    const rungs = ["sequences", "dependencies", "missRates", "branchRates", "streamInfo", "blockMaps"];
    const choice = fc.record(Object.fromEntries(rungs.map((rung) => [rung, fc.boolean()])));
    const property = fc.property(choice, fc.integer({ min: 1, max: 200 }), (chosen, blocks) => {
      const narrow = machine("simplescalar", { core: { commitWidth: 1 } });
      const { ipc } = improvedHls(profile, narrow, { ...chosen, blocks, cycles: 2000, runs: 1 });
      return ipc > 0 && ipc <= 1;
    });
    fc.assert(property, SEEDED);
  });

  test("is refused bad options by name", async () => {
    expect(() => improvedHls(profile, "simplescalar", { runs: 0 })).toThrow(
      "runs must be a whole number of at least 1",
    );
    expect(() => improvedHls(profile, "simplescalar", { maps: true } as never)).toThrow('no option "maps"');
    expect(() => originalHls(profile, "simplescalar", { backwardShare: 2 })).toThrow("must be a number from 0 to 1");
    await expect(hlsEstimates([{ profile } as never])).rejects.toThrow("model must be one of original, improved");
    expect(() => originalHls(lz as never)).toThrow("hlsProfiles");
    await expect(hlsProfiles([lz], "simplescalar", { window: 0 })).rejects.toThrow(
      "window must be above 0 and at most 1",
    );
  });
});

describe("storage", () => {
  test("gives the paper's Table 4 from its Table 3, but for the miss rates, which it prints halved", () => {
    const { table3, table4 } = paperData<{ table3: never; table4: Record<string, { bytes: number }> }>("hls");
    const { missRates, streamInfo, ...others } = hlsStorage(table3);
    expect(Object.keys(others)).toHaveLength(5);
    for (const [technique, bytes] of Object.entries(others)) expect(Math.round(bytes)).toBe(table4[technique].bytes);
    expect(Math.round(missRates / 2)).toBe(table4.missRates.bytes);
    // In this one row the paper rounds 524.4 blocks to 524.
    expect(Math.round((streamInfo * 524) / 524.4)).toBe(table4.streamInfo.bytes);
  });

  test("counts each block once, however often it ran", () => {
    const blocks = [
      { executions: 99, kinds: ["load", "store", "branch"], successors: [{}, {}] },
      { executions: 1, kinds: ["return"], successors: [{}] },
    ];
    expect(hlsAverages({ blocks } as never)).toEqual({ blocks: 2, length: 2, accesses: 1, successors: 1.5 });
  });
});

describe("least squares", () => {
  test("agrees with simple regression on one feature, with or without a useless second", () => {
    const values = fc.uniqueArray(fc.integer({ min: -99, max: 99 }), { minLength: 8, maxLength: 8 });
    const property = fc.property(values, values, fc.boolean(), (xs, ys, padded) => {
      const fit = leastSquares(
        xs.map((x) => (padded ? [x, 0] : [x])),
        ys,
      );
      const { m, b } = linearRegression(xs.map((x, index) => [x, ys[index]]));
      const rSquared = sampleCorrelation(xs, ys) ** 2;
      expect(fit.slopes[0]).toBeCloseTo(m, 8);
      expect(fit.intercept).toBeCloseTo(b, 8);
      expect(fit.rSquared).toBeCloseTo(rSquared, 8);
      expect(fit.adjustedRSquared).toBeCloseTo(1 - ((1 - rSquared) * 7) / 6, 8);
    });
    fc.assert(property, SEEDED);
  });

  test("fits too few observations exactly, and has no adjusted R² for them", () => {
    const fit = leastSquares(
      [
        [1, 5, 2],
        [2, 3, 7],
      ],
      [4, 9],
    );
    expect(fit.rSquared).toBeCloseTo(1, 9);
    expect(fit.adjustedRSquared).toBeNaN();
  });
});
