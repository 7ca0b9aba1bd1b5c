import { workload } from "phaselab";
import { nodeScript } from "./commands.js";
import { withScratchFolder } from "./scratch-folder.js";
import { formatSpread, ratioSpread, spread } from "./spread.js";
import { atLeast } from "./target.js";
import { timeChild } from "./time-child.js";

function rowsOf(program, rounds, length, cache) {
  const command = [...nodeScript("parts-of-one.js"), ...[program, rounds, length].map((one) => JSON.stringify(one))];
  const { detail, counting } = JSON.parse(timeChild(command, { env: { PHASELAB_CACHE: cache } }).stdout);
  const row = (name, figure, target) => ({
    name: `${program.name}: ${name}`,
    value: formatSpread(figure),
    target: target ? atLeast(target, figure.median) : "",
  });
  return [
    ...Object.entries(detail).map(([name, { typed, builtIn }]) =>
      row(`typed ${name} in detail, over built-in`, ratioSpread(typed, builtIn), 0.667),
    ),
    ...Object.entries(counting).map(([name, speeds]) =>
      row(`${name}, no pipeline, MIPS`, spread(speeds), name === "typed gshare" && 100),
    ),
  ];
}

const PROGRAMS = ["lz", "game", "objectdb", "sparse", "raytrace"];

/** The speed of typed parts, in processor time. Running the program is included, and starting Node is not. */
export default async function measure({ rounds = 3, scale = "small", length = 5e7, programs = PROGRAMS }) {
  const rows = [];
  for (const name of programs)
    rows.push(...(await withScratchFolder((cache) => rowsOf(workload(name, { scale }), rounds, length, cache))));
  return rows;
}
