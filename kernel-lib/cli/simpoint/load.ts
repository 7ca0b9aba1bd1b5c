// The files that SimPoint's -load flags name.
import { InputError } from "../../base/input-error.js";
import {
  type FilePoints,
  type Projected,
  projectVectorFile,
  projectWith,
  wholeVectorFile,
} from "../../exchange/project-vectors.js";
import { readDenseBinary, readDenseText, readVectorColumn, readVectorWeights } from "../../formats/simpoint-files.js";
import { clusterWeights, type FlatPoints } from "../../stats/points.js";
import type { SimpointFlags } from "./flags.js";

export type Vectors = FlatPoints & Partial<Projected>;

export const largestOf = (blocks: readonly number[]): number => blocks.reduce((most, block) => Math.max(most, block));

export function loadVectors(flags: SimpointFlags): Vectors {
  const { loadFVFile, loadVectorsTxtFmt, loadVectorsBinFmt, loadVectorWeights, fixedLength } = flags;
  const vectors = loadFVFile
    ? loadBlocks(loadFVFile, flags)
    : loadVectorsTxtFmt
      ? readDenseText(loadVectorsTxtFmt)
      : readDenseBinary(loadVectorsBinFmt as string);
  if (loadVectorWeights) vectors.weights.set(readVectorWeights(loadVectorWeights, vectors.weights.length));
  else if (fixedLength !== "off") vectors.weights.fill(1);
  return vectors;
}

function loadBlocks(path: string, flags: SimpointFlags): FilePoints {
  const { dim, seedproj = 1, numFVs, FVDim } = flags;
  const vectors =
    dim === Infinity
      ? wholeVectorFile(path)
      : (projectAsLoaded(path, flags) ?? projectVectorFile(path, dim ?? 15, seedproj));
  if (numFVs !== undefined && numFVs !== vectors.weights.length)
    throw new InputError(`${path}: has ${vectors.weights.length} vectors, but -numFVs is ${numFVs}`);
  if (FVDim !== undefined && FVDim !== largestOf(vectors.blocks))
    throw new InputError(`${path}: its largest block number is ${largestOf(vectors.blocks)}, but -FVDim is ${FVDim}`);
  return vectors;
}

/** The matrix has a row for each block, from block 1. */
function projectAsLoaded(
  path: string,
  { loadProjMatrixTxtFmt, loadProjMatrixBinFmt, dim }: SimpointFlags,
): Projected | undefined {
  const matrixPath = loadProjMatrixTxtFmt ?? loadProjMatrixBinFmt;
  if (matrixPath === undefined) return undefined;
  const { dimensions, coordinates, weights } = (loadProjMatrixTxtFmt ? readDenseText : readDenseBinary)(
    matrixPath,
    false,
  );
  if (dim !== undefined && dim !== dimensions)
    throw new InputError(`${matrixPath}: has ${dimensions} columns, but -dim is ${dim}`);
  return projectWith(path, dimensions, (block, axis) => {
    if (block >= 1 && block <= weights.length) return coordinates[(block - 1) * dimensions + axis];
    throw new InputError(`${matrixPath}: has rows for blocks 1 to ${weights.length}, but ${path} has block ${block}`);
  });
}

/** The centres to start from, if they were given, or labels whose means they are. */
export function loadStart(
  { loadInitCtrs, loadInitLabels }: SimpointFlags,
  vectors: FlatPoints,
): Float64Array | undefined {
  const { dimensions, coordinates, weights } = vectors;
  if (loadInitCtrs) {
    const centres = readDenseText(loadInitCtrs, false);
    if (centres.dimensions === dimensions) return centres.coordinates;
    throw new InputError(
      `${loadInitCtrs}: its centres have ${centres.dimensions} dimensions, and the vectors ${dimensions}`,
    );
  }
  if (!loadInitLabels) return undefined;
  const names = readVectorColumn(loadInitLabels, weights.length);
  const clusterOf = new Map([...new Set(names)].map((name, cluster) => [name, cluster]));
  const labels = names.map((name) => clusterOf.get(name) as number);
  const masses = clusterWeights(labels, weights, clusterOf.size);
  const centres = new Float64Array(clusterOf.size * dimensions);
  labels.forEach((cluster, row) => {
    for (let axis = 0; axis < dimensions; axis++)
      centres[cluster * dimensions + axis] += (coordinates[row * dimensions + axis] * weights[row]) / masses[cluster];
  });
  return centres;
}
