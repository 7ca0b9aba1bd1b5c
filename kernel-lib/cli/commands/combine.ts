import { type Command, Option } from "commander";
import { statSync } from "node:fs";
import { InputError } from "../../base/input-error.js";
import { type CombineOptions, combinePoints } from "../../exchange/combine.js";
import { placeOf } from "../../exchange/combine/measurements.js";
import { combineSamples, type SamplesOptions } from "../../exchange/snapshots/combine.js";
import { printResult } from "../simulation.js";
import { refuseFlags } from "../source.js";
import { addReadingOptions, numberOrWord, printNotices } from "../timing-source.js";

type CombineFlags = CombineOptions & SamplesOptions & { json?: boolean };

export function addCombineCommand(cli: Command): void {
  addReadingOptions(cli.command("combine"))
    .description("weigh the results of samples or simulation points into one CPI")
    .argument("<weights>", "a folder that snapshot --method wrote, or a .weights file")
    .argument(
      "[results...]",
      "with a .weights file: a stats.txt, log or table for each point, or one with an interval or a run for each",
    )
    .option("--simpoints <file>", "take the results in the order in which these points run, not that of the weights")
    .addOption(
      new Option("--order <order>", "how results follow the points, if they do not show").choices([
        "given",
        "cluster",
        "running",
      ]),
    )
    .option("--warm-up <intervals>", "the warm-up of gem5's checkpoints, within which points tie", numberOrWord)
    .addOption(
      new Option(
        "--numbered-by <what>",
        "how such points are numbered: interval by gem5's library, start by its older script",
      ).choices(["interval", "start"]),
    )
    .option("--dump <number>", "which of a point's dumps or rows is its measurement, or last, or all", numberOrWord)
    .option("--results <folder>", "where the results of a folder of samples are (default: results, in that folder)")
    .option("--file <name>", "the file to read among each sample's results (default: stats.txt)")
    .option("--confidence <share>", "of the interval for a folder of samples (default: 0.997)", numberOrWord)
    .option("--json", "print one JSON object")
    .action((source: string, results: string[], flags: CombineFlags) => {
      if (statSync(source, { throwIfNoEntry: false })?.isDirectory()) printStudy(source, results, flags);
      else printPoints(source, results, flags);
    });
}

function printStudy(folder: string, results: readonly string[], { json, ...options }: CombineFlags): void {
  if (results.length > 0)
    throw new InputError(
      `${folder}: is a folder of samples, whose manifest names its results; see --results and --file`,
    );
  refuseFlags(folder, "a folder of samples", options, ["simpoints", "order", "warmUp", "numberedBy"]);
  const study = combineSamples(folder, options);
  const { samples, notices, ...figures } = study;
  printNotices(notices);
  printResult(json ? { ...study } : { ...figures, samples: samples.length }, json);
}

function printPoints(weights: string, results: readonly string[], { json, ...options }: CombineFlags): void {
  if (results.length === 0)
    throw new InputError(`${weights}: is no folder of samples; after a .weights file, name the points' results`);
  refuseFlags(weights, "no folder of samples", options, ["results", "file", "confidence"]);
  const combination = combinePoints(weights, results, options);
  const { cpi, points, pairedBy, notices } = combination;
  printNotices(notices);
  if (json) return printResult({ ...combination }, true);
  const rows = points.map((point) => [
    `cluster ${point.cluster}`,
    `${point.weight} × ${point.cpi.toPrecision(5)} from ${placeOf(point)}`,
  ]);
  printResult({ ...Object.fromEntries(rows), "paired by": pairedBy, cpi });
}
