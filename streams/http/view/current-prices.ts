import type { Books, ShopGood } from '../../../src/shop/books.js';
import type { Tally } from '../../../src/shop/intake/tally.js';
import type { NoticeOf } from '../../../src/shop/ledger/notices.js';
import { CAUSES } from '../../../src/shop/ledger/shelves.js';
import { goodOf } from '../../../src/shop/model/pacing.js';
import { isBraking } from '../../../src/shop/policy/brake.js';
import { type Terms, floorOf, withDefaults } from '../../../src/shop/problem/terms.js';
import { type ViewQuery, goodFilter } from './query.js';
import { startsOn } from './round-starts.js';
import type { Change, GoodTerms, PriceRow } from './types.js';

/** A shop's prices as they stand: its books, and the `price` events and edits of costs and limits that still wait for a clock. */
export class CurrentPrices {
  readonly books: Books;
  /** The earliest time for an event that is to overrule all that is shown here. */
  readonly now: number;
  /** By name, with the edits that wait. */
  private readonly terms = new Map<string, Terms>();
  private readonly was: Float64Array;
  private readonly causes: Uint8Array;

  constructor(
    private readonly tally: Tally,
    wallTime = Date.now(),
  ) {
    const { calendar, round, openedAt, problem } = tally.ledger;
    const { books, was, causes } = tally.ledger.booksWithCauses();
    [this.was, this.causes] = [was, causes];
    const last = calendar.startOf(round + 1) - 1;
    // Where events keep the time, the wall may be years from it.
    const present = problem.clock === 'events' && wallTime > last ? openedAt : wallTime;
    const horizon = present > last ? present + 1 : last;
    let lastEdit = -Infinity;
    for (const [name, { base, versions }] of tally.inbox.roster.save().lives) {
      const version = versions.findLast(({ notice }) => notice.time <= horizon);
      const terms = version?.terms ?? base;
      if (terms) this.terms.set(name, withDefaults(terms, problem));
      lastEdit = Math.max(lastEdit, version?.notice.time ?? -Infinity);
    }
    this.books = { ...books, goods: books.goods.map((good) => this.edited(good)) };
    const waiting = tally.inbox.waitingPrices(horizon);
    for (const notice of waiting) this.apply(notice);
    const latest = Math.max(openedAt, lastEdit, waiting.at(-1)?.time ?? -Infinity);
    this.now = Math.min(horizon, Math.max(present, latest + 1));
  }

  /** The goods that wait for a clock to go on sale. */
  get coming(): string[] {
    const listed = new Set(this.books.goods.filter(({ retired }) => !retired).map(({ name }) => name));
    return [...this.terms].flatMap(([name, { retired }]) => (retired || listed.has(name) ? [] : name));
  }

  termsOf(line: number): GoodTerms | undefined {
    const terms = this.terms.get(goodOf(this.books, line).name);
    return terms && { start: terms.start, unitCost: terms.unitCost, min: terms.min, max: terms.max };
  }

  /** The lines on sale that a query asks for, by good and then by store. */
  linesFor(query: ViewQuery): number[] {
    const { goods, stores, offSale, changedIn, round, pinned, stock } = this.books;
    const isWanted = goodFilter(query);
    const tests = {
      all: () => true,
      changed: (line: number) => changedIn[line] >= round,
      pinned: (line: number) => pinned[line] === 1,
      stock: (line: number) => !Number.isNaN(stock[line]),
    };
    const passes = tests[query.only ?? 'all'];
    const chosen = stores.flatMap((name, store) => ((query.store ?? name) === name ? store : []));
    return goods.flatMap(({ name, group, retired }, good) =>
      retired || !isWanted(name, group)
        ? []
        : chosen
            .map((store) => good * stores.length + store)
            .filter((line) => !offSale[line] && passes(line)),
    );
  }

  rowOf(line: number): PriceRow {
    const { books } = this;
    const { low, high, unitCost, tax } = goodOf(books, line);
    return {
      ...this.tally.ledger.catalogue.nameOf(line),
      price: books.prices[line],
      start: books.outset ? books.starts[line] : goodOf(books, line).start,
      change: this.changeOf(line),
      min: low,
      max: high,
      breakEven: unitCost * (1 + tax),
      pinned: books.pinned[line] === 1,
      control: books.controls.includes(line % books.stores.length) || undefined,
      stock: Number.isNaN(books.stock[line]) ? undefined : books.stock[line],
      soldOut: books.rounds.at(-1)?.soldOut.has(line) || undefined,
    };
  }

  private edited(good: ShopGood): ShopGood {
    const terms = this.terms.get(good.name);
    if (!terms) return good;
    return { ...good, unitCost: terms.unitCost, tax: terms.tax ?? 0, low: floorOf(terms), high: terms.max };
  }

  private changeOf(line: number): Change | undefined {
    const { books } = this;
    const [round, why] = [books.changedIn[line], CAUSES[this.causes[line]]];
    if (round === 0) return undefined;
    const braking =
      why === 'rule' && isBraking({ ...books, round, brakedIn: books.brakedIn.filter((on) => on <= round) });
    const from = startsOn(this.tally.ledger.calendar)(round);
    return { round, from, was: this.was[line], why, braking: braking || undefined };
  }

  private apply(notice: NoticeOf<'price'>): void {
    const { catalogue, calendar } = this.tally.ledger;
    const { prices, pinned, offSale, changedIn } = this.books;
    // A new good waits for the clock too.
    if (!catalogue.has(notice.good)) return;
    const round = calendar.roundOf(notice.time);
    for (const line of catalogue.linesOf(notice)) {
      if (notice.pinned !== undefined) pinned[line] = Number(notice.pinned);
      if (notice.onSale !== undefined) offSale[line] = Number(!notice.onSale);
      // Late news of a price does not undo a later change.
      if (notice.price === undefined || notice.price === prices[line] || round < changedIn[line]) continue;
      [this.was[line], prices[line], changedIn[line]] = [prices[line], notice.price, round];
      this.causes[line] = CAUSES.indexOf('manual');
    }
  }
}
