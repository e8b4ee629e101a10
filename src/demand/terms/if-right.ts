import { clamp, sum } from '../../math/vector.js';
import type { Cells } from '../cells.js';
import type { Beliefs } from '../term.js';
import { PRICE_INDEX } from './price-index.js';

/** The name of the term, which itself depends on this file. */
export const RECAPTURE = 'recapture';

/** A thinner margin says more about competition or a loss leader than about the customers. */
const LARGEST_ELASTICITY = 7;

/**
 * By good: the own-price elasticity e at which its reference price would be the best one. Undefined without a cost.
 * With margins M, their mean M̄ for a unit of its size, recapture ρ, and the price index's coefficient γ, profit is flat when
 *
 *     1 + e · (M − ρ · M̄) / price + γ · Σ units · M / Σ units · price = 0
 */
export function elasticitiesIfRight(cells: Cells, beliefs: Beliefs): (number | undefined)[] {
  const { goods, follower } = cells.panel;
  const implied: (number | undefined)[] = goods.map(() => undefined);
  for (const group of cells.groups) {
    const members = group.goods.flatMap((good, member) => {
      const { unitCost } = goods[good];
      const start = cells.reference[group.aisles[0].lines[member]];
      const units = sum(group.aisles.map(({ lines }) => beliefs.rates[lines[member]]));
      return unitCost === undefined || start === 0 ? [] : { good, start, units, margin: start - unitCost };
    });
    const profit = sum(members.map(({ units, margin }) => units * margin));
    const rivalry = members.length > 1 ? 1 : 0;
    const meanMargin =
      (rivalry * profit) / sum(members.map(({ good, units }) => cells.sizes[good] * units)) || 0;
    const marginShare = (rivalry * profit) / sum(members.map(({ units, start }) => units * start)) || 0;
    for (const { good, start, margin } of members) {
      const lost = (margin - beliefs.coefficient(RECAPTURE, good) * cells.sizes[good] * meanMargin) / start;
      const gained = Math.max(0, 1 + beliefs.coefficient(PRICE_INDEX, good) * marginShare);
      const sign = follower === 'agent' ? 1 : -1;
      implied[good] = sign * clamp(gained / Math.max(-sign * lost, 1e-9), 0, LARGEST_ELASTICITY);
    }
  }
  return implied;
}
