import { type Vector, addScaled, clampEach, distance, dot, filled, norm, scale, subtract } from './vector.js';

/** A bounded convex set, known by its membership oracle. Write one by hand for a set of your own. */
export interface ConvexSet {
  /** Any point well inside. */
  readonly centre: Vector;
  contains(point: Vector): boolean;
  /** The response that a point stands for, where the set is a change of coordinates. */
  embed?(point: Vector): Vector;
}

/** A convex set that a leader can act in. */
export interface ActionSet extends ConvexSet {
  /** The whole set lies within this distance of the centre. */
  readonly radius: number;
  /** The nearest point of the set. */
  project(point: Vector): Vector;
}

/** All points between `low` and `high`. */
export function box(low: Vector, high: Vector): ActionSet {
  if (
    low.length !== high.length ||
    !low.every((value, i) => value <= high[i] && Number.isFinite(high[i] - value))
  ) {
    throw new RangeError('a box needs finite corners of one length, with low at most high');
  }
  return {
    centre: scale(addScaled(low, 1, high), 0.5),
    radius: distance(low, high) / 2,
    contains: (point) => point.every((value, i) => value >= low[i] && value <= high[i]),
    project: (point) => clampEach(point, low, high),
  };
}

/** All points within `radius` of `centre`. */
export function ball(centre: Vector, radius: number): ActionSet {
  if (!(radius > 0 && radius < Infinity))
    throw new RangeError(`a ball needs a finite radius above 0, not ${radius}`);
  return {
    centre,
    radius,
    contains: (point) => distance(point, centre) <= radius,
    project(point) {
      const away = distance(point, centre);
      return away <= radius ? point : addScaled(centre, radius / away, subtract(point, centre));
    },
  };
}

/** The paper's restricted price space 𝒫 = { p ≥ 0 : ‖p‖ ≤ radius }. */
export function nonNegativeBall(dimension: number, radius: number): ActionSet {
  const whole = ball(filled(dimension, 0), radius);
  return {
    centre: filled(dimension, radius / (2 * Math.sqrt(dimension))),
    radius: 1.5 * radius,
    contains: (point) => point.every((value) => value >= 0) && norm(point) <= radius,
    project: (point) => whole.project(point.map((value) => Math.max(0, value))),
  };
}

/** All x with normals[k] · x ≤ limits[k]. `centre` is any point strictly inside. */
export function polytope({
  normals,
  limits,
  centre,
}: {
  normals: readonly Vector[];
  limits: Vector;
  centre: Vector;
}): ConvexSet {
  if (!normals.every((normal, k) => dot(normal, centre) < limits[k])) {
    throw new RangeError('the centre of a polytope must lie strictly inside it');
  }
  return { centre, contains: (point) => normals.every((normal, k) => dot(normal, point) <= limits[k]) };
}

/** Claim 18: C_δ = (1 − 2δ)·C + δ·𝟏, which lies well inside C when C holds the unit cube. */
export function shrink(set: ConvexSet, delta: number): ConvexSet {
  if (!(delta >= 0 && delta < 0.5)) throw new RangeError(`δ must be from 0 to below 1/2, not ${delta}`);
  return {
    ...set,
    centre: set.centre.map((value) => (1 - 2 * delta) * value + delta),
    contains: (point) => set.contains(point.map((value) => (value - delta) / (1 - 2 * delta))),
  };
}
