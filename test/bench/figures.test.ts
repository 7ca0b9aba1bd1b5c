import { expect, it } from "vitest";
import { meanSeries, overPeer, overPeerByWall, speedRow } from "./speed-rows.js";
import { formatSpread, ratioSpread, spread } from "./spread.js";
import { takeTurns } from "./take-turns.js";
import { atLeast, atMost, under } from "./target.js";
import { treeBytes } from "./tree-memory.js";

it("shows the median and the extremes, and no range for one round", () => {
  expect(formatSpread(spread([10, 1.25, 1.5]))).toBe("1.50 (1.25–10.00)");
  expect(formatSpread(spread([3]))).toBe("3.00");
});

it("takes ratios within rounds, not between medians", () => {
  expect(ratioSpread([10, 40, 30], [5, 10, 20])).toEqual({ median: 2, lowest: 1.5, highest: 4 });
});

it("takes the geometric mean over programs within each round", () => {
  const rounds = (...speeds: number[]) => speeds.map((ours) => ({ ours, theirs: 2 }));
  expect(overPeer(meanSeries([rounds(2, 4), rounds(8, 64)]))).toEqual({
    median: expect.closeTo(5, 12),
    lowest: expect.closeTo(2, 12),
    highest: expect.closeTo(8, 12),
  });
});

it("compares a first run by the wall-clock only where that was timed", () => {
  const round = { instructions: 2e6, first: 1, second: 2, ours: 4, theirs: 2 };
  expect(overPeerByWall([round])).toBeUndefined();
  expect(speedRow("lz", [{ ...round, firstByWall: 3, theirsByWall: 2 }])).toMatchObject({
    "first run's ratio": "0.50",
    "by wall-clock": "1.50",
  });
});

it("gives our speed and no ratio when the peer is missing", () => {
  expect(speedRow("lz", [{ instructions: 2e6, first: 1, second: 2, ours: 4 }])).toEqual({
    program: "lz",
    "instructions (M)": 2,
    "our MIPS": 4,
    "first run's MIPS": 1,
  });
});

it("says whether a target is met", () => {
  expect([atLeast(6, 6), atLeast(6, 5.99)]).toEqual(["at least 6: met", "at least 6: missed"]);
  expect([atMost(20, 20), atMost(20, 20.1)]).toEqual(["at most 20: met", "at most 20: missed"]);
  expect([under(2, 1.9), under(2, 2)]).toEqual(["under 2: met", "under 2: missed"]);
});

it("alternates who goes first, and keeps the results in place", () => {
  let calls = 0;
  const call = () => ++calls;
  expect(takeTurns(0, call, call)).toEqual([1, 2]);
  expect(takeTurns(1, call, call)).toEqual([4, 3]);
});

it("adds the memory of descendants, but not of parents or siblings", () => {
  const processes = [
    { id: 1, parent: 0, bytes: 1 },
    { id: 2, parent: 1, bytes: 10 },
    { id: 3, parent: 2, bytes: 100 },
    { id: 4, parent: 3, bytes: 1000 },
    { id: 5, parent: 1, bytes: 10_000 },
  ];
  expect(treeBytes(processes, 2)).toBe(1110);
});
