import type { Command } from "commander";
import { showTable } from "../../display/table.js";
import { RATE_NAMES } from "../../experiments/sweep/event-rates.js";
import { type Plan, planSweep, runSweep, type Sweep } from "../../experiments/sweep/sweep.js";
import { reportTable } from "../../model/part-report.js";
import { changesIn } from "../../timing/machine.js";
import { beyondLivePoints } from "../../timing/mechanisms.js";
import { byName } from "../../timing/typed/fields.js";
import { addDesignArguments, type DesignFlags, designsIn, programsIn } from "../designs.js";
import { executorOptions } from "../executor.js";
import { warnIfUnused } from "../parts.js";
import { typed, wholeNumber } from "../source.js";

interface SweepFlags extends DesignFlags {
  tolerance?: number;
  confidence?: number;
  seed?: number;
}

export function addSweepCommand(cli: Command): void {
  addDesignArguments(cli.command("sweep"), { mustVary: true })
    .description("estimate the CPI and the speedup of many designs, from one pass over each program")
    .option("--tolerance <fraction>", "the relative error of each CPI (default: 0.03)", typed)
    .option("--confidence <fraction>", "of each interval (default: 0.997)", typed)
    .option("--seed <number>", "picks the units (default: 1)", wholeNumber)
    .action(async (operands: string[], flags: SweepFlags) => {
      const { tolerance, confidence, seed } = flags;
      const options = { tolerance, confidence, seed, ...executorOptions(flags) };
      const { base, vary } = await designsIn(flags);
      const plan = planSweep(base, vary, options);
      warnIfUnused(flags, [base, ...plan.designs.map(({ machine }) => machine)]);
      const result = await runSweep(await programsIn(operands, flags, plan.pool), plan);
      if (!flags.json) return printRanking(plan, result);
      const asked = {
        machine: plan.base.name,
        tolerance: plan.tolerance,
        confidence: plan.confidence,
        seed: plan.seed,
      };
      console.log(JSON.stringify({ ...asked, ...result }, byName));
    });
}

function printRanking({ base, designs, confidence }: Plan, result: Sweep): void {
  const plusOrMinus = (value: number, [, high]: readonly number[]): number => high / value - 1;
  const varied = [...new Set(designs.flatMap(({ changes }) => changesIn(changes).map(([field]) => field)))];
  // Only a rate that differs can explain a speedup.
  const moved = RATE_NAMES.filter((name) => result.designs.some((design) => design[name] !== result.base[name]));
  const ranked = result.designs.toSorted((a, b) => a.rank - b.rank);
  const ofParts = reportTable(ranked);
  const rows = ranked.map(({ rank, changes, cpi, interval, speedup, speedupInterval, tiedWith, ...rates }, index) => {
    const values = new Map(changesIn(changes));
    const shown = (field: string): unknown => (values.has(field) ? (values.get(field) ?? "none") : true);
    return {
      rank,
      ...Object.fromEntries(varied.map((field) => [field, shown(field)])),
      CPI: cpi,
      "CPI ±": plusOrMinus(cpi, interval),
      speedup,
      "speedup ±": plusOrMinus(speedup, speedupInterval),
      ...Object.fromEntries(moved.map((name) => [name, rates[name]])),
      ...ofParts[index],
      "cannot be told from": asRanges(tiedWith),
    };
  });
  const ofRates = Object.fromEntries(moved.map((name) => [name, ".2f"]));
  const format = { CPI: ".4f", "CPI ±": ".2%", speedup: ".4f", "speedup ±": ".2%", ...ofRates };
  showTable(rows, { limit: Infinity, format });
  const mean = result.programs.length > 1 ? " CPIs and speedups are geometric means over the programs." : "";
  const level = `${Number((100 * confidence).toPrecision(12))}%`;
  console.log(`Speedups are over ${base.name}, whose CPI is ${result.base.cpi.toFixed(4)}.${mean}`);
  const ofBase = moved.map((name) => `${name} ${result.base[name].toFixed(2)}`).join(", ");
  if (ofBase) console.log(`Mpki is misses or mispredictions in 1,000 instructions; ${base.name} has ${ofBase}.`);
  console.log(`Each interval, and each comparison of two designs, is at ${level}.`);
  const byStretches = [{ machine: base }, ...designs].some((one) => beyondLivePoints(one.machine).length > 0);
  const why = byStretches ? "" : "a sample would be as long, so ";
  const timed = byStretches ? "stretches" : "units";
  for (const { program, units } of result.programs) {
    const how = units === null ? `${why}it was simulated in full` : `about ${units} ${timed} were timed`;
    console.log(`${program}: ${how} on each design.`);
  }
}

/** Such as "2–4, 7". */
function asRanges(rising: readonly number[]): string {
  const starts = rising.filter((number, index) => rising[index - 1] !== number - 1);
  const ends = rising.filter((number, index) => rising[index + 1] !== number + 1);
  return starts.map((start, index) => (start === ends[index] ? start : `${start}–${ends[index]}`)).join(", ");
}
