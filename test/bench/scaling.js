import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { showTable, workloadNames } from "phaselab";
import { median } from "simple-statistics";
import { nodeScript } from "./commands.js";
import { withScratchFolder } from "./scratch-folder.js";
import { formatSpread, ratioSpread } from "./spread.js";
import { takeTurns } from "./take-turns.js";
import { atLeast, atMost } from "./target.js";
import { timeChild } from "./time-child.js";

const PROFILES = ["blocks", "takenBranches", "loops", "loads"];
/** Linear is a ratio of 1; the rest allows for noise. */
const LINEAR = 1.1;

function work(store, job) {
  const run = timeChild([...nodeScript("scaling-of-one.js"), JSON.stringify(job)], { env: { PHASELAB_CACHE: store } });
  return { ...run, ...JSON.parse(run.stdout) };
}

function twoWorkers(newStore, { rounds = 3, scale = "small", programs = workloadNames("integer", "floating-point") }) {
  const record = (workers) => () => work(newStore(), { programs, scale, workers }).wallSeconds;
  const pairs = Array.from({ length: rounds }, (_, round) => takeTurns(round, record(1), record(2)));
  const [one, two] = [0, 1].map((side) => pairs.map((pair) => pair[side]));
  const ratio = ratioSpread(one, two);
  return {
    "cold work": `recording at ${scale}`,
    programs: programs.length,
    "wall seconds, one worker": median(one),
    "two workers": median(two),
    ratio: formatSpread(ratio),
    target: atLeast(1.8, ratio.median),
  };
}

/** The recording comes first, so each profile's process only reads it from the store. */
const recordThenProfile = (store, program, scale) =>
  [undefined, ...PROFILES].map((profile) => work(store, { programs: [program], scale, workers: 1, profile }));

function growth(newStore, program, scales) {
  const [shorter, longer] = scales.map((scale) => recordThenProfile(newStore(), program, scale));
  return ["recording", ...PROFILES].map((result, index) => {
    const [from, to] = [shorter[index], longer[index]];
    const perInstruction = (cost) => to[cost] / to.instructions / (from[cost] / from.instructions);
    const [time, memory] = [perInstruction("workSeconds"), perInstruction("peakBytes")];
    return {
      program,
      result,
      [`processor seconds, ${scales.join(" → ")}`]: `${from.workSeconds.toFixed(1)} → ${to.workSeconds.toFixed(1)}`,
      "peak MB": `${(from.peakBytes / 1e6).toFixed(0)} → ${(to.peakBytes / 1e6).toFixed(0)}`,
      "time per instruction (×)": time,
      "memory per instruction (×)": memory,
      target: atMost(LINEAR, Math.max(time, memory)),
    };
  });
}

/** Two workers against one, and then, in a single round, what an instruction costs as the program grows. */
export default function measure(options) {
  const { scale, programs = ["compiler", "fft"] } = options;
  const scales = scale === "tiny" ? ["tiny", "small"] : ["small", "ref"];
  return withScratchFolder((folder) => {
    const newStore = () => mkdtempSync(join(folder, "store-"));
    showTable([twoWorkers(newStore, options)], { caption: "two workers against one", digits: 1 });
    console.log("\nTime and peak memory are those beyond loading the library. Linear is a ratio near or under 1.");
    return programs.flatMap((program) => growth(newStore, program, scales));
  });
}
