import { contractGame } from './contract.js';
import type { Market } from './market.js';
import { pricingGame } from './pricing.js';
import type { Problem } from './problem.js';
import { type Roads, tollingGame } from './tolling.js';

/** Throws an `InputError` if the problem's values do not fit together. */
export function gameOf(problem: Problem): Market | Roads {
  switch (problem.kind) {
    case 'pricing':
      return pricingGame(problem);
    case 'contract':
      return contractGame(problem);
    case 'tolling':
      return tollingGame(problem);
  }
}
