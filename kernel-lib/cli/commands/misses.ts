import { type Command, Option } from "commander";
import { showTable } from "../../display/table.js";
import { type CountOptions, type MissCount, planCount, runCount } from "../../experiments/count-misses.js";
import { SUBJECTS } from "../../experiments/tasks/miss-count.js";
import { reportTable } from "../../model/part-report.js";
import { addDesignArguments, type DesignFlags, designsIn, programsIn } from "../designs.js";
import { executorOptions } from "../executor.js";
import { warnIfUnused } from "../parts.js";

export function addMissesCommand(cli: Command): void {
  addDesignArguments(cli.command("misses"), { mustVary: false })
    .description("count the mispredictions or cache misses of many designs, exactly and with no pipeline")
    .addOption(new Option("--of <what>", "what to simulate (default: what --vary changes)").choices(SUBJECTS))
    .action(async (operands: string[], flags: DesignFlags & Pick<CountOptions, "of">) => {
      const { base, vary } = await designsIn(flags);
      const plan = planCount(base, vary, { of: flags.of, ...executorOptions(flags) });
      warnIfUnused(
        flags,
        plan.designs.map(({ machine }) => machine),
      );
      const counts = await runCount(await programsIn(operands, flags, plan.pool), plan);
      if (!flags.json) return printRates(counts);
      const rows = counts.map(({ program, design, figures, parts }) => ({ program, design, ...figures, parts }));
      console.log(JSON.stringify({ machine: base.name, counts: rows }));
    });
}

function printRates(counts: readonly MissCount[]): void {
  const rates = Object.keys(counts[0].figures).filter((name) => name.endsWith("Mpki"));
  const ofParts = reportTable(counts);
  const rows = counts.map(({ program, design, figures }, index) => ({
    ...{ program, design },
    ...Object.fromEntries(rates.map((name) => [name, figures[name]])),
    ...ofParts[index],
  }));
  showTable(rows, { limit: Infinity, format: Object.fromEntries(rates.map((name) => [name, ".3f"])) });
  console.log("Mpki is misses or mispredictions in 1,000 instructions. --json has the counts too.");
}
