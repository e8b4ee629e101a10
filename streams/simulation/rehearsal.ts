import { InputError, quote } from '../../src/core/input-error.js';
import { LIMITS } from '../../src/core/limits.js';
import type { PricingProblem } from '../../src/pricing/problem.js';
import type { LoggedShop } from '../../src/shop/advice/logged-shop.js';
import { type GoodReview, type MarketReview, NO_CLEAR_GAIN } from '../../src/shop/advice/review.js';
import { type LoggedSales, salesFor, salesOf } from '../../src/shop/advice/sales.js';
import { held, pricingOf } from '../logs/shop/problem-of-log.js';
import type { StepRules } from '../logs/shop/terms.js';

const REASONS_SHOWN = 8;

/** A log's one market, as far as it can be rehearsed. */
export interface Rehearsal {
  readonly problem: PricingProblem;
  readonly sales: LoggedSales;
  /** A sentence each. */
  readonly notes: readonly string[];
}

function reasonsOf(goods: readonly GoodReview[]): string[] {
  const reasons = goods.slice(0, REASONS_SHOWN).map(({ name, reason }) => `${quote(name)}: ${reason}`);
  const hidden = goods.length - reasons.length;
  return hidden > 0 ? [...reasons, `and ${hidden} more, which \`replay\` lists`] : reasons;
}

/** A fit has a curve for every good, even where it is only the prior's guess. So what `replay` distrusts keeps its price. */
export function rehearsalOf(shop: LoggedShop, review: MarketReview, rules: StepRules): Rehearsal {
  const sales = salesOf(shop, 0);
  const { problem, notes } = pricingOf(shop, rules);
  const isTrusted = review.goods.map(({ doubt }) => doubt === null || doubt === NO_CLEAR_GAIN);
  const distrusted = review.goods.filter((_, i) => !isTrusted[i]);
  if (!isTrusted.includes(true))
    throw new InputError(
      `there is nothing to rehearse, since the log supports no price: ${reasonsOf(distrusted).join('; ')}`,
    );

  const hasRoom = problem.goods.length <= LIMITS.goods;
  const goods = problem.goods.flatMap((good, i) => (isTrusted[i] ? good : hasRoom ? held(good) : []));
  if (goods.length > LIMITS.goods)
    throw new InputError(
      `the log supports prices for ${goods.length} goods, and a rehearsal may have ${LIMITS.goods}; choose some with --where`,
    );
  const kept = { ...problem, goods };
  const fate = hasRoom ? "Held at today's price" : 'Left out';
  return {
    problem: kept,
    sales: salesFor(
      sales,
      [...isTrusted.keys()].filter((i) => hasRoom || isTrusted[i]),
    ),
    notes: [
      ...notes,
      ...(distrusted.length > 0
        ? [`${fate}, since the log supports no other: ${reasonsOf(distrusted).join('; ')}.`]
        : []),
    ],
  };
}
