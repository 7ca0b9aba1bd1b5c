// Compares with SimPoint 3.2 if `simpoint` is on PATH. PHASELAB_BBV names a file of vectors to use for that, such as
// Valgrind's; by default they are a bundled workload's. Times are processor times, from bash.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { exportTrace, exportVectors, seededRandom, workload } from "phaselab";
import { sum } from "simple-statistics";

const inDist = (path) => new URL(`../../dist/${path}`, import.meta.url);
const OURS = [process.execPath, fileURLToPath(inDist("cli/main.js")), "simpoint"];
const THEIRS = ["simpoint"];

function run(...command) {
  const script = 'TIMEFORMAT="%U %S"; time "$@"';
  const { status, stdout, stderr } = spawnSync("bash", ["-c", script, "bash", ...command], {
    encoding: "utf8",
    env: { ...process.env, LC_ALL: "C" },
  });
  if (status !== 0) throw new Error(`${command.join(" ")}: ${stderr}`);
  return { stdout, seconds: sum(stderr.trim().split("\n").at(-1).split(" ").map(Number)) };
}

/** Both cluster the same projected vectors into ten, so that their sums of squares can be compared. */
function tightness(inFolder, vectors) {
  const [projected, labels] = [inFolder("projected"), inFolder("labels")];
  run(...THEIRS, "-loadFVFile", vectors, "-k", "1", "-saveVectorsTxtFmt", projected);
  const squares = (command, seed) => {
    // SimPoint exits with 0 even when it refuses its flags, so no labels may be left from the run before.
    rmSync(labels, { force: true });
    const flags = ["-fixedLength", "on", "-k", "10", "-seedkm", String(1000 * seed)];
    run(...command, "-loadVectorsTxtFmt", projected, ...flags, "-saveLabels", labels);
    const lines = readFileSync(labels, "utf8").trim().split("\n");
    return sum(lines.map((line) => line.split(" ")[1] ** 2));
  };
  const [ours, theirs] = [OURS, THEIRS].map((command) =>
    sum(Array.from({ length: 10 }, (_, seed) => squares(command, seed + 1))),
  );
  return {
    name: "sum of squares over SimPoint's, k = 10, ten seeds",
    value: ours / theirs,
    unit: "×",
    target: "at most 1",
  };
}

async function againstSimpoint(inFolder) {
  const vectors = process.env.PHASELAB_BBV ?? inFolder("workload.bb");
  if (!process.env.PHASELAB_BBV) await exportVectors(workload("raytrace"), vectors, { interval: 10_000 });
  const search = (command) => run(...command, "-loadFVFile", vectors, "-maxK", "30").seconds;
  const ours = {
    name: `simpoint -maxK 30 on ${Math.round(statSync(vectors).size / 1e6)} MB`,
    value: search(OURS),
    unit: "s",
    target: "",
  };
  if (spawnSync("simpoint").error) return [{ ...ours, target: "no simpoint on PATH to compare with" }];
  return [
    ours,
    { name: "speed over SimPoint's", value: search(THEIRS) / ours.value, unit: "×", target: "at least 2" },
    tightness(inFolder, vectors),
  ];
}

/** Evaluates a call on `path` in a new process, at the usual size and at ten times that. */
async function growth(name, path, write, module, call) {
  const script = `const module = await import("${inDist(module)}"), path = process.argv[1], start = process.cpuUsage();
    module.${call};
    const { user, system } = process.cpuUsage(start);
    console.log((user + system) / 1e6, process.resourceUsage().maxRSS / 1024);`;
  const measured = [];
  for (const times of [1, 10]) {
    await write(times);
    measured.push(run(process.execPath, "--input-type=module", "-e", script, path).stdout.split(" ").map(Number));
  }
  const [[usualSeconds, usualMemory], [seconds, memory]] = measured;
  return [
    { name: `${name}: time`, value: seconds, unit: "s", target: `about 10 × ${usualSeconds.toFixed(2)} or less` },
    { name: `${name}: memory`, value: memory, unit: "MB", target: `at most 10 × ${usualMemory.toFixed(0)}` },
  ];
}

export default async function measure() {
  const folder = mkdtempSync(join(tmpdir(), "phaselab-bench-"));
  const inFolder = (name) => join(folder, name);
  const path = inFolder("growing");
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
  try {
    return [
      ...(await againstSimpoint(inFolder)),
      ...(await growth(
        "a million vectors, k = 7",
        path,
        (times) => writeFileSync(path, lines(1e5 * times, vector)),
        "lab/vector-files.js",
        "clusterVectorFile(path, { k: 7 })",
      )),
      ...(await growth("a table of a million rows", path, writeTable, "lab/timing.js", "readTiming(path)")),
      ...(await growth(
        "10,000 gem5 dumps",
        path,
        (times) => writeFileSync(path, lines(1000 * times, dump)),
        "lab/timing.js",
        "readTiming(path)",
      )),
      ...(await growth(
        "a trace of 5 million",
        path,
        writeTrace,
        "lab/program.js",
        "startProcess(module.champsimTrace(path)).skip(Infinity)",
      )),
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}
