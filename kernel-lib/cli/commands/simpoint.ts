import type { Command } from "commander";
import { showingProgress } from "../../base/blocking-progress.js";
import { sixDigits } from "../../formats/simpoint-files.js";
import { analyseInFull, type Analysis } from "../../samplers/simpoint/analyse.js";
import { parseSimpointFlags, SIMPOINT_HELP, type SimpointFlags } from "../simpoint/flags.js";
import { loadStart, loadVectors } from "../simpoint/load.js";
import { saveClusterings, saveVectors } from "../simpoint/save.js";

export function addSimpointCommand(cli: Command): void {
  cli
    .command("simpoint")
    .description("choose simulation points from basic block vectors, with SimPoint 3.2's flags and files")
    .argument("[flags...]")
    .allowUnknownOption()
    .addHelpText("after", `\nSimPoint's flags:\n${SIMPOINT_HELP}`)
    .action((args: string[]) => runSimpoint(parseSimpointFlags(args)));
}

async function runSimpoint(flags: SimpointFlags): Promise<void> {
  const { k: listed = [], maxK = 1, bicThreshold = 0.9, numInitSeeds: starts = 5, iters: iterations = 100 } = flags;
  const { seedkm: seed = 1, seedsample: sampleSeed = 1, sampleSize = -1 } = flags;
  const vectors = loadVectors(flags);
  const options: Analysis = {
    listed,
    maxK,
    search: "binary",
    bicThreshold,
    starts,
    iterations,
    furthestFirst: flags.initkm === "ff",
    sampleSize: sampleSize > 0 ? sampleSize : undefined,
    sampleSeed,
    start: loadStart(flags, vectors),
    seed,
  };
  const analysis = showingProgress(() => analyseInFull(vectors, options));
  await saveVectors(vectors, flags);
  await saveClusterings(vectors, analysis, flags);
  const { points, labels } = analysis.chosen;
  for (const { k, bic } of analysis.scores) console.log(`k = ${k}: BIC score ${sixDigits(bic)}`);
  console.log(`${points.length} simulation points among ${labels.length} intervals:`);
  for (const { interval, weight } of points) console.log(`  interval ${interval}, weight ${sixDigits(weight)}`);
}
