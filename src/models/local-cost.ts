import type { Outcome } from '../games/game.js';
import type { PriceGame } from '../games/price-game.js';
import { Cholesky } from '../math/cholesky.js';
import type { Evaluation } from '../math/minimize.js';
import { patternSearch } from '../math/pattern-search.js';
import {
  type Vector,
  accumulate,
  clamp,
  dot,
  filled,
  lowerTriangle,
  mean,
  multiply,
  sum,
  tabulate,
} from '../math/vector.js';

/** The cost of a bundle, less that of the best round's. */
export interface LocalCost {
  at(quantities: Vector): Evaluation;
  /** The variance of each marginal cost at the best round. */
  readonly variances: Vector;
  /** The covariance of the marginal costs, times a vector. */
  timesCovariance(direction: Vector): Vector;
}

// Priors, as shares of the mean ratio of cost to price.
const SHARED_SLOPE_SD = 0.5;
const OWN_SLOPE_SD = 0.8;
/** How much a marginal cost rises when output doubles. */
const CURVATURE = 0.2;

/**
 * A Gaussian process for the part of the cost that `unitCost` does not give. Each round shows one number
 * of it, so the marginal costs of d goods take d rounds to learn.
 */
export function fitLocalCost(game: PriceGame, best: Outcome, others: readonly Outcome[]): LocalCost {
  const known = game.unitCosts.map((cost) => cost ?? 0);
  const size = known.length;
  const hiddenCost = ({ action, response, payoff }: Outcome): number =>
    dot(action, response) - dot(known, response) - game.side * payoff;
  const knownChange = (quantities: Vector): number => dot(known, quantities) - dot(known, best.response);

  // Quantities are measured in money at the starting prices, as shares of a usual round's total.
  const usual = tabulate(size, (i) => mean([best, ...others].map((round) => round.response[i])));
  const worth = game.rails.start.map((price, i) => (game.unitCosts[i] === undefined ? price : 0));
  const total = dot(worth, usual);
  if (total === 0) {
    return {
      at: (quantities) => ({ value: knownChange(quantities), gradient: known }),
      variances: filled(size, 0),
      timesCovariance: () => filled(size, 0),
    };
  }
  const shares = usual.map((quantity, i) => (worth[i] * quantity) / total + 0.5 / size);
  const changeTo = (quantities: Vector): number[] =>
    worth.map((price, i) => (price * (quantities[i] - best.response[i])) / total);
  const ratio = clamp(hiddenCost(best) / (dot(worth, best.response) || total), 0.2, 1);

  const squares = (change: Vector): number[] => change.map((value, i) => (value * value) / (2 * shares[i]));
  const changes = others.map((round) => changeTo(round.response));
  const sums = changes.map(sum);
  const ownSquares = changes.map(squares);
  const squareSums = ownSquares.map(sum);
  const ownCubes = changes.map((change, t) =>
    change.map((value, i) => (ownSquares[t][i] * value) / (6 * shares[i])),
  );
  const relative = changes.map((change) => change.map((value, i) => value / shares[i]));
  const slopeKernel = lowerTriangle(
    others.length,
    (t, s) => SHARED_SLOPE_SD ** 2 * sums[t] * sums[s] + OWN_SLOPE_SD ** 2 * dot(changes[t], changes[s]),
  );
  const crossWeight = 1 / (100 * size);
  const curvedKernel = lowerTriangle(
    others.length,
    (t, s) =>
      squareSums[t] * squareSums[s] +
      (sums[t] * sums[s]) ** 2 / 4 +
      dot(ownSquares[t], ownSquares[s]) +
      dot(ownCubes[t], ownCubes[s]) / 2 +
      crossWeight * dot(changes[t], relative[s]) ** 2,
  );
  const seen = others.map((round, t) => (hiddenCost(round) - hiddenCost(best)) / (total * ratio) - sums[t]);

  const fit = (curvature: number, rounding: number): { noise: Cholesky; residuals: Vector } => ({
    noise: new Cholesky(others.length, (t, s) => {
      const curved = curvature ** 2 * curvedKernel[t][s];
      return slopeKernel[t][s] + curved + rounding + (t === s ? rounding + 1e-4 * curved : 0);
    }),
    residuals: seen.map((value, t) => value - curvature * squareSums[t]),
  });
  const dials = {
    curvature: { start: Math.log(CURVATURE), low: -10, high: 3, step: 1 },
    rounding: { start: -56, low: -56, high: 0, step: 26 },
  };
  const chosen = patternSearch(dials, 7, (settings) => {
    const { noise, residuals } = fit(Math.exp(settings.curvature), Math.exp(settings.rounding));
    const white = noise.whiten(residuals);
    return dot(white, white) + noise.logDeterminant() + (settings.curvature - dials.curvature.start) ** 2;
  });
  const curvature = Math.exp(chosen.curvature);
  const { noise, residuals } = fit(curvature, Math.exp(chosen.rounding));
  const weights = noise.solve(residuals);

  const blend = (rows: readonly Vector[]): number[] =>
    tabulate(size, (i) => sum(rows.map((row, t) => weights[t] * row[i])));
  const slopes = blend(changes).map(
    (own) => 1 + SHARED_SLOPE_SD ** 2 * dot(weights, sums) + OWN_SLOPE_SD ** 2 * own,
  );
  const curvatures = blend(ownSquares).map(
    (own) => curvature + curvature ** 2 * (dot(weights, squareSums) + own),
  );
  const skews = blend(ownCubes).map((own, i) => (curvature ** 2 * own) / (12 * shares[i]));
  const totalCurvature = (curvature ** 2 * dot(weights, multiply(sums, sums))) / 2;

  // Row i: what the rounds say of marginal cost i.
  const explained = tabulate(size, (i) =>
    noise.whiten(changes.map((change, t) => SHARED_SLOPE_SD ** 2 * sums[t] + OWN_SLOPE_SD ** 2 * change[i])),
  );
  const units = worth.map((price) => price * ratio);
  return {
    at(quantities) {
      const change = changeTo(quantities);
      const all = sum(change);
      let value = dot(slopes, change) + (totalCurvature * all * all) / 2;
      const gradient = change.map((own, i) => {
        value += (own * own * (curvatures[i] + skews[i] * own)) / (2 * shares[i]);
        return slopes[i] + totalCurvature * all + (own * (curvatures[i] + 1.5 * skews[i] * own)) / shares[i];
      });
      relative.forEach((row, t) => {
        const product = dot(row, change);
        const weight = curvature ** 2 * crossWeight * weights[t];
        value += weight * product * product;
        accumulate(gradient, 2 * weight * product, row);
      });
      return {
        value: knownChange(quantities) + total * ratio * value,
        gradient: gradient.map((slope, i) => known[i] + units[i] * slope),
      };
    },
    variances: explained.map(
      (row, i) => units[i] ** 2 * Math.max(0, SHARED_SLOPE_SD ** 2 + OWN_SLOPE_SD ** 2 - dot(row, row)),
    ),
    timesCovariance(direction) {
      const scaled = multiply(direction, units);
      const through = filled(others.length, 0);
      explained.forEach((row, i) => accumulate(through, scaled[i], row));
      const shared = SHARED_SLOPE_SD ** 2 * sum(scaled);
      return explained.map(
        (row, i) => units[i] * (shared + OWN_SLOPE_SD ** 2 * scaled[i] - dot(row, through)),
      );
    },
  };
}
