import { program, recordAll, timeline, trials } from "phaselab";
import { zScore } from "phaselab/samplers";
import { mean } from "simple-statistics";
import { buildSqlite, sqliteWorkload } from "../support/sqlite.js";

/** The assisted sampler on a program that is not ours. It needs the RISC-V compiler. */
export default async function measure() {
  const runs = await recordAll([program(buildSqlite(), { stdin: sqliteWorkload(5000) })], ["ar-1", "ar-2"]);
  const rows = await trials(runs, [{ method: "assisted" }], 1000);
  return runs.map(({ machine, recording }) => {
    const own = rows.filter((row) => row.machine === machine.name);
    const tunedUnits = Math.ceil((zScore(0.997) / 0.03) ** 2 * timeline(recording, 1)[0].scv);
    return {
      machine: machine.name,
      instructions: recording.instructions,
      "coverage (%)": 100 * mean(own.map(({ covered }) => Number(covered))),
      "times less detail than SMARTS": (3000 * tunedUnits) / mean(own.map(({ detailed }) => detailed)),
    };
  });
}
