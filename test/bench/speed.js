import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { showTable, workloadNames } from "phaselab";
import { geometricMean } from "simple-statistics";

const MODES = [
  { mode: "functional", move: "skip", target: 300 },
  { mode: "warming", move: "warm", target: 80 },
  { mode: "detailed", move: "measure", target: 25 },
];
const SCRIPT = fileURLToPath(new URL("speed-of-one.js", import.meta.url));

/** Instructions per second of one core, translation included. */
export default async function measure() {
  const rows = workloadNames("integer", "floating-point").map((program) => ({
    program,
    ...Object.fromEntries(
      MODES.map(({ mode, move }) => [mode, Number(execFileSync(process.execPath, [SCRIPT, program, move]))]),
    ),
  }));
  showTable(rows, { caption: "MIPS at scale small on simplescalar", digits: 0 });
  return MODES.map(({ mode, target }) => ({
    name: `${mode}, geometric mean`,
    value: geometricMean(rows.map((row) => row[mode])),
    unit: "MIPS",
    target: `at least ${target}`,
  }));
}
