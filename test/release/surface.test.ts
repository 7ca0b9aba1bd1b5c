import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { recordAll, workload } from "../../kernel-lib/index.js";
import { packageRoot } from "../../kernel-lib/notebook/package-root.js";
import { useEmptyStore } from "../support/programs.js";
import { released, releasedJson } from "./support.js";
import { SURFACES } from "./surface.js";

test.each(Object.keys(SURFACES))("none of the released %s has gone", async (kind) => {
  useEmptyStore();
  const today = new Set(await SURFACES[kind](packageRoot));
  const promised = readFileSync(released(`surface/${kind}.txt`), "utf8")
    .split("\n")
    .slice(0, -1);
  expect(promised.length).toBeGreaterThan(50);
  expect(promised.filter((name) => !today.has(name))).toEqual([]);
});

test.each(Object.entries(releasedJson("cycles.json")))("%s keeps its cycle counts", async (machine, cycles) => {
  const programs = Object.keys(cycles as object).map((name) => workload(name, { scale: "tiny" }));
  const runs = await recordAll(programs, [machine]);
  expect(Object.fromEntries(runs.map(({ program, truth }) => [program.name, truth.cycles]))).toEqual(cycles);
});
