import { dot, mean } from '../../math/vector.js';
import type { SalesPeriod } from './sales.js';

/** How far a log is from the choices of any one utility-maximising buyer. */
export interface Consistency {
  /** The periods judged: the latest that have every good. */
  readonly periods: number;
  /** The share of pairs of periods in which the dearer bundle sold more. */
  readonly violatingPairs: number;
  /** The least utility that a buyer must give up in a period to explain the log, as a share of mean spending. */
  readonly shortfall: number;
}

/** The cost grows with its cube. */
const MOST_PERIODS = 100;

/**
 * A buyer who maximises value less spending is cyclically monotone: Σ pₜ·(xₜ₊₁ − xₜ) ≥ 0 round any cycle of
 * periods. The worst cycle's mean is the paper's ζ, and Karp's algorithm finds it.
 */
export function consistencyOf(all: readonly SalesPeriod[]): Consistency {
  const periods = all.filter(({ missing }) => !missing.includes(true)).slice(-MOST_PERIODS);
  const n = periods.length;
  const spending = periods.map(({ prices, quantities }) => dot(prices, quantities));
  const weights = periods.map(({ prices }, t) =>
    Float64Array.from(periods, ({ quantities }) => dot(prices, quantities) - spending[t]),
  );

  // walks[k][s]: the lightest walk of k steps that ends in s.
  const walks = [new Float64Array(n)];
  for (let k = 1; k <= n; k++) {
    const next = new Float64Array(n).fill(Infinity);
    for (let t = 0; t < n; t++) {
      const [from, row] = [walks[k - 1][t], weights[t]];
      for (let s = 0; s < n; s++) if (from + row[s] < next[s]) next[s] = from + row[s];
    }
    walks.push(next);
  }
  const worst = Math.min(
    0,
    ...periods.map((_, s) => Math.max(...periods.map((__, k) => (walks[n][s] - walks[k][s]) / (n - k)))),
  );

  let violations = 0;
  for (let t = 0; t < n; t++)
    for (let s = 0; s < t; s++) if (weights[t][s] + weights[s][t] < -1e-9 * spending[t]) violations++;
  return {
    periods: n,
    violatingPairs: violations / ((n * (n - 1)) / 2) || 0,
    shortfall: -worst / mean(spending) || 0,
  };
}
