// How long a long program takes to become a folder of samples, from an empty store.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { workload } from "phaselab";
import { exportSamples } from "phaselab/formats";
import { sum } from "simple-statistics";
import { fromCold, quietly, timed } from "./from-cold.js";
import { atMost } from "./target.js";

const PROGRAMS = ["debian/perl", "debian/ngspice"];
const METHODS = ["smarts", "simpoint", "assisted"];
const TARGET = { instructions: 1e10, seconds: 60 };

async function measureOne(program, method, store) {
  const folder = join(store, "samples");
  const { result, wall } = await timed(() => exportSamples(program, folder, { method, ...quietly }));
  const scaled = (wall * TARGET.instructions) / result.instructions;
  return {
    instructions: result.instructions,
    seconds: wall,
    "for 10^10": scaled,
    target: atMost(TARGET.seconds, scaled),
    megabytes: sum(readdirSync(folder).map((name) => statSync(join(folder, name)).size)) / 1e6,
  };
}

export default async function measure({ programs = PROGRAMS, scale = "ref" }) {
  const rows = [];
  for (const name of programs) {
    const program = workload(name, { scale });
    for (const method of METHODS)
      rows.push({ program: name, method, ...(await fromCold((store) => measureOne(program, method, store))) });
  }
  return rows;
}
