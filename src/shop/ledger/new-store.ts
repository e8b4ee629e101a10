import type { Context } from '../../core/context.js';
import type { ShopRound } from '../books.js';
import type { SavedLedger } from './ledger.js';
import type { Notice } from './notices.js';
import type { SavedPage } from './page.js';
import { type Shelves, listsFor } from './shelves.js';

// Lines are numbered good · stores + store, so one more store moves every line but those of the first good.

/** Carries what is held by line over to a shop with one more store. */
export class Renumbering {
  /** Rounds share their lists and context, and go on doing so. */
  private readonly done = new Map<object, unknown>();

  /** @param stores As they were. */
  constructor(readonly stores: readonly string[]) {}

  readonly line = (line: number): number => line + Math.floor(line / this.stores.length);

  /** The new store's places get `fill`. */
  list(old: Float32Array, fill: number): Float32Array {
    return this.once(old, () => this.into(new Float32Array(this.line(old.length)).fill(fill), old));
  }

  into<List extends Record<number, number>>(list: List, old: ArrayLike<number>): List {
    for (let line = 0; line < old.length; line++) list[this.line(line)] = old[line];
    return list;
  }

  map<Value>(old: ReadonlyMap<number, Value>): Map<number, Value> {
    return new Map(Array.from(old, ([line, value]) => [this.line(line), value]));
  }

  set(old: ReadonlySet<number>): Set<number> {
    return new Set(Array.from(old, this.line));
  }

  context(old: Context): Context {
    const entries = (): [string, object][] =>
      Array.from(old, ([name, own]) => [name, own.lines ? { ...own, lines: this.map(own.lines) } : own]);
    return this.once(old, () => new Map(entries()) as Context);
  }

  /** What was said of a shop's only store named none. */
  notice(notice: Notice): Notice {
    const isOfStore = notice.type === 'price' || notice.type === 'stock';
    return isOfStore && this.stores.length === 1 ? { ...notice, store: this.stores[0] } : notice;
  }

  private once<Value>(old: object, make: () => Value): Value {
    if (!this.done.has(old)) this.done.set(old, make());
    return this.done.get(old) as Value;
  }
}

/** The new store has every good, at its starting price. */
function shelvesOf(old: Shelves, to: Renumbering): Shelves {
  const lists = listsFor(to.line(old.prices.length));
  for (const list of [lists.prices, lists.starts])
    old.goods.forEach(({ terms }, good) => (list[to.line((good + 1) * to.stores.length) - 1] = terms.start));
  for (const name of Object.keys(lists) as (keyof typeof lists)[]) to.into(lists[name], old[name]);
  return {
    ...lists,
    goods: old.goods,
    context: to.context(old.context),
    proposals: old.proposals && to.map(old.proposals),
    declinedIn: to.map(old.declinedIn),
    offShelf: to.map(old.offShelf),
    promotions: to.map(old.promotions),
    regular: to.map(old.regular),
    replaced: old.replaced.map((each) => ({ ...each, lines: each.lines.map(to.line) })),
  };
}

const roundOf = (round: ShopRound, to: Renumbering): ShopRound => ({
  ...round,
  open: [...round.open, false],
  sold: to.list(round.sold, 0),
  paid: to.list(round.paid, NaN),
  shelf: to.list(round.shelf, NaN),
  baseline: to.list(round.baseline, NaN),
  soldOut: to.set(round.soldOut),
  context: to.context(round.context),
  ...(round.orders && { orders: to.list(round.orders, 0) }),
  ...(round.visits && { visits: [...round.visits, 0] }),
  ...(round.binned && { binned: to.map(round.binned) }),
  ...(round.promoted && { promoted: to.set(round.promoted) }),
});

const pageOf = ({ posting, notices, sales, ...page }: SavedPage, to: Renumbering): SavedPage => ({
  ...page,
  posting: posting && { ...posting, lines: posting.lines.map(to.line) },
  notices: notices.map(({ notice, knownIn }) => ({ notice: to.notice(notice), knownIn })),
  sales: sales.map((entry) => ({
    ...entry,
    lines: entry.lines.map(to.line),
    visits: entry.visits && [...entry.visits, 0],
    counts: entry.counts?.map(([line, time, units]) => [to.line(line), time, units]),
  })),
});

export function withStore(saved: SavedLedger, name: string, to: Renumbering): SavedLedger {
  const { opening, pairs, pages } = saved;
  const { round, shelves, rounds } = pages.settled;
  return {
    ...saved,
    opening: { ...opening, stores: [...to.stores, name] },
    pairs: {
      ...pairs,
      assignments: pairs.assignments.map((pair) => ({ ...pair, lines: pair.lines.map(to.line) })),
    },
    pages: {
      settled: { round, shelves: shelvesOf(shelves, to), rounds: rounds.map((each) => roundOf(each, to)) },
      pages: pages.pages.map((page) => pageOf(page, to)),
    },
  };
}
