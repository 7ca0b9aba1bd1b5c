// PHASELAB_BBV lists files of vectors to compare on, as PATH does folders, such as Valgrind's. By default they are bundled workloads'.
import { readFileSync, rmSync, statSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { workload } from "phaselab";
import { exportVectors } from "phaselab/formats";
import { median, sum } from "simple-statistics";
import { PHASELAB } from "./commands.js";
import { findPeer } from "./find-peer.js";
import { withScratchFolder } from "./scratch-folder.js";
import { formatSpread, ratioSpread, spread } from "./spread.js";
import { takeTurns } from "./take-turns.js";
import { atLeast, atMost } from "./target.js";
import { timeChild } from "./time-child.js";

const OURS = [...PHASELAB, "simpoint"];
const INTERVALS = { tiny: 10_000, small: 10_000, ref: 100_000 };
const SEEDS = 10;
const SEED_LIST = Array.from({ length: SEEDS }, (_, index) => String(1000 * (index + 1)));

const NOTES = `Seconds are processor time for -maxK 30, over all threads of the whole process, start-up included.
Each is the median over the rounds, with the lowest and highest ratio in brackets.
"Squares" is our sum of squares over SimPoint's, on the same projected vectors at k = 10, over ${SEEDS} seeds.
"Points" are the median and range over those seeds, each of the projection and the starts.
`;

function cluster(command, folder, ...flags) {
  // SimPoint exits with 0 even when it refuses its flags, so only new labels show that it did the work.
  const labels = join(folder, "labels");
  rmSync(labels, { force: true });
  const { seconds } = timeChild([...command, ...flags, "-saveLabels", labels]);
  const lines = readFileSync(labels, "utf8").trim().split("\n");
  const points = new Set(lines.map((line) => line.split(" ")[0])).size;
  return { seconds, points, intervals: lines.length, squares: sum(lines.map((line) => line.split(" ")[1] ** 2)) };
}

function squaresOverPeer(peer, vectors, folder) {
  const projected = join(folder, "projected");
  cluster(peer, folder, "-loadFVFile", vectors, "-k", "1", "-saveVectorsTxtFmt", projected);
  const flags = ["-loadVectorsTxtFmt", projected, "-fixedLength", "on", "-k", "10"];
  const total = (command) => sum(SEED_LIST.map((seed) => cluster(command, folder, ...flags, "-seedkm", seed).squares));
  return total(OURS) / total(peer);
}

function pointCounts(peer, vectors, folder) {
  const flagsFor = (seed) => ["-loadFVFile", vectors, "-maxK", "30", "-seedkm", seed, "-seedproj", `${seed}7`];
  const countsOf = (command) => spread(SEED_LIST.map((seed) => cluster(command, folder, ...flagsFor(seed)).points));
  const [ours, theirs] = [OURS, peer].map(countsOf);
  const shown = ({ median, lowest, highest }) => `${median} (${lowest}–${highest})`;
  const isWithin = theirs.lowest <= ours.median && ours.median <= theirs.highest;
  return { "our points": shown(ours), "SimPoint's points": shown(theirs), "within its range": isWithin ? "yes" : "no" };
}

function compare(peer, vectors, folder, rounds) {
  const search = (command) => () => command && cluster(command, folder, "-loadFVFile", vectors, "-maxK", "30");
  const runs = Array.from({ length: rounds }, (_, round) => takeTurns(round, search(OURS), search(peer)));
  const ours = runs.map(([run]) => run.seconds);
  const row = {
    vectors: basename(vectors),
    MB: statSync(vectors).size / 1e6,
    intervals: runs[0][0].intervals,
    "our seconds": median(ours),
  };
  if (peer === undefined) return row;
  const theirs = runs.map(([, run]) => run.seconds);
  const speed = ratioSpread(theirs, ours);
  const squares = squaresOverPeer(peer, vectors, folder);
  return {
    ...row,
    "SimPoint's": median(theirs),
    "speed ratio": formatSpread(speed),
    "speed target": atLeast(6, speed.median),
    squares,
    "squares target": atMost(1, squares),
    ...pointCounts(peer, vectors, folder),
  };
}

async function vectorFiles(folder, programs, scale) {
  if (process.env.PHASELAB_BBV) return process.env.PHASELAB_BBV.split(delimiter);
  const path = (name) => join(folder, `${name}.bb`);
  for (const name of programs)
    await exportVectors(workload(name, { scale }), path(name), { interval: INTERVALS[scale] });
  return programs.map(path);
}

/** `phaselab simpoint` beside SimPoint 3.2, on the same vectors, in interleaved rounds. */
export default function measure({ rounds = 5, scale = "small", programs = ["compiler", "raytrace"] }) {
  const path = findPeer("simpoint");
  console.log(NOTES);
  return withScratchFolder(async (folder) =>
    (await vectorFiles(folder, programs, scale)).map((vectors) => compare(path && [path], vectors, folder, rounds)),
  );
}
