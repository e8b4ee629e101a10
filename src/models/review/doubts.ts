import type { PricingProblem } from '../../games/problem.js';
import { Cholesky } from '../../math/cholesky.js';
import { type Vector, dot, lowerTriangle, mean, minBy, norm, scale } from '../../math/vector.js';
import type { Estimate } from '../findings.js';
import type { Sales, SalesPeriod } from './sales.js';

const FEWEST_PERIODS = 10;
/** In log prices. */
const LEAST_MOVEMENT = 0.003;
/** The share of a price's variance that the other prices may explain. */
const MOST_EXPLAINED = 0.8;

const centred = (values: Vector): number[] => {
  const centre = mean(values);
  return values.map((value) => value - centre);
};

/** The least-squares line of a good's log quantity on its own log price. */
export function ownPriceLine(
  periods: readonly SalesPeriod[],
  good: number,
): { slope: number; at: (price: number) => number; mean: number } {
  const sold = periods.filter(({ quantities }) => quantities[good] > 0);
  const x = sold.map(({ prices }) => Math.log(prices[good]));
  const y = sold.map(({ quantities }) => Math.log(quantities[good]));
  const [meanX, meanY, moves] = [mean(x), mean(y), centred(x)];
  const slope = norm(moves) > 1e-9 ? dot(moves, y) / dot(moves, moves) : 0;
  return { slope, at: (price) => meanY + slope * (Math.log(price) - meanX), mean: meanY };
}

export interface Doubt {
  readonly reason: string;
  /** Whether the log says nothing of the elasticity, so that any figure would be the prior's. */
  readonly blind?: boolean;
  /** Whether its price cannot be told from another's. */
  readonly entangled?: boolean;
}

/** For each good, why the log cannot support a price, if it cannot. The model alone would borrow an answer from the other goods. */
export function doubtsAbout(
  { names, periods }: Sales,
  { goods }: PricingProblem,
  elasticities: readonly Estimate[],
): (Doubt | undefined)[] {
  const moves = names.map((_, i) => centred(periods.map(({ prices }) => Math.log(prices[i]))));
  const moved = moves.map((move) => norm(move) / Math.sqrt(periods.length) > LEAST_MOVEMENT);
  const units = moves.map((move, i) => scale(move, moved[i] ? 1 / norm(move) : 0));
  const correlations = lowerTriangle(names.length, (i, j) => (i === j ? 1 + 1e-9 : dot(units[i], units[j])));
  const inflation = new Cholesky(names.length, (i, j) => correlations[i][j]).inverseDiagonal();

  return names.map((_, i) => {
    const selling = periods.filter(({ quantities }) => quantities[i] > 0).length;
    if (selling < FEWEST_PERIODS)
      return {
        reason: `it has sales in ${selling} of the periods, and ${FEWEST_PERIODS} are needed`,
        blind: true,
      };
    if (!moved[i]) return { reason: 'its price never moved', blind: true };
    const lastSold = periods.findLastIndex(({ quantities }) => quantities[i] > 0);
    // A slow seller has long gaps by chance.
    if (periods.length - 1 - lastSold > FEWEST_PERIODS * (lastSold / selling))
      return { reason: `it has not sold since ${periods[lastSold].label}` };
    const { start, unitCost = 0, maxStep = Infinity } = goods[i];
    if (unitCost > start * (1 + maxStep)) {
      return {
        reason: `its cost, ${unitCost}, is more than a step above its price: check that the cost is for one unit`,
      };
    }
    const correlation = (j: number): number => (j === i ? 0 : correlations[Math.max(i, j)][Math.min(i, j)]);
    const twin = minBy([...names.keys()], (j) => -Math.abs(correlation(j)));
    // With nearly as many goods as periods, the others explain any price by chance; then only pairs are judged.
    const explained = periods.length > 3 * names.length ? 1 - 1 / inflation[i] : correlation(twin) ** 2;
    if (explained > MOST_EXPLAINED) {
      return {
        reason: `its price moved together with that of ${names[twin]} (correlation ${correlation(twin).toFixed(2)}), so their effects cannot be told apart`,
        entangled: true,
      };
    }
    const { estimate, high } = elasticities[i];
    if (estimate > 0 || (ownPriceLine(periods, i).slope > 0 && high > -1)) {
      return {
        reason:
          'over the log as a whole demand rises with its price, which usually means that the price followed demand',
      };
    }
    if (high >= 0) return { reason: 'its price has no clear effect on its sales' };
    if (estimate >= -1)
      return {
        reason: `demand is too inelastic (${estimate.toFixed(2)}) to have a best price in the range seen`,
      };
    return undefined;
  });
}
