import { mkdtempSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { showTable } from "phaselab";
import { median } from "simple-statistics";
import { cacheFolder } from "../../dist/base/cache-folder.js";
import { PHASELAB } from "./commands.js";
import { UNTUNED } from "./held-out.js";
import { meanAndWorst } from "./mean-and-worst.js";
import { withScratchFolder } from "./scratch-folder.js";
import { takeTurns } from "./take-turns.js";
import { timeChild } from "./time-child.js";

const NOTES = `Each run is a user's first: its store is empty, and it has no kept code. All print a CPI stack.
The release is the built checkout that PHASELAB_RELEASE names.`;

function simulate(folder, command, args, env) {
  const store = mkdtempSync(join(folder, "store-"));
  symlinkSync(join(cacheFolder(), "debian"), join(store, "debian"));
  const run = timeChild([...command, "simulate", ...args, "--json"], { env: { ...env, PHASELAB_CACHE: store } });
  return { ...run, ...JSON.parse(run.stdout) };
}

function rowOf(folder, program, { rounds, scale, release }) {
  const run = (command, env) => simulate(folder, command, [program, "--scale", scale], env);
  const before = () =>
    release ? run([process.execPath, join(release, "dist/cli/main.js")]) : run(PHASELAB, { PHASELAB_WORKERS: "1" });
  const pairs = Array.from({ length: rounds }, (_, round) => takeTurns(round, before, () => run(PHASELAB)));
  const counts = new Set(pairs.flat().map(({ cycles, robCycles }) => `${cycles} and ${robCycles}`));
  if (counts.size > 1) throw new Error(`${program}: the runs' cycles differ: ${[...counts].join(", ")}`);
  const of = (figure) => median(pairs.map(figure));
  return {
    program,
    "instructions (M)": pairs[0][0].instructions / 1e6,
    "its wall seconds": of(([theirs]) => theirs.wallSeconds),
    ours: of(([, ours]) => ours.wallSeconds),
    "our processor seconds": of(([, ours]) => ours.seconds),
    ratio: of(([theirs, ours]) => theirs.wallSeconds / ours.wallSeconds),
  };
}

/** One `phaselab simulate` on all cores against an earlier release, or else against today's on one worker. */
export default async function measure({ rounds = 1, scale = "small", programs = UNTUNED }) {
  const release = process.env.PHASELAB_RELEASE;
  console.log(NOTES);
  const rows = await withScratchFolder((folder) =>
    programs.map((program) => rowOf(folder, program, { rounds, scale, release })),
  );
  const against = release ? "the release" : "one worker";
  showTable(rows, { caption: `simulate at ${scale}, against ${against}`, digits: 2, limit: Infinity });
  return [{ against, ...meanAndWorst(rows, "ratio", release && 2.5) }];
}
