import { Cholesky } from './cholesky.js';
import type { ConvexSet } from './convex-set.js';
import { type Random, gaussians, uniform } from './random.js';
import { type Vector, addScaled, centroid, mean, minBy, tabulate } from './vector.js';

// Belloni, Liang, Narayanan and Rakhlin, "Escaping the Local Minima via Simulated Annealing" (COLT 2015).

/** A computation that yields the points whose log density it needs. */
export type Asking<Answer, Point = Vector> = Generator<Point, Answer, number>;

interface Probe {
  readonly at: number;
  readonly logDensity: number;
}

/** The rejection step's envelope, in logs above the mode found. */
const HEADROOM = 1;
/** Density this far below the mode, in logs, is cut off. */
const TAIL = 9;
/** Bounds each search, since evaluations may be noisier than β. */
const MOST_TRIES = 40;

/** The interval of t for which point + t·direction is in the set. */
export function chord(set: ConvexSet, point: Vector, direction: Vector): [number, number] {
  const reach = (sense: number): number => {
    const within = (t: number): boolean => set.contains(addScaled(point, sense * t, direction));
    let [inside, outside] = [0, 1];
    while (within(outside)) {
      [inside, outside] = [outside, 2 * outside];
      if (outside > 1e60) throw new RangeError('the set is not bounded');
    }
    for (let halvings = 0; halvings < 80 && outside - inside > 1e-5 * outside; halvings++) {
      const middle = (inside + outside) / 2;
      if (within(middle)) inside = middle;
      else outside = middle;
    }
    return sense * inside;
  };
  return [reach(-1), reach(1)];
}

/**
 * One step for a nearly log-concave density: a random chord, then a draw from the density on it.
 *
 * @param slack β: how far the log density may be from concave.
 */
export function* hitAndRun(
  set: ConvexSet,
  point: Vector,
  rounding: Cholesky,
  random: Random,
  slack = 0,
): Asking<Vector> {
  const direction = rounding.colour(gaussians(random, point.length));
  const line = drawOnChord(...chord(set, point, direction), random, Math.max(slack, HEADROOM / 3));
  let step = line.next();
  while (!step.done) step = line.next(yield addScaled(point, step.value, direction));
  return addScaled(point, step.value, direction);
}

function* drawOnChord(low: number, high: number, random: Random, slack: number): Asking<number, number> {
  const mode = yield* bracketMode(low, high, slack);
  const left = yield* bracketTail(mode, low);
  const right = yield* bracketTail(mode, high);
  for (let tries = 0; tries < 3 * MOST_TRIES; tries++) {
    const at = uniform(random, left, right);
    if (Math.log(random()) < (yield at) - mode.logDensity - HEADROOM) return at;
  }
  return mode.at;
}

function* probe(at: number): Asking<Probe, number> {
  return { at, logDensity: yield at };
}

/** Drops a quarter or more of the interval at a time, until the density at its quartiles is level. */
function* bracketMode(low: number, high: number, slack: number): Asking<Probe, number> {
  for (let tries = 0; ; tries++) {
    const left = yield* probe((3 * low + high) / 4);
    const middle = yield* probe((low + high) / 2);
    const right = yield* probe((low + 3 * high) / 4);
    const best = minBy([middle, left, right], ({ logDensity }) => -logDensity);
    const below = ({ logDensity }: Probe): boolean => logDensity < best.logDensity - slack;
    if (tries === MOST_TRIES || ![left, middle, right].some(below)) return best;
    for (const point of [left, middle]) if (point.at < best.at && below(point)) low = point.at;
    for (const point of [right, middle]) if (point.at > best.at && below(point)) high = point.at;
  }
}

/** Bisects between the mode and an end for a point where the density has become negligible. */
function* bracketTail(mode: Probe, end: number): Asking<number, number> {
  let [near, far] = [mode.at, end];
  for (
    let tries = 0;
    tries < MOST_TRIES && Math.abs(far - mode.at) > 2.5 * Math.abs(near - mode.at);
    tries++
  ) {
    const middle = (near + far) / 2;
    if ((yield middle) < mode.logDensity - TAIL) far = middle;
    else near = middle;
  }
  return far;
}

/** The root of the points' covariance. */
export function roundingOf(points: readonly Vector[]): Cholesky {
  const centre = centroid(points);
  const covariance = (i: number, j: number): number =>
    mean(points.map((point) => (point[i] - centre[i]) * (point[j] - centre[j])));
  return new Cholesky(centre.length, covariance);
}

/** Nearly uniform points of a set. Each pass is rounded by the last, so a long thin set is covered too. */
export function uniformPoints(set: ConvexSet, count: number, random: Random): Vector[] {
  const { centre } = set;
  if (!set.contains(centre)) throw new RangeError('the centre of a set must lie inside it');
  let rounding = new Cholesky(centre.length, (i, j) => (i === j ? 1 : 0));
  let points = tabulate(count, () => centre);
  for (let pass = 0, settled = 0; pass < 60 && settled < 4; pass++) {
    points = points.map((start) => {
      let point = start;
      for (let step = 0; step < 2 * centre.length; step++) {
        const direction = rounding.colour(gaussians(random, centre.length));
        point = addScaled(point, uniform(random, ...chord(set, point, direction)), direction);
      }
      return point;
    });
    const before = rounding.logDeterminant();
    rounding = roundingOf(points);
    if (pass > 0 && rounding.logDeterminant() < before) settled++;
  }
  return points;
}
