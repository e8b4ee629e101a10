import { contractGame } from './contract.js';
import type { PriceGame } from './price-game.js';
import { pricingGame } from './pricing.js';
import type { Problem } from './problem.js';
import { type Roads, tollingGame } from './tolling.js';

/** Throws an `InputError` if the problem's values do not fit together. */
export function gameOf(problem: Problem): PriceGame | Roads {
  switch (problem.kind) {
    case 'pricing':
      return pricingGame(problem);
    case 'contract':
      return contractGame(problem);
    case 'tolling':
      return tollingGame(problem);
  }
}
