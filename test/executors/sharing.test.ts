import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { expect, test } from "vitest";
import { takeGroup } from "../../kernel-lib/executors/pool/order.js";
import { recordAll, workload } from "../../kernel-lib/index.js";
import { profileAll } from "../../kernel-lib/entry-points/samplers.js";
import { useEmptyStore } from "../support/programs.js";

const jobsOf = (shares: string) =>
  [...shares].map((letter, index) => {
    return { task: "", input: {}, key: letter + index, title: "", instructions: 1, shares: letter.trim() || undefined };
  });

test.each([
  ["aaaaaaaa", 1, 0, "a0 a1 a2 a3 a4 a5"],
  ["aaaaaa", 2, 0, "a0 a1 a2"],
  ["aaa", 2, 3, "a0 a1 a2"],
  ["abab", 2, 0, "a0 a2"],
  ["aa", 8, 0, "a0"],
  ["  ", 1, 0, " 0"],
])("of the jobs %j, one of %i workers with %i under way takes %j", (shares, workers, underWay, keys) => {
  const queue = jobsOf(shares);
  const group = takeGroup(queue, workers, underWay);
  expect(group.map(({ key }) => key).join(" ")).toBe(keys);
  expect(queue).toEqual(jobsOf(shares).filter(({ key }) => !keys.includes(key)));
});

test("machines and profiles that share an execution store the bytes that they would alone", async () => {
  const program = workload("compiler", { scale: "tiny" });
  const stored = async (machines: string[][], profiles: ("blocks" | "loops" | "loads")[][]) => {
    const { entries } = useEmptyStore();
    for (const together of machines) await recordAll([program], together, { workers: 1 });
    for (const together of profiles) await profileAll(await recordAll([program], ["pgss"]), together, { workers: 1 });
    return Object.fromEntries(entries().map((path) => [basename(path), readFileSync(path, "base64")]));
  };
  const alone = await stored([["pgss"], ["ar-1"], ["ar-2"]], [["blocks"], ["loops"], ["loads"]]);
  expect(Object.keys(alone)).toHaveLength(7);
  expect(await stored([["pgss", "ar-1", "ar-2"]], [["blocks", "loops", "loads"]])).toEqual(alone);
});
