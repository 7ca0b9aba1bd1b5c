import type { Command } from "commander";
import { type CombineOptions, combinePoints } from "../../experiments/files/combine.js";
import { printResult } from "../simulation.js";
import { addReadingOptions } from "../timing-source.js";

export function addCombineCommand(cli: Command): void {
  addReadingOptions(cli.command("combine"))
    .description("weigh the results of simulation points into one CPI")
    .argument("<weights>", "a .weights file")
    .argument("<results...>", "a stats.txt or table for each point, or one with an interval for each")
    .option("--simpoints <file>", "take the results in the order in which these points run, not that of the weights")
    .option("--json", "print one JSON object")
    .action((weights: string, results: string[], { json, ...options }: CombineOptions & { json?: boolean }) => {
      const { cpi, coverage, points } = combinePoints(weights, results, options);
      if (coverage < 0.99)
        console.error(`phaselab: the weights sum to ${coverage.toPrecision(3)}, and were scaled up to 1`);
      if (json) return printResult({ cpi, coverage, points }, true);
      const rows = points.map((point) => [
        `cluster ${point.cluster}`,
        `${point.weight} × ${point.cpi.toPrecision(5)} from ${point.source}`,
      ]);
      printResult({ ...Object.fromEntries(rows), cpi });
    });
}
