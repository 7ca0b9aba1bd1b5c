import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { combinations, machine, program, recordAll, sample, sampleLive, sweep, trials, valuesWhere } from "phaselab";
import { assisted } from "phaselab/samplers";
import { mean, min } from "simple-statistics";
import { hostileCase } from "./hostile-programs.js";
import { coverageOn, passOver } from "./sweep-replay.js";

const quietly = { workers: 1, onProgress: () => undefined };
const holds = ([low, high], truth) => Number(low <= truth * (1 + 1e-12) && truth * (1 - 1e-12) <= high);

async function assistedReplayed(runs, seeds) {
  const rows = await trials(runs, [{ method: "assisted" }], seeds, quietly);
  const shareOn = (run) => mean(valuesWhere(rows, "covered", { machine: run.machine.name }).map(Number));
  return min(runs.map(shareOn));
}

/** An estimate that warns of its interval makes no promise. */
async function assistedLive(runs, seeds) {
  const rows = [];
  for (const { run, seed } of combinations({ run: runs, seed: Array.from({ length: seeds }, (_, at) => at + 1) })) {
    const { interval, warning } = await sampleLive(run.program, run.machine, assisted({ seed }), quietly);
    rows.push({ run, kept: warning ? 1 : holds(interval, run.truth.cpi), warned: Number(warning !== undefined) });
  }
  const keptOn = (run) => mean(rows.filter((row) => row.run === run).map(({ kept }) => kept));
  return { covered: min(runs.map(keptOn)), warned: mean(valuesWhere(rows, "warned")) };
}

async function realSweeps([first, second], changes, seeds) {
  const rows = [];
  for (let seed = 1; seed <= seeds; seed++) {
    const [base, other] = (await sweep(first.program, first.machine, [{}, changes], { seed, ...quietly })).objects();
    rows.push({
      base: holds(base.interval, first.truth.cpi),
      other: holds(other.interval, second.truth.cpi),
      speedup: holds(other.speedupInterval, first.truth.cpi / second.truth.cpi),
      inFull: Number(base.interval[0] === base.interval[1]),
    });
  }
  const shareOf = (column) => mean(rows.map((row) => row[column]));
  return { covered: min(["base", "other", "speedup"].map(shareOf)), inFull: shareOf("inFull") };
}

/** The share of seeds for which the worst of a method's 99.7% intervals holds the truth: replayed, and live. */
export async function hostileCoverage(number, { length, seeds, liveSeeds, folder }) {
  const { title, bytes, first, changes } = hostileCase(number, length);
  const path = join(folder, `hostile-${number}`);
  writeFileSync(path, bytes);
  const runs = await recordAll([program(path)], [first, machine(first, changes)], quietly);
  const [base, other] = coverageOn(passOver(runs), seeds);
  const real = await realSweeps(runs, changes, liveSeeds);
  const live = await assistedLive(runs, liveSeeds);
  const coverage = {
    sweepReplayed: min([base.cpi, other.cpi, other.speedup]),
    sweepLive: real.covered,
    assistedReplayed: await assistedReplayed(runs, seeds),
    assistedLive: live.covered,
  };
  const inOne = (run) =>
    mean(Array.from({ length: 50 }, (_, seed) => Number(sample(run, assisted({ onePass: 1000, seed })).covered)));
  const ofOnePass = min(runs.map(inOne));
  return { title, coverage, units: other.units, inFull: real.inFull, warned: live.warned, ofOnePass };
}
