import { EigenvalueDecomposition, Matrix } from "ml-matrix";

/** Each point's place along the direction in which the points vary most. The first is at or above the mean, 0. */
export function principalComponent(points: number[][]): number[] {
  const centred = new Matrix(points).center("column");
  const { eigenvectorMatrix } = new EigenvalueDecomposition(centred.transpose().mmul(centred), {
    assumeSymmetric: true,
  });
  // The eigenvalues of a symmetric matrix come in rising order.
  const scores = centred.mmul(eigenvectorMatrix.getColumnVector(centred.columns - 1)).to1DArray();
  return scores[0] < 0 ? scores.map((score) => -score) : scores;
}
