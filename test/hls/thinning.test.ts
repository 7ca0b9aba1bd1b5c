import fc from "fast-check";
import { max, sum } from "simple-statistics";
import { beforeAll, describe, expect, test } from "vitest";
import { fromColumns, toColumns } from "../../kernel-lib/hls/columns.js";
import { mergedDistances } from "../../kernel-lib/hls/merge-dependencies.js";
import { instructionsIn } from "../../kernel-lib/hls/some-blocks.js";
import { thinned } from "../../kernel-lib/hls/thin.js";
import { machine } from "../../kernel-lib/index.js";
import { compactHlsProfile, hlsAverages, type HlsProfile } from "../../kernel-lib/entry-points/samplers.js";
import { originalHls } from "../../kernel-lib/entry-points/samplers.js";
import { startTiny } from "../support/events.js";
import { profileOf, SEEDED } from "./support.js";

test("merging gives each operand's smallest distance among the look-alikes that pass the cut-off", () => {
  const block = fc.record({
    kinds: fc.constantFrom(["load" as const], ["store" as const]),
    executions: fc.integer({ min: 1, max: 6 }),
    distances: fc.array(fc.nat(5), { minLength: 3, maxLength: 3 }),
  });
  const property = fc.property(fc.array(block), fc.constantFrom(0, 0.1, 0.25, 1), (blocks, cutOff) => {
    const expected = blocks.map(({ kinds }) => {
      const alike = blocks.filter((other) => other.kinds[0] === kinds[0]);
      const counts = alike.map(({ executions }) => executions);
      const heard = alike.filter(({ executions }) => executions >= Math.min(cutOff * sum(counts), max(counts)));
      const smallest = (operand: number) => Math.min(...heard.map(({ distances }) => distances[operand] || 256)) % 256;
      return [0, 1, 2].map(smallest);
    });
    expect(mergedDistances(blocks, cutOff)).toEqual(expected);
  });
  fc.assert(property, { ...SEEDED, numRuns: 200 });
});

describe("a thinned profile", () => {
  const PARTS = 300;
  let full: HlsProfile;
  let thin: HlsProfile;
  beforeAll(() => {
    full = profileOf(startTiny("compiler"), machine(), 100, true);
    thin = thinned(full, PARTS);
  });

  test("keeps the hot blocks as they are, and the weight of the rest", () => {
    const part = instructionsIn(full.blocks) / PARTS;
    const hot = full.blocks.filter((block) => instructionsIn([block]) >= part);
    const counts = (blocks: HlsProfile["blocks"]) => blocks.map(({ pc, executions }) => [pc, executions]);
    expect(counts(thin.blocks)).toEqual(expect.arrayContaining(counts(hot)));
    expect(thin.blocks.length).toBeLessThan(Math.min(PARTS, full.blocks.length / 2));
    expect(Math.abs(instructionsIn(thin.blocks) - PARTS * part)).toBeLessThanOrEqual(part / 2);
  });

  test.each([0, 0.01, 0.3])("merges at a cut-off of %f as all the blocks do, and not as its own would", (cutOff) => {
    const kept = new Set(thin.blocks.map(({ pc }) => pc));
    const expected = mergedDistances(full.blocks, cutOff).filter((_, index) => kept.has(full.blocks[index].pc));
    expect(mergedDistances(thin.blocks, cutOff, thin.thinned?.lookAlikes)).toEqual(expected);
    if (cutOff === 0) expect(mergedDistances(thin.blocks)).not.toEqual(expected);
  });

  test("gives the whole one's Table 3 and original HLS", () => {
    for (const count of ["blocks", "sequences"] as const)
      expect(hlsAverages(thin, { count })).toEqual(hlsAverages(full, { count }));
    expect(originalHls(thin, "simplescalar", { runs: 2 })).toEqual(originalHls(full, "simplescalar", { runs: 2 }));
  });

  test("loses nothing in columns, nor does any other", () => {
    const plain = profileOf(startTiny("sdot"));
    for (const profile of [thin, full, plain, compactHlsProfile(thin).profile])
      expect(fromColumns(toColumns(profile))).toStrictEqual(profile);
  });
});
