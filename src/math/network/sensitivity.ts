import { type Vector, accumulate, dot, filled, norm, scale } from '../vector.js';
import type { EquilibriumSolver } from './equilibrium.js';

/**
 * How an equilibrium answers a small change c in link costs: the flows change by −Σ v·(v·c) over the
 * vectors v returned. They span the swaps between routes in use, and are orthonormal under the slopes.
 */
export function sensitivity({ byTrip }: EquilibriumSolver, slopes: Vector): Vector[] {
  const roots = slopes.map(Math.sqrt);
  const basis: Vector[] = [];
  const tried = new Set<string>();
  for (const choices of byTrip) {
    const [first, ...others] = choices.filter((route) => route.flow > 0);
    for (const route of others) {
      const swap = filled(slopes.length, 0);
      for (const link of route.links) swap[link] += roots[link];
      for (const link of first.links) swap[link] -= roots[link];
      const key = swap.flatMap((value, link) => (value === 0 ? [] : link)).join();
      if (tried.has(key)) continue;
      tried.add(key);
      const length = norm(swap);
      for (const vector of basis) accumulate(swap, -dot(swap, vector), vector);
      if (norm(swap) > 1e-6 * length) basis.push(scale(swap, 1 / norm(swap)));
    }
  }
  return basis.map((vector) => vector.map((value, link) => value / roots[link]));
}
