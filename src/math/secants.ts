import { type Vector, accumulate, dot, norm, scale } from './vector.js';

/** A move, and the change in the gradient that it caused. */
export interface Secant {
  readonly move: Vector;
  readonly change: Vector;
}

/**
 * L-BFGS's inverse curvature times the gradient, in the coordinates that are not pinned to a bound.
 * Undefined when no secant shows curvature there.
 */
export function quasiNewtonStep(
  secants: readonly Secant[],
  gradient: Vector,
  pinned: readonly boolean[],
): Vector | undefined {
  const free = (a: Vector): number[] => a.map((entry, i) => (pinned[i] ? 0 : entry));
  const usable = secants
    .map(({ move, change }) => ({ move: free(move), change: free(change) }))
    .filter(({ move, change }) => dot(move, change) > 1e-12 * norm(move) * norm(change));
  const last = usable.at(-1);
  if (!last) return undefined;

  const rest = free(gradient);
  const weights = usable.toReversed().map(({ move, change }) => {
    const weight = dot(move, rest) / dot(move, change);
    accumulate(rest, -weight, change);
    return weight;
  });
  const step = scale(rest, dot(last.move, last.change) / dot(last.change, last.change));
  usable.forEach(({ move, change }, k) => {
    accumulate(step, weights[usable.length - 1 - k] - dot(change, step) / dot(move, change), move);
  });
  return step;
}
