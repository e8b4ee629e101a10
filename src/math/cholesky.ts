import { type Vector, dot } from './vector.js';

const SMALLEST_PIVOT = 1e-14;

/**
 * A = L Lᵀ for a positive semi-definite A, of which only the lower triangle is read.
 *
 * The learners factorise hundreds of nearly singular matrices for one decision. This one lifts
 * a pivot that rounding has wiped out, where ml-matrix's refuses the matrix.
 */
export class Cholesky {
  private readonly rows: number[][] = [];

  constructor(size: number, entry: (row: number, column: number) => number) {
    for (let i = 0; i < size; i++) {
      const column: number[] = [];
      for (let j = 0; j < i; j++) column.push(entry(i, j));
      const row = this.whiten(column);
      const diagonal = entry(i, i);
      row.push(Math.sqrt(Math.max(diagonal - dot(row, row), SMALLEST_PIVOT * diagonal, 1e-300)));
      this.rows.push(row);
    }
  }

  /** L⁻¹ b: where A is the covariance of b, the entries become independent with variance 1. */
  whiten(b: Vector): number[] {
    const { rows } = this;
    const y: number[] = [];
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      let rest = b[i];
      for (let j = 0; j < i; j++) rest -= row[j] * y[j];
      y.push(rest / row[i]);
    }
    return y;
  }

  /** L⁻ᵀ y. */
  backSubstitute(y: Vector): number[] {
    const x = y.slice(0, this.rows.length);
    for (let i = x.length - 1; i >= 0; i--) {
      const row = this.rows[i];
      const value = (x[i] /= row[i]);
      for (let j = 0; j < i; j++) x[j] -= row[j] * value;
    }
    return x;
  }

  /** A⁻¹ b. */
  solve(b: Vector): number[] {
    return this.backSubstitute(this.whiten(b));
  }

  /** L z: turns independent standard normal draws into one with covariance A. */
  colour(z: Vector): number[] {
    return this.rows.map((row) => dot(row, z));
  }

  /** The diagonal of A⁻¹. */
  inverseDiagonal(): number[] {
    const { rows } = this;
    const column = new Float64Array(rows.length);
    return rows.map((_, k) => {
      // Column k of L⁻¹, which is 0 above the diagonal.
      let total = 0;
      for (let i = k; i < rows.length; i++) {
        const row = rows[i];
        let rest = i === k ? 1 : 0;
        for (let j = k; j < i; j++) rest -= row[j] * column[j];
        column[i] = rest / row[i];
        total += column[i] ** 2;
      }
      return total;
    });
  }

  logDeterminant(): number {
    return this.rows.reduce((total, row, i) => total + 2 * Math.log(row[i]), 0);
  }
}
