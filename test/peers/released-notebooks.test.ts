import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { phaselab, temporaryFolders } from "../notebook/support.js";
import { RELEASES, SECOND_RELEASE } from "../release/support.js";

const folderWith = temporaryFolders();

const TINY = "scale=tiny";
const TWO_PROGRAMS = [TINY, "programs=lz,multigrid"];

/** Every cell still runs. The first release's notebooks take all the programs through the same methods. */
const SHORTENED: Record<string, string[]> = {
  "ar-vs-smarts": [...TWO_PROGRAMS, "repeats=10"],
  bbda: TWO_PROGRAMS,
  coasts: [...TWO_PROGRAMS, "livePrograms=multigrid"],
  "design-space": [
    TINY,
    "programs=sdot",
    "robs=16,32",
    "l1Kilobytes=32",
    "l2Kilobytes=128,256",
    "checkedDesigns=2",
    "seeds=1",
  ],
  hls: [
    TINY,
    "programs=lz,multigrid,sdot,saxpy",
    "sweepPrograms=lz",
    "widths=2,4",
    "ruuSizes=16,32",
    "runs=2",
    "cycles=5000",
  ],
  pgss: [...TWO_PROGRAMS, "timedPrograms=lz", "thresholds=0.05,0.1", "seeds=1,2", "repeats=10"],
  // It only reads the published tables, and has no scale.
  results: [],
  shootout: [...TWO_PROGRAMS, "todaysPrograms=lz", "coverageSeeds=20", "sweepSeeds=1"],
  tour: [TINY, "cacheSizes=8,32", "seeds=2"],
};

/** Only how often they draw, which bears on their verdicts but not on whether they reach one. */
const FEWER_REPEATS: Record<string, string[]> = {
  hls: [TINY, "runs=2"],
  pgss: [TINY, "seeds=1,2"],
  shootout: [TINY, "coverageSeeds=40"],
};

describe.each(RELEASES)("release $commit", (release) => {
  const names = readdirSync(release.path("notebooks")).map((file) => basename(file, ".ipynb"));
  const parametersOf = (name: string) => (release === SECOND_RELEASE ? SHORTENED : FEWER_REPEATS)[name] ?? [TINY];

  // Side by side, since most of a notebook runs on one thread.
  test.concurrent.each(names)("its %s runs unchanged, and judges each of its claims", async (name) => {
    const folder = folderWith({ [`${name}.ipynb`]: readFileSync(release.path(`notebooks/${name}.ipynb`)) });
    const flags = parametersOf(name).flatMap((parameter) => ["-p", parameter]);
    const { status, stderr } = await phaselab(folder, "run", `${name}.ipynb`, ...flags);
    expect(status, stderr).toBe(0);
    const claims = JSON.parse(readFileSync(join(folder, `reports/${name}.claims.json`), "utf8"));
    const promised = release.lines("surface/claims.txt").filter((line) => line.startsWith(`${name}.json`));
    expect(claims.map(({ id }) => `${name}.json: ${id}`)).toEqual(expect.arrayContaining(promised));
  });
});
