import type { Command } from "commander";
import { InputError } from "../../base/input-error.js";
import { projectVectorFile, wholeVectorFile } from "../../experiments/files/project-vectors.js";
import { writePieces } from "../../formats/bytes/write.js";
import { readDenseBinary, readDenseText, sixDigits } from "../../formats/simpoint-files.js";
import { analyseVectors, type VectorPhases } from "../../samplers/simpoint/analyse.js";
import type { FlatPoints } from "../../stats/points.js";
import { parseSimpointFlags, SIMPOINT_HELP, type SimpointFlags } from "../simpoint-flags.js";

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
  const {
    k: listed = [],
    maxK,
    bicThreshold = 0.9,
    numInitSeeds: starts = 5,
    iters: iterations = 100,
    seedkm: seed = 1,
  } = flags;
  if ([flags.loadFVFile, flags.loadVectorsTxtFmt, flags.loadVectorsBinFmt].filter(Boolean).length !== 1)
    throw new InputError("simpoint: give exactly one of -loadFVFile, -loadVectorsTxtFmt and -loadVectorsBinFmt");
  if (listed.length === 0 && maxK === undefined)
    throw new InputError("simpoint: give -maxK to search for k, or give -k");

  const vectors = loadVectors(flags);
  if (flags.fixedLength !== "off") vectors.weights.fill(1);
  const phases = analyseVectors(vectors, {
    listed,
    maxK: maxK ?? 1,
    search: "binary",
    bicThreshold,
    starts,
    iterations,
    furthestFirst: flags.initkm === "ff",
    seed,
  });
  await save(phases, flags);
  for (const { k, bic } of phases.scores) console.log(`k = ${k}: BIC score ${sixDigits(bic)}`);
  console.log(`${phases.points.length} simulation points among ${phases.labels.length} intervals:`);
  for (const { interval, weight } of phases.points) console.log(`  interval ${interval}, weight ${sixDigits(weight)}`);
}

function loadVectors({
  loadFVFile: path,
  loadVectorsTxtFmt,
  loadVectorsBinFmt,
  dim,
  seedproj = 1,
  numFVs,
  FVDim,
}: SimpointFlags): FlatPoints {
  if (path === undefined) {
    if ((dim ?? numFVs ?? FVDim) !== undefined)
      throw new InputError("simpoint: -dim, -numFVs and -FVDim go with -loadFVFile");
    return loadVectorsTxtFmt ? readDenseText(loadVectorsTxtFmt) : readDenseBinary(loadVectorsBinFmt as string);
  }
  const vectors = dim === Infinity ? wholeVectorFile(path) : projectVectorFile(path, dim ?? 15, seedproj);
  if (numFVs !== undefined && numFVs !== vectors.weights.length)
    throw new InputError(`${path}: has ${vectors.weights.length} vectors, but -numFVs is ${numFVs}`);
  if (FVDim !== undefined && FVDim !== vectors.largestBlock)
    throw new InputError(`${path}: its largest block number is ${vectors.largestBlock}, but -FVDim is ${FVDim}`);
  return vectors;
}

async function save({ points, labels, distances }: VectorPhases, flags: SimpointFlags): Promise<void> {
  const { saveSimpoints, saveSimpointWeights, saveLabels, coveragePct = 1 } = flags;
  const all = points.map((point, cluster) => ({ ...point, cluster }));
  const savePoints = async (kept: typeof all, suffix: string): Promise<void> => {
    const covered = kept.reduce((total, { weight }) => total + weight, 0);
    if (saveSimpoints)
      await writePieces(
        saveSimpoints + suffix,
        kept.map(({ interval, cluster }) => `${interval} ${cluster}\n`),
      );
    if (saveSimpointWeights)
      await writePieces(
        saveSimpointWeights + suffix,
        kept.map(({ weight, cluster }) => `${sixDigits(weight / covered)} ${cluster}\n`),
      );
  };
  await savePoints(all, "");
  if (coveragePct < 1) {
    let covered = 0;
    const largest = all
      .toSorted((a, b) => b.weight - a.weight)
      .filter(({ weight }) => (covered += weight) - weight < coveragePct);
    await savePoints(
      all.filter((point) => largest.includes(point)),
      `.lpt${sixDigits(coveragePct)}`,
    );
  }
  if (saveLabels)
    await writePieces(saveLabels, [
      Array.from(labels, (label, row) => `${label} ${sixDigits(distances[row])}\n`).join(""),
    ]);
}
