import type { Estimate } from '../../core/findings.js';
import type { Books } from '../books.js';
import { controlGain } from '../gain/control-gain.js';
import { type Gain, gainOf } from '../gain/gain.js';
import { elasticitiesOf } from '../model/elasticities.js';
import { tradedRounds } from '../model/panel-of-books.js';
import { Plan } from './plan.js';

/** What a shop's learner has found, and gained. */
export interface ShopFindings {
  /** By the shop's own randomised tests. Null while it cannot be told. */
  readonly gain: Gain | null;
  /** The same by the control stores alone. Only where there are some. */
  readonly controlGain?: Estimate | null;
  /** Of each good's sales to its own price, at today's prices, once customers are used to a change. */
  readonly elasticities: readonly { readonly good: string; readonly elasticity: Estimate | null }[];
}

/** Undefined until the shop has traded. */
export const planIfTraded = (books: Books): Plan | undefined =>
  tradedRounds(books).length > 0 ? new Plan(books) : undefined;

export function findingsOf(books: Books, plan = planIfTraded(books)): ShopFindings {
  const elasticities = plan?.hasEvidence ? elasticitiesOf(books, plan.model) : [];
  return {
    gain: plan ? gainOf(books, plan.model) : null,
    ...(books.controls.length > 0 && { controlGain: controlGain(books) }),
    elasticities: books.goods.flatMap(({ name, retired }, good) =>
      retired ? [] : { good: name, elasticity: elasticities.at(good) ?? null },
    ),
  };
}
