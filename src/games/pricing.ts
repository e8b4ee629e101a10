import { sum } from '../math/vector.js';
import { has, readNumber, readNumbers } from './fields.js';
import { InputError } from './input-error.js';
import { type Market, checkEntries } from './market.js';
import type { PricingProblem } from './problem.js';
import { Rails } from './rails.js';

export function pricingGame({ goods }: PricingProblem): Market {
  checkEntries('goods', goods);
  const unitCosts = goods.map((good) => good.unitCost);
  const costsKnown = unitCosts.every((cost) => cost !== undefined);
  return {
    actionField: 'prices',
    names: goods.map((good) => good.name),
    side: 1,
    unitCosts,
    rails: new Rails(
      goods.map((good) => good.min),
      goods.map((good) => good.max),
      goods.map((good) => good.start),
    ),
    read(observation, action) {
      const response = readNumbers(observation, 'quantities', goods.length, 0);
      const profit = has(observation, 'profit') ? readNumber(observation, 'profit') : undefined;
      const payoff = costsKnown ? sum(response.map((sold, i) => (action[i] - unitCosts[i]) * sold)) : profit;
      if (payoff === undefined) throw new InputError('profit is missing, and not every good has a unitCost');
      return { action, response, payoff };
    },
  };
}
