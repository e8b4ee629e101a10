import { Cholesky } from '../../math/cholesky.js';
import { type Vector, dot, filled } from '../../math/vector.js';
import type { RoundTerms, Terms } from './design.js';
import type { Layout } from './layout.js';

/** Weighted least squares in which each round's goods share one random shock: that day's traffic. */
export class NormalEquations {
  /** The lower triangle, row by row. */
  private readonly matrix: Float64Array[] = [];
  private readonly right: Float64Array;
  private readonly pooled: Float64Array;

  constructor(private readonly layout: Layout) {
    for (let row = 0; row < layout.size; row++) this.matrix.push(new Float64Array(row + 1));
    this.right = new Float64Array(layout.size);
    this.pooled = new Float64Array(layout.ownSize);
  }

  /** Adds a round. The shock is integrated out, which takes one rank-one term from the goods' own. */
  add({ own, common }: RoundTerms, targets: Vector, weights: Vector, shockVariance: number): void {
    const { matrix, right, pooled } = this;
    pooled.fill(0);
    own.forEach((terms, i) => this.addGood(terms, targets[i], weights[i]));
    const weight = weights.reduce((a, b) => a + b);
    const target = dot(weights, targets);
    const kept = 1 / (1 + shockVariance * weight);
    const lost = shockVariance * kept;

    for (let a = 0; a < pooled.length; a++) {
      const factor = lost * pooled[a];
      const row = matrix[a];
      right[a] -= factor * target;
      for (let b = 0; b <= a; b++) row[b] -= factor * pooled[b];
    }
    for (let k = 0; k < common.at.length; k++) {
      const factor = kept * common.values[k];
      const row = matrix[common.at[k]];
      right[common.at[k]] += factor * target;
      for (let b = 0; b < pooled.length; b++) row[b] += factor * pooled[b];
      for (let l = 0; l <= k; l++) row[common.at[l]] += factor * weight * common.values[l];
    }
  }

  private addGood({ at, values }: Terms, target: number, weight: number): void {
    for (let k = 0; k < at.length; k++) {
      const factor = weight * values[k];
      const row = this.matrix[at[k]];
      this.pooled[at[k]] += factor;
      this.right[at[k]] += factor * target;
      for (let l = 0; l <= k; l++) row[at[l]] += factor * values[l];
    }
  }

  /** The posterior under independent normal priors. */
  solve(means: Vector, variances: Vector): { coefficients: Vector; precision: Cholesky } {
    const precision = new Cholesky(
      this.layout.size,
      (a, b) => this.matrix[a][b] + (a === b ? 1 / variances[a] : 0),
    );
    return {
      coefficients: precision.solve(means.map((value, a) => this.right[a] + value / variances[a])),
      precision,
    };
  }
}

/** The posterior variance of a sum of terms. */
export function varianceOf({ at, values }: Terms, precision: Cholesky, size: number): number {
  const dense = filled(size, 0);
  at.forEach((position, k) => (dense[position] += values[k]));
  const white = precision.whiten(dense);
  return dot(white, white);
}
