import type { Context } from '../../core/context.js';
import type { ShopGood } from '../books.js';
import { defaultsOf } from '../problem/defaults.js';
import { sortedEndings } from '../problem/ending-grid.js';
import type { ShopProblem } from '../problem/problem.js';
import {
  CENT,
  DEFAULTED_FIELDS,
  type Terms,
  floorOf,
  isSameValue,
  roundedProduct,
  taxWithCommission,
  withDefaults,
} from '../problem/terms.js';
import type { Calendar } from '../time/calendar.js';
import type { Catalogue } from './catalogue.js';
import type { Shelves } from './shelves.js';

/** By the shop's default: the first round whose action is chosen with it now stands. */
export type DefaultEdits = Partial<Record<(typeof DEFAULTED_FIELDS)[number], number>>;

export const defaultEditsBetween = (before: ShopProblem, after: ShopProblem, knownIn: number): DefaultEdits =>
  Object.fromEntries(
    DEFAULTED_FIELDS.filter((field) => !isSameValue(before[field], after[field])).map((field) => [
      field,
      knownIn,
    ]),
  );

export function nearOf({ near }: Terms, good: number, context: Context): ShopGood['near'] {
  const values = near && context.get(near.context);
  const value = values?.goods.get(good) ?? values?.shop;
  if (!near || typeof value !== 'number' || value <= 0) return undefined;
  return {
    context: near.context,
    low: roundedProduct(near.min ?? 0, value),
    high: roundedProduct(near.max ?? Infinity, value),
  };
}

/** The goods as the books have them, with the shop's defaults, its context and its calendar applied. */
export const shopGoodsOf = (
  { goods, context }: Shelves,
  { problem, calendar, catalogue }: { problem: ShopProblem; calendar: Calendar; catalogue: Catalogue },
  defaultEdits: DefaultEdits,
): ShopGood[] =>
  goods.map(({ terms: own, editedIn }, good) => {
    const terms = withDefaults(own, defaultsOf(problem));
    const inherited = DEFAULTED_FIELDS.filter((field) => own[field] === undefined);
    const { name, sku } = catalogue.names.labelOf(catalogue.keys[good]);
    return {
      name,
      ...(sku !== undefined && { sku }),
      group: terms.group,
      start: terms.start,
      unitCost: terms.unitCost,
      low: floorOf(terms),
      high: terms.max,
      maxStep: terms.maxStep,
      tick: terms.tick ?? CENT,
      endings: terms.endings && sortedEndings(terms.endings),
      hold: terms.hold ?? 1,
      near: nearOf(terms, good, context),
      onlyDown: terms.onlyDown ?? false,
      tax: taxWithCommission(terms),
      sellBy: terms.sellBy === undefined ? undefined : calendar.roundOf(calendar.endOfDay(terms.sellBy)),
      salvage: terms.salvage ?? 0,
      perishable: terms.perishable ?? false,
      retired: terms.retired ?? false,
      editedIn: Math.max(editedIn, ...inherited.map((field) => defaultEdits[field] ?? 0)),
    };
  });
