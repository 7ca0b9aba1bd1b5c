import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { program, showTable } from "phaselab";
import { sum } from "simple-statistics";
import { buildSqlite, sqliteWorkload } from "../support/sqlite.js";
import { nodeScript } from "./commands.js";
import { withScratchFolder } from "./scratch-folder.js";
import { atMost } from "./target.js";
import { timeChild } from "./time-child.js";

/** A little under the least that was measured, so that the run is not short of its length. */
const INSTRUCTIONS_PER_ORDER = 60_000;
const SIZES = [5000, 30_000, 11_000, 40_000, 2000, 19_000];

/** The SQLite workload again and again, on tables of several sizes. */
function sqliteOfLength(length) {
  const rounds = ["PRAGMA temp_store = MEMORY;"];
  for (let left = Math.ceil(length / INSTRUCTIONS_PER_ORDER); left > 0;) {
    const orders = Math.min(left, SIZES[rounds.length % SIZES.length] + 37 * rounds.length);
    rounds.push(`${sqliteWorkload(orders)} DROP TABLE orders; DROP TABLE customers;`);
    left -= orders;
  }
  return { ...program(buildSqlite(), { stdin: rounds.join("\n") }), checksItself: true };
}

export function recordAndSample(programs, store) {
  const options = { input: JSON.stringify(programs), env: { PHASELAB_CACHE: store } };
  const result = JSON.parse(timeChild(nodeScript("long-of-one.js"), options).stdout);
  return { ...result, storeBytes: sum(readdirSync(store).map((name) => statSync(join(store, name)).size)) };
}

/** One long run, recorded and then sampled by PGSS and the assisted sampler. It needs the RISC-V compiler. */
export default function measure({ length = 1e10, keep }) {
  return withScratchFolder((folder) => {
    const result = recordAndSample([sqliteOfLength(length)], keep ?? folder);
    const { instructions, seconds, estimates, peakBytes, storeBytes } = result;
    showTable([seconds], { caption: "wall seconds", digits: 1 });
    showTable(
      Object.entries(estimates).map(([method, [estimate]]) => ({ method, ...estimate })),
      { format: { error: "+.2%", margin: ".2%" } },
    );
    const [megabytes, perUnit] = [peakBytes / 1e6, (1000 * storeBytes) / instructions];
    return [
      { name: "instructions", value: instructions.toLocaleString("en-US"), target: "" },
      { name: "peak MB", value: megabytes.toFixed(0), target: atMost(length > 1e10 ? 2000 : 600, megabytes) },
      { name: "bytes of store for 1,000 instructions", value: perUnit.toFixed(2), target: atMost(10, perUnit) },
    ];
  });
}
