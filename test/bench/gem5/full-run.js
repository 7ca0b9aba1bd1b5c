// gem5's run of a whole program. gem5 24.0 lacks system calls that Debian 13's C library makes as it starts, so it is
// given a snapshot from the first instruction, whose answers to system calls add a few instructions.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { exportSnapshot } from "phaselab/formats";
import { DEFAULT_LENGTH } from "../../../dist/exchange/snapshots/choose.js";
import { sampleBoundaries } from "../../../dist/exchange/snapshots/draw.js";
import { startProcess, withProcess } from "../../../dist/programs/start.js";
import { Process } from "../../../dist/riscv/process.js";
import { timeChild } from "../time-child.js";

const SCRIPT = fileURLToPath(new URL("full_run.py", import.meta.url));

function eachBlock(source, visit, afterBatch = () => {}) {
  for (let batch; (batch = source.read(Infinity)); afterBatch()) {
    const { blocks, words } = batch;
    for (let word = 0; word < words.length; word += blocks[words[word]].accesses + 2) visit(blocks[words[word]]);
  }
}

/** For each count of the program's instructions, how many gem5 will have counted of the snapshot's. */
function countsInSnapshot(program, path, boundaries) {
  const pages = new Set();
  withProcess(startProcess(program), (running) => eachBlock(running, ({ pc }) => pages.add(pc >>> 12)));
  const counts = [];
  let own = 0;
  let all = 0;
  let calls = 0;
  const visit = ({ pc, instructions: { length } }) => {
    all += length;
    if (!pages.has(pc >>> 12)) return;
    own += length;
    while (boundaries[counts.length] <= own) counts.push(all - (own - boundaries[counts.length]));
  };
  // gem5 does not count a system call.
  const afterBatch = () => {
    all -= calls;
    calls = 0;
  };
  const sink = () => calls++;
  const options = { name: path, argv: ["snapshot"], stdout: sink, stderr: sink, keepCodeAfter: Infinity };
  withProcess(new Process(readFileSync(path), options), (running) => eachBlock(running, visit, afterBatch));
  if (own !== boundaries.at(-1)) throw new Error(`${path}: its own code cannot be told from the program's`);
  return counts;
}

/** gem5's cycles and instructions in each sample that could be drawn, and its totals. */
export async function fullRun(gem5, program, folder) {
  const [path, countsPath, cyclesPath] = ["whole.elf", "counts.json", "cycles.json"].map((name) => join(folder, name));
  const { instructions } = await exportSnapshot(program, path);
  const counts = countsInSnapshot(program, path, sampleBoundaries(instructions, DEFAULT_LENGTH));
  writeFileSync(countsPath, JSON.stringify(counts));
  const { seconds } = timeChild([gem5, "-d", folder, SCRIPT, path, countsPath, cyclesPath]);
  const gains = (totals) => totals.slice(1).map((total, index) => total - totals[index]);
  const statistics = readFileSync(join(folder, "stats.txt"), "utf8");
  return {
    cycles: gains(JSON.parse(readFileSync(cyclesPath, "utf8"))),
    instructions: gains(counts),
    l2Misses: Number(/^system\.l2\.demandMisses::total +(\d+)/m.exec(statistics)[1]),
    seconds,
  };
}
