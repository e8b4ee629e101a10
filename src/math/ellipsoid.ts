import { type Vector, accumulate, addScaled, dot, filled, norm, scale, tabulate } from './vector.js';

/**
 * { centre + Σ uₖ·axes[k] : ‖u‖ ≤ 1 }. The axes are a square root of the usual shape matrix, which
 * rounding can make indefinite; a square root cannot go wrong that way.
 */
export interface Ellipsoid {
  readonly centre: Vector;
  readonly axes: readonly Vector[];
}

export const sphere = (centre: Vector, radius: number): Ellipsoid => ({
  centre,
  axes: tabulate(centre.length, (k) => filled(centre.length, 0).with(k, radius)),
});

/** How far the ellipsoid reaches from its centre along a direction. */
export const halfWidth = ({ axes }: Ellipsoid, direction: Vector): number =>
  norm(axes.map((axis) => dot(axis, direction))) / norm(direction);

/** The paper's `ellip`: the least ellipsoid around the half { p : w · (p − centre) ≤ 0 }. */
export function cut({ centre, axes }: Ellipsoid, w: Vector): Ellipsoid {
  const d = axes.length;
  const turned = axes.map((axis) => dot(axis, w));
  const u = scale(turned, 1 / norm(turned));
  const farthest = filled(centre.length, 0);
  axes.forEach((axis, k) => accumulate(farthest, u[k], axis));
  const along = d / (d + 1);
  // A line has no width across the cut, and the update is bisection.
  const across = d === 1 ? 1 : d / Math.sqrt(d * d - 1);
  return {
    centre: addScaled(centre, -1 / (d + 1), farthest),
    axes: axes.map((axis, k) => addScaled(scale(axis, across), (along - across) * u[k], farthest)),
  };
}
