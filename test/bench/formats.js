// How the time and memory of reading other tools' files grow with their size.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { workload } from "phaselab";
import { exportTrace } from "phaselab/formats";
import { seededRandom } from "phaselab/samplers";
import { withScratchFolder } from "./scratch-folder.js";
import { timeChild } from "./time-child.js";

const inDist = (path) => new URL(`../../dist/${path}`, import.meta.url);

/** Evaluates a call on `path` in a new process, at the usual size and at ten times that. */
async function growth(name, path, write, module, call) {
  const script = `const module = await import("${inDist(module)}"), path = process.argv[1], start = process.cpuUsage();
    module.${call};
    const { user, system } = process.cpuUsage(start);
    console.log((user + system) / 1e6, process.resourceUsage().maxRSS / 1024);`;
  const measured = [];
  for (const times of [1, 10]) {
    await write(times);
    const { stdout } = timeChild([process.execPath, "--input-type=module", "-e", script, path]);
    measured.push(stdout.split(" ").map(Number));
  }
  const [[usualSeconds, usualMemory], [seconds, memory]] = measured;
  return [
    { name: `${name}: time`, value: seconds, unit: "s", target: `about 10 × ${usualSeconds.toFixed(2)} or less` },
    { name: `${name}: memory`, value: memory, unit: "MB", target: `at most 10 × ${usualMemory.toFixed(0)}` },
  ];
}

async function growthOfEach(path) {
  const random = seededRandom(1);
  const below = (limit) => 1 + Math.floor(limit * random());
  const lines = (count, line) => Array.from({ length: count }, line).join("");
  const vector = (_, row) => `T${lines(40, (_, block) => `:${20 * (row % 7) + block + 1}:${below(999)} `)}\n`;
  const dump = (_, row) =>
    `---------- Begin Simulation Statistics ----------\nsimTicks 1\nfinalTick ${row + 1}\ncpu.numCycles ${below(1e6)}\n` +
    `cpu.committedInsts 1000\n${"cpu.other 1\n".repeat(500)}---------- End Simulation Statistics ----------\n`;
  const writeTable = (times) =>
    writeFileSync(path, `instructions,cycles\n${lines(1e5 * times, () => `1000000,${below(3e6)}\n`)}`);
  const writeTrace = (times) => exportTrace(workload("lz", { scale: "tiny" }), path, { instructions: 5e5 * times });
  return [
    ...(await growth(
      "a million vectors, k = 7",
      path,
      (times) => writeFileSync(path, lines(1e5 * times, vector)),
      "exchange/vector-files.js",
      "clusterVectorFile(path, { k: 7 })",
    )),
    ...(await growth("a table of a million rows", path, writeTable, "exchange/timing.js", "readTiming(path)")),
    ...(await growth(
      "10,000 gem5 dumps",
      path,
      (times) => writeFileSync(path, lines(1000 * times, dump)),
      "exchange/timing.js",
      "readTiming(path)",
    )),
    ...(await growth(
      "a trace of 5 million",
      path,
      writeTrace,
      "programs/start.js",
      "startProcess({ path, trace: { instructions: Infinity } }).skip(Infinity)",
    )),
  ];
}

export default function measure() {
  return withScratchFolder((folder) => growthOfEach(join(folder, "growing")));
}
