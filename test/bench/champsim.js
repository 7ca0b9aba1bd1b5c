// Our parts against ChampSim's own modules, on traces that we write. Each peer on PATH is ChampSim with its default
// configuration, but for the predictor and the L1D's policy or prefetcher that its name gives, and prefetches that may
// cross pages. champsim-perceptron-conditional is changed to show its predictor nothing but conditional branches.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { machine, workload } from "phaselab";
import { champsimTrace, exportTrace } from "phaselab/formats";
import { countMisses, perceptron, ship } from "phaselab/parts";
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

/** A miss that joins one under way is a hit in our model. */
function runPeer(path, trace, length) {
  const flags = ["--hide-heartbeat", "-w", "0", "-i", String(length), "--json", `${trace}.json`];
  const { seconds } = timeChild([path, ...flags, trace]);
  const [{ roi }] = JSON.parse(readFileSync(`${trace}.json`, "utf8"));
  const demands = [roi.cpu0_L1D.LOAD, roi.cpu0_L1D.WRITE];
  return {
    seconds,
    mispredictions: sum(Object.values(roi.cores[0].mispredict)),
    l1dMisses: sum(demands.map(({ miss, mshr_merge }) => miss[0] - mshr_merge[0])),
  };
}

/** A whole process with an empty store, as ChampSim's is. */
function secondsInDetail(trace, length, folder) {
  const command = [...PHASELAB, "simulate", trace, "--machine", "modern", "--no-stack"];
  return timeChild([...command, "--max-instructions", String(length)], { env: { PHASELAB_CACHE: folder } }).seconds;
}

async function compareOn(name, peers, length, folder) {
  const trace = join(folder, `${name}.champsimtrace`);
  await exportTrace(workload(name), trace, { skip: SKIPPED, instructions: length + SPARE });
  const theirs = new Map([...peers].map(([build, path]) => [build, runPeer(path, trace, length)]));
  const designs = COMPARISONS.map(([, , changes]) => changes);
  const ours = (await countMisses(champsimTrace(trace, { instructions: length }), BASE, designs)).objects();
  const counts = COMPARISONS.map(([, build, changes], index) => {
    const event = changes.predictor ? "mispredictions" : "l1dMisses";
    return { program: name, ours: ours[index][event], theirs: theirs.get(build)[event] };
  });
  return { counts, speedup: theirs.get("bimodal-lru").seconds / secondsInDetail(trace, length, folder) };
}

const PROGRAMS = ["blocksort", "compiler", "game", "lz", "netflow", "objectdb", "sparse", "stencil"];

export default async function measure({ programs = PROGRAMS, length = 3e6 }) {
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
  const speedups = formatSpread(spread(results.map(({ speedup }) => speedup)));
  return [...rows, { name: "ChampSim's processor time over ours, in detail", value: speedups }];
}
