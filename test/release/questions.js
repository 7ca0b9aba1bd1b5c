// node questions.js CHECKOUT RELEASE: asks a built checkout for one result of every kind that the release stored, and
// prints the answers.
import { execFileSync } from "node:child_process";
import { syncBuiltinESMExports } from "node:module";
import os from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { digest } from "./digest.js";

// Live timings are kept for each computer.
os.cpus = () => [{ model: "any processor" }];
Object.defineProperty(process, "version", { value: "any version" });
syncBuiltinESMExports();

const [root, release] = process.argv.slice(2);
const lib = await import(pathToFileURL(join(root, "dist/index.js")));

const program = lib.workload("sdot", { scale: "tiny" });
const run = await lib.record(program, "ar-1");
const names = ["blocks", "takenBranches", "loops", "loads"];
await lib.profileAll([run], names);
const [{ profile, bytes }] = await lib.hlsProfiles([program]);
const [{ truth: window }] = await lib.simulateWindows([program], ["ar-1"], { window: 0.5 });
const estimates = await lib.hlsEstimates(["original", "improved"].map((model) => ({ model, profile })));
const methods = ["smarts", "turbo-smarts", "ar", "pgss", "online-simpoint", "bbda", "assisted"];
// A program of the user's own, with input that is redirected, is first asked whether it reads any.
const simulate = [join(root, "dist/cli/main.js"), "simulate", program.path, "--machine", "ar-1", "--json", "--"];

const answers = {
  truth: run.truth,
  recording: digest(run.recording),
  timeline: lib.timeline(run.recording, 3),
  profiles: names.map((name) => digest(lib.profileOf(run, name))),
  trials: await lib.trials(
    [run],
    methods.map((method) => ({ method })),
    2,
  ),
  liveTimings: [await lib.timeLive(run, null), await lib.timeLive(run, { method: "pgss" })],
  hlsProfile: [digest(profile), bytes],
  hlsCode: digest(await lib.hlsCodeStatistics([program])),
  window,
  hlsEstimates: estimates.map((estimate) => ({ ...estimate, profile: undefined })),
  command: JSON.parse(execFileSync(process.execPath, [...simulate, ...program.args], { input: "" })),
};

// All on ar-1, so that a correction to the newer machines leaves these entries good.
async function answersSinceFirstRelease() {
  const [{ cpi, cpiStack, timeline }] = await lib.cpiStacks([program], ["ar-1"], { stretches: 3 });
  const clustering = ["simpoint", "coasts", "multi-level"].map((method) => ({ method }));
  // The number of workers decides how a sweep's live-points are shared among entries.
  const designs = await lib.sweep(program, "ar-1", { "core.rob": [16, 32], "l2.ways": [2, 4] }, { workers: 1 });
  return {
    stack: { cpi, cpiStack, timeline },
    fineBranches: digest(lib.profileOf(run, "fineBranches")),
    clusteringTrials: await lib.trials([run], clustering, 2),
    sweep: designs.objects(),
  };
}

const laterAnswers = release === "4da4753" ? {} : await answersSinceFirstRelease();
console.log(JSON.stringify({ ...answers, ...laterAnswers }));
