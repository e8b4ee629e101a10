import { type Evaluation, minimizeOnBox } from '../minimize.js';
import { type Vector, addScaled, clampEach, dot, filled, maxAbs, minBy, scale, subtract } from '../vector.js';
import { EquilibriumSolver } from './equilibrium.js';
import type { Graph } from './graph.js';
import { type Latency, marginalCost, totalTime } from './latency.js';

export interface TollPlan {
  readonly tolls: Vector;
  readonly flows: Vector;
  readonly totalTime: number;
}

/**
 * The tolls within `caps` that give the least total time, for known latencies.
 *
 * Marginal-cost tolls are optimal when the caps allow them. Otherwise the problem is not convex, and the
 * answer is the best local minimum from three starts: `known`, the capped marginal-cost tolls, and the
 * tolls that bring the flow closest to the system optimum.
 */
export function bestTolls(
  graph: Graph,
  latencies: readonly Latency[],
  caps: Vector,
  known: Vector,
): TollPlan {
  const solver = new EquilibriumSolver(graph);
  const externalities = (flows: Vector): number[] =>
    flows.map((flow, link) => flow * latencies[link].slope(flow));
  const optimum = solver.solve(latencies.map(marginalCost)).flows;
  const least = totalTime(latencies, optimum);
  const marginal = externalities(optimum);
  if (marginal.every((toll, link) => toll <= caps[link]))
    return { tolls: marginal, flows: optimum, totalTime: least };

  const none = filled(caps.length, 0);
  const flowsAt = (tolls: Vector): Vector => solver.solve(latencies, tolls).flows;
  const plan = (tolls: Vector): TollPlan => {
    const flows = flowsAt(tolls);
    return { tolls, flows, totalTime: totalTime(latencies, flows) };
  };
  const capped = clampEach(marginal, none, caps);
  const firstStep = 0.2 * maxAbs(marginal);

  const timeAndGradient = (tolls: Vector): Evaluation => {
    const here = plan(tolls);
    // Flows answer tolls symmetrically, so one nudge along the unpriced externality gives every derivative.
    const nudge = 1e-3;
    const nudged = flowsAt(addScaled(tolls, nudge, subtract(externalities(here.flows), tolls)));
    return { value: here.totalTime, gradient: scale(subtract(nudged, here.flows), 1 / nudge) };
  };

  // The paper's dual problem. It is convex, so it crosses the plateaus of the total time.
  const dual = (tolls: Vector): Evaluation => {
    const flows = flowsAt(tolls);
    const shortfall = subtract(optimum, flows);
    const between = flows.map((flow, link) => meanTime(latencies[link], flow, optimum[link]));
    return { value: dot(shortfall, addScaled(between, 1, tolls)), gradient: shortfall };
  };

  const box = { low: none, high: caps, firstStep, tolerance: 1e-5 };
  const closest = minimizeOnBox(dual, { ...box, start: capped, iterations: 25 }).point;
  const tries = [known, capped, closest].map((start) =>
    minimizeOnBox(timeAndGradient, { ...box, start, iterations: 12 }),
  );
  const start = minBy(tries, ({ value }) => value).point;
  return plan(
    minimizeOnBox(timeAndGradient, { ...box, start, firstStep: firstStep / 10, iterations: 60 }).point,
  );
}

/** Simpson's rule for the mean of a latency between two flows. */
const meanTime = (latency: Latency, from: number, to: number): number =>
  (latency.time(from) + 4 * latency.time((from + to) / 2) + latency.time(to)) / 6;
