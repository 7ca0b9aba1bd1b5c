import { showTable, workload } from "phaselab";
import { nodeScript } from "./commands.js";
import { UNTUNED } from "./held-out.js";
import { meanAndWorst } from "./mean-and-worst.js";
import { timeChild } from "./time-child.js";

const DEEPER = ["modern", "gem5-wide", "gem5-narrow"];
/** The others have no memo, so they are also compared with its core alone. */
const BASELINES = { "ar-1": ["ar-1"], "ar-1 with no memo": ["ar-1", "no memo"] };

function mipsOf(program, length, ...setting) {
  const run = timeChild([...nodeScript("machine-speed-of-one.js"), JSON.stringify(program), length, ...setting]);
  return JSON.parse(run.stdout).instructions / run.seconds / 1e6;
}

function rowOf(name, scale, length) {
  const program = workload(name, { scale });
  // These leave the program's code kept.
  for (let run = 0; run < 2; run++) mipsOf(program, length, "none");
  const settings = Object.entries({ ...BASELINES, ...Object.fromEntries(DEEPER.map((one) => [one, [one]])) });
  const speeds = settings.map(([column, setting]) => [column, mipsOf(program, length, ...setting)]);
  return { program: name, ...Object.fromEntries(speeds) };
}

/** The speed in detail of the machines with the most mechanisms, over that of ar-1, by processor time on one worker. */
export default function measure({ scale = "ref", programs = UNTUNED, length = 3e8 }) {
  const rows = programs.map((name) => rowOf(name, scale, String(length)));
  showTable(rows, { caption: "millions of instructions a second", digits: 1, limit: Infinity });
  return Object.keys(BASELINES).flatMap((against) =>
    DEEPER.map((machine) => {
      const ratios = rows.map((row) => ({ program: row.program, ratio: row[machine] / row[against] }));
      return { machine, against, ...meanAndWorst(ratios, "ratio", against === "ar-1" && 0.6) };
    }),
  );
}
