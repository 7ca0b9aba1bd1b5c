// The files that SimPoint's -save flags name.
import { InputError } from "../../base/input-error.js";
import { MOST_COORDINATES } from "../../exchange/project-vectors.js";
import { writePieces } from "../../formats/bytes/write.js";
import { denseBinary, denseText, sixDigits } from "../../formats/simpoint-files.js";
import { totalOf } from "../../formats/intervals/runs.js";
import type { Clustering, FullAnalysis } from "../../samplers/simpoint/analyse.js";
import { assignTo } from "../../stats/clustering.js";
import { clusterWeights, type FlatPoints } from "../../stats/points.js";
import type { SimpointFlags } from "./flags.js";
import { largestOf, type Vectors } from "./load.js";

async function save(
  path: string | undefined,
  contents: () => Iterable<string | Uint8Array>,
  suffix: string = "",
): Promise<void> {
  if (path !== undefined) await writePieces(path + suffix, contents());
}

function withShares(points: FlatPoints): FlatPoints {
  const total = totalOf(points.weights);
  return { ...points, weights: points.weights.map((weight) => weight / total) };
}

export async function saveVectors(vectors: Vectors, flags: SimpointFlags): Promise<void> {
  const shares = withShares(vectors);
  await save(flags.saveProjMatrixTxtFmt, () => denseText(matrixOf(vectors, flags)));
  await save(flags.saveProjMatrixBinFmt, () => denseBinary(matrixOf(vectors, flags)));
  await save(flags.saveVectorsTxtFmt, () => denseText(shares));
  await save(flags.saveVectorsBinFmt, () => denseBinary(shares));
  await save(flags.saveVectorWeights, () => [`${shares.weights.join("\n")}\n`]);
}

/** With a row for every number from 1 to the largest block's. Those of blocks that never ran are 0. */
function matrixOf(
  { dimensions, blocks = [], matrix = new Float64Array(0) }: Vectors,
  { loadFVFile }: SimpointFlags,
): FlatPoints {
  const rows = largestOf(blocks);
  if (blocks.includes(0) || rows * dimensions > MOST_COORDINATES)
    throw new InputError(
      `${loadFVFile}: a projection's matrix can be saved only if blocks are numbered 1, 2, 3 and so on`,
    );
  const coordinates = new Float64Array(rows * dimensions);
  blocks.forEach((block, row) =>
    coordinates.set(matrix.subarray(row * dimensions, (row + 1) * dimensions), (block - 1) * dimensions),
  );
  return withShares({ dimensions, coordinates, weights: new Float64Array(rows).fill(1) });
}

export async function saveClusterings(
  vectors: FlatPoints,
  analysis: FullAnalysis,
  flags: SimpointFlags,
): Promise<void> {
  if (!flags.saveAll) return saveClustering(vectors, analysis.chosen, flags, "");
  for (const [index, clustering] of analysis.tried().entries())
    await saveClustering(vectors, clustering, flags, `.run_${index + 1}_k_${clustering.k}`);
}

async function saveClustering(
  vectors: FlatPoints,
  clustering: Clustering,
  flags: SimpointFlags,
  suffix: string,
): Promise<void> {
  const { points, labels, distances, start, centres } = clustering;
  const { coveragePct = 1 } = flags;
  const all = points.map((point, cluster) => ({ ...point, cluster }));
  const savePoints = async (kept: typeof all, ending: string): Promise<void> => {
    const covered = kept.reduce((total, { weight }) => total + weight, 0);
    await save(flags.saveSimpoints, () => kept.map(({ interval, cluster }) => `${interval} ${cluster}\n`), ending);
    await save(
      flags.saveSimpointWeights,
      () => kept.map(({ weight, cluster }) => `${sixDigits(weight / covered)} ${cluster}\n`),
      ending,
    );
  };
  await savePoints(all, suffix);
  if (coveragePct < 1) {
    let covered = 0;
    const largest = all
      .toSorted((a, b) => b.weight - a.weight)
      .filter(({ weight }) => (covered += weight) - weight < coveragePct);
    await savePoints(
      all.filter((point) => largest.includes(point)),
      `.lpt${sixDigits(coveragePct)}${suffix}`,
    );
  }
  await save(
    flags.saveLabels,
    () => [Array.from(labels, (label, row) => `${label} ${sixDigits(distances[row])}\n`).join("")],
    suffix,
  );
  await save(flags.saveInitCtrs, () => denseText(weighedCentres(vectors, start)), suffix);
  await save(flags.saveFinalCtrs, () => denseText(weighedCentres(vectors, centres)), suffix);
}

/** A centre's weight is the share of the run that is nearest to it. */
function weighedCentres(vectors: FlatPoints, centres: Float64Array): FlatPoints {
  const { dimensions, weights } = vectors;
  const masses = clusterWeights(assignTo(vectors, centres).labels, weights, centres.length / dimensions);
  return withShares({ dimensions, coordinates: centres, weights: Float64Array.from(masses) });
}
