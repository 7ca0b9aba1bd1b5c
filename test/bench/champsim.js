// Our parts against ChampSim's own modules, on traces that we write. Each peer on PATH is ChampSim with its default
// configuration, but for the predictor and the L1D's policy or prefetcher that its name gives, and prefetches that may
// cross pages. champsim-perceptron-conditional is changed to show its predictor nothing but conditional branches.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { machine, workload } from "phaselab";
import { champsimTrace, exportTrace } from "phaselab/formats";
import { countMisses, perceptron, predictor, ship } from "phaselab/parts";
import { max, mean, sum } from "simple-statistics";
import { BY_ITS_RULES } from "./champsim-rules.js";
import { PHASELAB } from "./commands.js";
import { findPeer } from "./find-peer.js";
import { withScratchFolder } from "./scratch-folder.js";
import { formatSpread, spread } from "./spread.js";
import { atMost } from "./target.js";
import { timeChild } from "./time-child.js";

const SKIPPED = 20e6;
/** ChampSim fetches ahead, and would start a trace again at its end. */
const SPARE = 10_000;

const BASE = machine("modern", {
  predictor: { kind: "bimodal", entries: 16_384, historyBits: 14, btbSets: 1024, btbWays: 8, returnStack: 64 },
  l1d: { bytes: 64 * 12 * 64, ways: 12, prefetcher: null, prefetchDegree: 3 },
});

const predicting = (kind) => ({ predictor: { kind } });
/** A name, ChampSim's build, and our design. */
const COMPARISONS = [
  ["gshare", "gshare-srrip", predicting("gshare")],
  ["gshare by its rules", "gshare-srrip", predicting(BY_ITS_RULES.gshare)],
  ["perceptron", "perceptron-ship", predicting(perceptron)],
  ["perceptron, shown only branches", "perceptron-conditional", predicting(perceptron)],
  ["LRU", "bimodal-lru", { l1d: { replacement: "lru" } }],
  ["SRRIP", "gshare-srrip", { l1d: { replacement: "srrip" } }],
  ["SHiP", "perceptron-ship", { l1d: { replacement: ship } }],
  ["SHiP by its rules", "perceptron-ship", { l1d: { replacement: BY_ITS_RULES.ship } }],
  ["stride", "bimodal-stride", { l1d: { prefetcher: "stride" } }],
  ["stride by its rules", "bimodal-stride", { l1d: { prefetcher: BY_ITS_RULES.stride } }],
];

/** Only conditional branches are a predictor's. A miss that joins one under way is a hit in our model. */
function runPeer(path, trace, length) {
  const flags = ["--hide-heartbeat", "-w", "0", "-i", String(length), "--json", `${trace}.json`];
  const { seconds } = timeChild([path, ...flags, trace]);
  const [{ roi }] = JSON.parse(readFileSync(`${trace}.json`, "utf8"));
  const demands = [roi.cpu0_L1D.LOAD, roi.cpu0_L1D.WRITE];
  return {
    seconds,
    mispredictions: roi.cores[0].mispredict.BRANCH_CONDITIONAL,
    l1dMisses: sum(demands.map(({ miss, mshr_merge }) => miss[0] - mshr_merge[0])),
  };
}

/** Instructions a second, of a whole process that starts with an empty store. */
function speedInDetail(folder, ...source) {
  const command = [...PHASELAB, "simulate", ...source, "--machine", "modern", "--no-stack", "--json"];
  const { stdout, seconds } = timeChild(command, { env: { PHASELAB_CACHE: folder } });
  return JSON.parse(stdout).instructions / seconds;
}

/** It misses just the taken branches, and the jumps that any design misses, so it shows how many those are. */
const neverTaken = predictor("never", {}, () => {
  const counters = { taken: 0 };
  return { predict: () => false, update: (_, taken) => void (counters.taken += Number(taken)), counters };
});

async function compareOn(name, peers, length, folder) {
  const trace = join(folder, `${name}.champsimtrace`);
  await exportTrace(workload(name), trace, { skip: SKIPPED, instructions: length + SPARE });
  const theirs = new Map([...peers].map(([build, path]) => [build, runPeer(path, trace, length)]));
  const designs = [predicting(neverTaken), ...COMPARISONS.map(([, , changes]) => changes)];
  const [never, ...ours] = (await countMisses(champsimTrace(trace, { instructions: length }), BASE, designs)).objects();
  const ofJumps = never.mispredictions - never["never.taken"];
  const counts = COMPARISONS.map(([, build, changes], index) =>
    changes.predictor
      ? { program: name, ours: ours[index].mispredictions - ofJumps, theirs: theirs.get(build).mispredictions }
      : { program: name, ours: ours[index].l1dMisses, theirs: theirs.get(build).l1dMisses },
  );
  const ofPeer = length / theirs.get("bimodal-lru").seconds;
  const speeds = {
    "ChampSim's MIPS": ofPeer / 1e6,
    "our speed in detail over ChampSim's, on the trace": speedInDetail(folder, trace) / ofPeer,
    "the same, as we run the whole program": speedInDetail(folder, name) / ofPeer,
  };
  return { counts, speeds };
}

const PROGRAMS = ["blocksort", "compiler", "game", "lz", "netflow", "objectdb", "sparse", "stencil"];

export default async function measure({ programs = PROGRAMS, length = 1e6 }) {
  const builds = [...new Set(COMPARISONS.map(([, build]) => build))];
  const peers = new Map(builds.map((build) => [build, findPeer(`champsim-${build}`)]));
  if ([...peers.values()].includes(undefined)) return [];
  const results = [];
  for (const name of programs)
    results.push(await withScratchFolder((folder) => compareOn(name, peers, length, folder)));

  const rows = COMPARISONS.map(([name], index) => {
    const counts = results.map((result) => result.counts[index]);
    const gaps = counts.map(({ ours, theirs }) => 100 * Math.abs(ours / theirs - 1));
    return {
      name: `${name}: mean and worst difference, %`,
      value: `${mean(gaps).toFixed(1)}, ${max(gaps).toFixed(1)}`,
      target: atMost(2, max(gaps)),
      "ours / ChampSim's": counts.map(({ program, ours, theirs }) => `${program} ${ours}/${theirs}`).join(", "),
    };
  });
  const ofSpeed = (name) => ({ name, value: formatSpread(spread(results.map(({ speeds }) => speeds[name]))) });
  return [...rows, ...Object.keys(results[0].speeds).map(ofSpeed)];
}
