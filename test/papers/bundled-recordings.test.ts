// The files of data/recordings/ themselves. published.test.ts holds the thinning to full recordings.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { sum } from "simple-statistics";
import { expect, test } from "vitest";
import { readPart, recordingPlan, recordingsFolder } from "../../kernel-lib/experiments/published/folder.js";
import { recordingRevisions, SAMPLED, type ThinningRow } from "../../kernel-lib/papers/recordings/makers.js";
import * as lab from "../support/everything.js";

test.each(Object.keys(recordingPlan().papers))("%s has ten real programs, recorded by today's code", (paper) => {
  const programs = lab.publishedPrograms(paper);
  expect(programs.filter(({ name }) => name.startsWith("debian/")).length).toBeGreaterThanOrEqual(10);
  for (const { published } of programs)
    expect(published, "see docs/recordings.md").toMatchObject({
      scale: "ref",
      seed: 2,
      revisions: recordingRevisions(),
    });
});

test("they come to under 60 MB", () => {
  const names = readdirSync(recordingsFolder(), { recursive: true }) as string[];
  expect(sum(names.map((name) => statSync(join(recordingsFolder(), name)).size))).toBeLessThan(60e6);
});

test.each(Object.keys(SAMPLED))(
  "%s's headline is what the full recording gave with the same options",
  async (paper) => {
    const { machines, headline } = SAMPLED[paper];
    const tachyon = lab.publishedPrograms(paper).filter(({ name }) => name === "debian/tachyon");
    const rows = readPart<ThinningRow[]>(`thinning/${paper}`, "debian/tachyon")!;
    for (const run of await lab.recordAll(tachyon, machines)) {
      const figures = headline(run, lab.thinningOf(run));
      const ofFull = rows.filter(({ machine }) => machine === run.machine.name);
      expect(ofFull.map(({ figure }) => figure)).toEqual(Object.keys(figures));
      // Versions of V8 differ in the last bits of Math.pow and its kin.
      for (const { figure, thinned } of ofFull) expect(figures[figure]?.toPrecision(10)).toBe(thinned?.toPrecision(10));
    }
  },
);
