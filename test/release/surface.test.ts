import { expect, test } from "vitest";
import type { PaperFile } from "../../kernel-lib/papers/paper-file.js";
import { machine, recordAll, workload } from "../../kernel-lib/index.js";
import { finding, paperData, type PublishedSuite, publishedTable } from "../../kernel-lib/entry-points/papers.js";
import { readPaper } from "../../kernel-lib/entry-points/papers.js";
import { packageRoot } from "../../kernel-lib/notebook/package-root.js";
import { useEmptyStore } from "../support/programs.js";
import { digest } from "./digest.js";
import { RELEASES, SECOND_RELEASE } from "./support.js";
import { SURFACES } from "./surface.js";

test.each(Object.keys(SURFACES))("none of the released %s has gone", async (kind) => {
  useEmptyStore();
  const today = new Set(await SURFACES[kind](packageRoot));
  for (const { commit, lines } of RELEASES) {
    const promised = lines(`surface/${kind}.txt`);
    expect(promised.length, commit).toBeGreaterThan(50);
    const gone = promised.filter((name) => !today.has(name));
    expect(gone, commit).toEqual([]);
  }
});

// A machine's counts are with the first release that had it.
const cyclesByMachine = RELEASES.flatMap(({ json }) => Object.entries(json("cycles.json")));

test.each(cyclesByMachine)("%s keeps its cycle counts", async (released, cycles) => {
  // Its store sets were a fault, and have been taken out.
  const design = machine(released, released === "modern" ? { storeSets: {} } : {});
  const programs = Object.keys(cycles as object).map((name) => workload(name, { scale: "tiny" }));
  const runs = await recordAll(programs, [design]);
  expect(Object.fromEntries(runs.map(({ program, truth }) => [program.name, truth.cycles]))).toEqual(cycles);
});

const rulesByPaper = Object.entries(SECOND_RELEASE.json("rules.json"));

test.each(rulesByPaper)("with later changes undone, %s has the second release's rules", (name, rules) => {
  const { claims, needs = {}, changes = {} } = paperData<PaperFile>(name);
  const releasedChanges = SECOND_RELEASE.json(`data/claims/${name}.json`).changes ?? {};
  const laterChanges = Object.keys(changes).filter((change) => !(change in releasedChanges));
  const findings = Object.fromEntries(claims.map(({ id }) => [id, finding(1, true)]));
  const plenty = Object.fromEntries(Object.values(needs).map(({ quantity }) => [quantity, [1e15]]));
  const judged = readPaper(name, laterChanges).claims(findings, plenty);
  expect(Object.fromEntries(judged.map(({ id, rule }) => [id, rule]))).toEqual(rules);
});

const published: Record<PublishedSuite, Record<string, object>> = SECOND_RELEASE.json("published.json");
const publishedNotebooks = Object.entries(published).flatMap(([suite, notebooks]) =>
  Object.entries(notebooks).map(([notebook, hashes]) => ({ suite: suite as PublishedSuite, notebook, hashes })),
);

test.each(publishedNotebooks)(
  "$notebook keeps its published tables of the suite $suite",
  ({ suite, notebook, hashes }) => {
    const today = Object.keys(hashes).map((table) => [table, digest(publishedTable(suite, notebook, table))]);
    expect(Object.fromEntries(today)).toEqual(hashes);
  },
);
