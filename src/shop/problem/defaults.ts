import type { ShopProblem } from './problem.js';
import { type Defaults, isSameValue } from './terms.js';

export type ShopDefaults = Defaults & { readonly hasSkus: boolean };

const known = new WeakMap<ShopProblem, ShopDefaults>();

/** A largest change or endings that every good of the problem has are the shop's rule, and so a new good's too. */
export function defaultsOf(problem: ShopProblem): ShopDefaults {
  const { goods } = problem;
  const shared = <Field extends 'maxStep' | 'endings'>(
    field: Field,
  ): (typeof goods)[number][Field] | undefined =>
    goods.every((good) => isSameValue(good[field], goods[0][field])) ? goods[0][field] : undefined;
  const defaults = known.get(problem) ?? {
    ...problem,
    maxStep: problem.maxStep ?? shared('maxStep'),
    endings: problem.endings ?? shared('endings'),
    hasSkus: goods.some(({ sku }) => sku !== undefined),
  };
  known.set(problem, defaults);
  return defaults;
}
