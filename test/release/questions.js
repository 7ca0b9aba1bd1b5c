// node questions.js CHECKOUT: asks a built checkout for one stored result of every kind, and prints the answers.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { syncBuiltinESMExports } from "node:module";
import os from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

// Live timings are kept for each computer.
os.cpus = () => [{ model: "any processor" }];
Object.defineProperty(process, "version", { value: "any version" });
syncBuiltinESMExports();

const root = process.argv[2];
const lib = await import(pathToFileURL(join(root, "dist/index.js")));
const digest = (value) =>
  createHash("sha256")
    .update(JSON.stringify(value, (_, part) => (ArrayBuffer.isView(part) ? [...part] : part)))
    .digest("hex");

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
console.log(JSON.stringify(answers));
