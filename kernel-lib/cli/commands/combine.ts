import { type Command, Option } from "commander";
import { type CombineOptions, combinePoints } from "../../exchange/combine.js";
import { placeOf } from "../../exchange/combine/measurements.js";
import { printResult } from "../simulation.js";
import { addReadingOptions, numberOrWord, printNotices } from "../timing-source.js";

export function addCombineCommand(cli: Command): void {
  addReadingOptions(cli.command("combine"))
    .description("weigh the results of simulation points into one CPI")
    .argument("<weights>", "a .weights file")
    .argument("<results...>", "a stats.txt, log or table for each point, or one with an interval or a run for each")
    .option("--simpoints <file>", "take the results in the order in which these points run, not that of the weights")
    .addOption(
      new Option("--order <order>", "how results follow the points, if they do not show").choices([
        "given",
        "cluster",
        "running",
      ]),
    )
    .option("--warm-up <intervals>", "the warm-up of gem5's checkpoints, within which points tie", numberOrWord)
    .option("--dump <number>", "which of a point's dumps or rows is its measurement, or last, or all", numberOrWord)
    .option("--json", "print one JSON object")
    .action((weights: string, results: string[], { json, ...options }: CombineOptions & { json?: boolean }) => {
      const combination = combinePoints(weights, results, options);
      const { cpi, points, pairedBy, notices } = combination;
      printNotices(notices);
      if (json) return printResult({ ...combination }, true);
      const rows = points.map((point) => [
        `cluster ${point.cluster}`,
        `${point.weight} × ${point.cpi.toPrecision(5)} from ${placeOf(point)}`,
      ]);
      printResult({ ...Object.fromEntries(rows), "paired by": pairedBy, cpi });
    });
}
