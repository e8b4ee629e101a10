import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { type Vector, lowerTriangle, maxAbs, tabulate } from './vector.js';

export interface Eigenpair {
  readonly value: number;
  readonly vector: Vector;
}

/** The eigenpairs of a symmetric matrix, largest first. Only the lower triangle is read. */
export function symmetricEigen(size: number, entry: (row: number, column: number) => number): Eigenpair[] {
  const lower = lowerTriangle(size, entry);
  // The iteration never ends once a number overflows, so entries are scaled and checked first.
  const unit = maxAbs(lower.map(maxAbs));
  const matrix = new Matrix(size, size);
  if (unit > 0 && unit < Infinity) {
    lower.forEach((row, i) =>
      row.forEach((value, j) => matrix.set(i, j, value / unit).set(j, i, value / unit)),
    );
  }
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, {
    assumeSymmetric: true,
  });
  const pairs = tabulate(size, (k) => ({
    value: unit * realEigenvalues[k],
    vector: eigenvectorMatrix.getColumn(k),
  }));
  return pairs.sort((a, b) => b.value - a.value);
}
