import type { Context } from '../../core/context.js';
import type { Why } from '../books.js';
import { toMicros } from '../problem/micros.js';
import type { ShopProblem } from '../problem/problem.js';
import type { Terms } from '../problem/terms.js';
import type { Catalogue } from './catalogue.js';

export interface StandingGood {
  readonly terms: Terms;
  readonly editedIn: number;
}

/** The prices that came off the shelf in one round. */
export interface ReplacedPrices {
  /** When that round ended. */
  readonly end: number;
  readonly lines: Int32Array;
  readonly prices: Float32Array;
}

/** A price that its owner wants from round `first` to round `last`. */
export interface Promotion {
  readonly price: number;
  readonly first: number;
  readonly last: number;
}

/** What may change a price: the learner's reasons, a `price` event, or a good's going on sale. */
export const CAUSES = ['better', 'test', 'stock', 'rule', 'manual', 'listed', 'promotion'] as const;
export type Cause = (typeof CAUSES)[number];

/** A shop at one moment. Its lists are those of `Books`, but stock is in millionths. */
export interface Shelves {
  readonly goods: StandingGood[];
  readonly prices: Float64Array;
  readonly starts: Float64Array;
  /** By line: the ends of the learner's last change, or 0. They are not in the books. */
  readonly askedFrom: Float32Array;
  readonly askedTo: Float32Array;
  readonly pinned: Uint8Array;
  readonly offSale: Uint8Array;
  readonly changedIn: Int32Array;
  /** By line: the price before that change, and its place in `CAUSES`. They are for people, and not in the books. */
  readonly was: Float64Array;
  readonly causes: Uint8Array;
  readonly stock: Float64Array;
  readonly countedIn: Int32Array;
  context: Context;
  /** By line: the changes that wait for an answer. Undefined unless the last action only proposed. */
  proposals: Map<number, { readonly price: number; readonly why: Why }> | undefined;
  readonly declinedIn: Map<number, number>;
  /** By line: the mean price of its last sales, where that was not the shelf's. */
  readonly offShelf: Map<number, number>;
  /** By line: those that are not over, and the price to go back to while one is on the shelf. */
  readonly promotions: Map<number, readonly Promotion[]>;
  readonly regular: Map<number, number>;
  /** Of the last 30 days, at least. */
  replaced: readonly ReplacedPrices[];
  /** By line: the lowest price of the 30 days before its last change. */
  readonly lowestBefore: Float32Array;
}

type Lists = {
  [Field in keyof Shelves as Shelves[Field] extends ArrayBufferView ? Field : never]: Shelves[Field];
};

export const listsFor = (lineCount: number): Lists => ({
  prices: new Float64Array(lineCount),
  starts: new Float64Array(lineCount),
  askedFrom: new Float32Array(lineCount),
  askedTo: new Float32Array(lineCount),
  pinned: new Uint8Array(lineCount),
  offSale: new Uint8Array(lineCount),
  changedIn: new Int32Array(lineCount),
  was: new Float64Array(lineCount),
  causes: new Uint8Array(lineCount),
  stock: new Float64Array(lineCount).fill(NaN),
  countedIn: new Int32Array(lineCount),
  lowestBefore: new Float32Array(lineCount).fill(Infinity),
});

/** With no goods. It is only ever copied. */
export const BARE: Shelves = {
  ...listsFor(0),
  goods: [],
  context: new Map(),
  proposals: undefined,
  declinedIn: new Map(),
  offShelf: new Map(),
  promotions: new Map(),
  regular: new Map(),
  replaced: [],
};

/** A copy with places for at least `goodCount` goods. A new place stands retired until its good is added. */
export function copyOf(old: Shelves, goodCount: number, { firstTerms, stores }: Catalogue): Shelves {
  const added = firstTerms.slice(old.goods.length, goodCount);
  const goods = [
    ...old.goods,
    ...added.map((terms) => ({ terms: { ...terms, retired: true }, editedIn: 0 })),
  ];
  const lists = listsFor(goods.length * stores.count);
  for (const name of Object.keys(lists) as (keyof typeof lists)[]) lists[name].set(old[name]);
  for (let good = old.goods.length; good < goods.length; good++)
    for (const list of [lists.prices, lists.starts])
      list.fill(goods[good].terms.start, good * stores.count, (good + 1) * stores.count);
  return {
    ...old,
    ...lists,
    goods,
    proposals: old.proposals && new Map(old.proposals),
    declinedIn: new Map(old.declinedIn),
    offShelf: new Map(old.offShelf),
    promotions: new Map(old.promotions),
    regular: new Map(old.regular),
  };
}

export function openingShelves({ goods }: ShopProblem, catalogue: Catalogue): Shelves {
  const shelves = copyOf(BARE, goods.length, catalogue);
  const { count } = catalogue.stores;
  goods.forEach((terms, good) => {
    shelves.goods[good] = { terms: { ...terms, retired: false }, editedIn: 1 };
    if (terms.stock === undefined) return;
    shelves.stock.fill(toMicros(terms.stock), good * count, (good + 1) * count);
    shelves.countedIn.fill(1, good * count, (good + 1) * count);
  });
  return shelves;
}
