import { expect, test } from "vitest";
import { hostileCoverage } from "../support/hostile-coverage.js";
import { temporaryFolder } from "../support/temporary-folder.js";

// A rare phase of roots, and one of L1 misses; a period of L2 misses; a drift of streaming stores.
test.each([33, 21, 22, 11])("the intervals hold on hostile program %i", async (number) => {
  const { title, coverage, inFull } = await hostileCoverage(number, {
    length: 1e7,
    seeds: 40,
    liveSeeds: 2,
    folder: temporaryFolder(),
  });
  expect(inFull, title).toBeLessThan(1);
  expect(coverage, title).toEqual({ sweepReplayed: 1, sweepLive: 1, assistedReplayed: 1, assistedLive: 1 });
});
