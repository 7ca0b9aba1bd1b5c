import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { mean } from "simple-statistics";
import { nodeScript } from "./commands.js";
import { runOurs } from "./run-ours.js";
import { withScratchFolder } from "./scratch-folder.js";
import { speedPrograms } from "./speed-programs.js";
import { formatSpread, ratioSpread } from "./spread.js";
import { takeTurns } from "./take-turns.js";
import { atMost } from "./target.js";
import { timeChild } from "./time-child.js";

const times = (count, run) => Array.from({ length: count }, (_, round) => run(round));

function vectors(program, cache, rounds) {
  const run = (move) => () => runOurs(program, move, cache).seconds;
  times(3, run("warm"));
  const runs = times(rounds, (round) => takeTurns(round, run("track"), run("warm")));
  const ratio = ratioSpread(...[0, 1].map((side) => runs.map((pair) => pair[side])));
  const name = `${program.name}: warming with vectors, over without`;
  return { name, value: formatSpread(ratio), target: atMost(1.1, ratio.median) };
}

const MACHINES = ["simplescalar", "pgss", "coasts-a", "coasts-b", "ar-1", "ar-2"];

function machines(program, cache) {
  const record = (...names) => {
    for (const file of readdirSync(cache).filter((name) => name.startsWith("recording"))) rmSync(join(cache, file));
    const command = [...nodeScript("machines-of-one.js"), JSON.stringify(program), ...names];
    return timeChild(command, { env: { PHASELAB_CACHE: cache } }).seconds;
  };
  record(MACHINES[0]);
  const earlier = MACHINES.slice(0, 3).map((name) => record(name));
  const together = record(...MACHINES);
  const ratio = together / mean([...earlier, ...MACHINES.slice(3).map((name) => record(name))]);
  return { name: `${program.name}: six machines, in single runs`, value: ratio.toFixed(2), target: atMost(4.5, ratio) };
}

/** What vectors and further machines cost, in processor time of whole processes, once code has been kept. */
export default async function measure({ rounds = 5, scale = "small", programs = ["sqlite", "compiler", "fft"] }) {
  const rows = [];
  for (const program of speedPrograms(programs, scale))
    rows.push(...(await withScratchFolder((cache) => [vectors(program, cache, rounds), machines(program, cache)])));
  return rows;
}
