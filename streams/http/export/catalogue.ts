import type { ShopEvent } from '../../../src/shop/intake/events.js';
import { defaultsOf } from '../../../src/shop/problem/defaults.js';
import { CENT, breakEvenOf } from '../../../src/shop/problem/terms.js';
import type { CurrentPrices } from '../view/current-prices.js';
import type { Match } from './match.js';
import type { Preview } from './preview.js';
import type { Dated } from './statements.js';

/** A cost that is worked out from a row's totals is this share off at most, from rounding. */
const SAME_COST = 0.01;
/** A cost that has moved by this factor is more likely for a case, or in another unit. */
const WILD_COST = 3;

/** The first and last rounds with a sale, and the price of the first. */
interface Selling {
  readonly first: number;
  readonly last: number;
  readonly price: number;
}

type Changes = Pick<Preview, 'newGoods' | 'newStores' | 'renamed' | 'costs'>;

/** What a file changes in a shop's catalogue, as events that must come before its sales. */
export class CataloguePlan implements Changes {
  readonly events: ShopEvent[] = [];
  readonly newGoods: Changes['newGoods'] = [];
  readonly newStores: string[] = [];
  readonly renamed: Changes['renamed'] = [];
  readonly costs: Changes['costs'] = [];
  /** Costs that were not taken, and retired goods that the file has sales of. */
  readonly wildCosts: Changes['costs'] = [];
  readonly retired: string[] = [];
  /** By the file's good, then its store. */
  private readonly selling = new Map<number, Map<number, Selling>>();
  private readonly stores: readonly (string | undefined)[];

  /**
   * @param fileStores The shop's names for them.
   * @param days Those that can be taken.
   */
  constructor(
    private readonly shop: CurrentPrices,
    private readonly fileStores: readonly (string | undefined)[],
    private readonly days: readonly Dated[],
  ) {
    for (const { round, store, periods } of days)
      for (const { good, price } of periods.flatMap(({ sales }) => sales)) {
        const spans = this.selling.get(good) ?? new Map<number, Selling>();
        this.selling.set(good, spans.set(store, { first: round, price, ...spans.get(store), last: round }));
      }
    const { names, named } = shop.catalogue.stores;
    const used = new Set(days.map(({ store }) => fileStores[store]));
    this.newStores = [...used].flatMap((name) => (name === undefined || names.includes(name) ? [] : name));
    this.stores = named ? [...names, ...this.newStores] : [undefined];
    for (const name of this.newStores) this.events.push({ type: 'store', name });
  }

  /** @param isLatest Whether the shop has no later sales, so that the file's names and costs are today's. */
  take(
    matches: readonly (Match | undefined)[],
    { isLatest, takesCosts }: { isLatest: boolean; takesCosts: boolean },
  ): void {
    const sold = new Set<string>();
    matches.forEach((match, k) => {
      const rounds = this.selling.get(k);
      if (!match || !rounds) return;
      const first = Math.min(...Array.from(rounds.values(), (span) => span.first));
      if (match.good === undefined) this.add(match, rounds, first);
      else this.update(match, match.good, rounds, first);
      if (match.good !== undefined && isLatest) this.edit(match, match.good, takesCosts);
      for (const store of rounds.keys()) sold.add(`${match.good} ${this.fileStores[store]}`);
    });
    // A new store has only what it has sold, or the rest would count as unsold there.
    for (const store of this.newStores) {
      const time = this.startOf(this.days.find((day) => this.fileStores[day.store] === store)?.round ?? 1);
      const { roster } = this.shop.tally.inbox;
      this.shop.books.goods.forEach(({ name, retired }, good) => {
        const isKnown = roster.isKnownIn(this.shop.catalogue.keys[good], this.roundAt(time));
        if (!retired && !sold.has(`${good} ${store}`))
          this.events.push({
            type: 'price',
            time: isKnown ? time : this.now,
            good: name,
            store,
            onSale: false,
          });
      });
    }
  }

  private get now(): string {
    return new Date(this.shop.now).toISOString();
  }

  private startOf(round: number, later = 0): string {
    return new Date(this.shop.tally.ledger.calendar.startOf(round) + later).toISOString();
  }

  private roundAt(time: string): number {
    return this.shop.tally.ledger.calendar.roundOf(Date.parse(time));
  }

  /** With no cost it may not be cut; and where the shop aims at profit, it waits for one, pinned. */
  private add(
    { name, terms, isCosted, prices }: Match,
    rounds: ReadonlyMap<number, Selling>,
    first: number,
  ): void {
    const [{ group, tax, start, min, max, unitCost, maxStep, tick, allowBelowCost, sku }, time] = [
      terms,
      this.startOf(first),
    ];
    const defaults = defaultsOf(this.shop.tally.ledger.problem);
    const mayFall = isCosted && !allowBelowCost;
    const pinned = !isCosted && this.shop.books.revenueWeight < 1;
    this.events.push({
      ...{ type: 'good', time, name, newSku: sku, group, tax, start, max, unitCost, allowBelowCost },
      min: mayFall ? min : start,
      ...(!mayFall && defaults.endings && { max: Math.max(max, Math.ceil(start) + 1) }),
      maxStep: defaults.maxStep === undefined ? maxStep : undefined,
      tick: tick === CENT ? undefined : tick,
    });
    for (const store of this.stores) {
      const place = this.fileStores.indexOf(store);
      const about = { type: 'price', time, good: name, store } as const;
      if (!rounds.has(place)) this.events.push({ ...about, onSale: false });
      else if (prices[place] !== start) this.events.push({ ...about, price: prices[place] });
    }
    if (pinned) this.events.push({ type: 'price', time, good: name, pinned });
    this.newGoods.push({ name, sku, price: start, cost: isCosted ? unitCost : undefined });
  }

  /** Puts it on sale wherever and whenever the file has sales of it. */
  private update(
    { name, prices }: Match,
    good: number,
    rounds: ReadonlyMap<number, Selling>,
    first: number,
  ): void {
    const { books, catalogue, tally } = this.shop;
    const { start, min, max, unitCost, retired } = this.shop.termsOf(good);
    if (retired) this.retired.push(name);
    if (!tally.inbox.roster.isKnownIn(catalogue.keys[good], first))
      this.events.push({
        type: 'good',
        time: this.startOf(first),
        name,
        start,
        min: Math.min(min, start),
        max: Math.max(max, start),
        unitCost,
      });
    for (const [place, { first: round, last, price }] of rounds) {
      const store = this.fileStores[place];
      const [about, k] = [{ type: 'price', good: name, store } as const, books.stores.indexOf(store ?? '')];
      if (k < 0) this.events.push({ ...about, time: this.startOf(round), price: prices[place] });
      else if (books.offSale[good * books.stores.length + k] && !retired) {
        // A millisecond on, to outrank what the file before said as the round began.
        this.events.push({ ...about, time: this.startOf(round, 1), onSale: true, price });
        if (last > round) this.events.push({ ...about, time: this.startOf(last, 1), onSale: true });
      }
    }
  }

  private edit({ name, newName, terms, isCosted }: Match, good: number, takesCosts: boolean): void {
    const { sku, unitCost: was, tax } = this.shop.books.goods[good];
    const change = { name: newName ?? name, was, cost: terms.unitCost };
    const isNew = isCosted && Math.abs(change.cost - was) > SAME_COST * was;
    const isWild =
      (was > 0 && Math.max(change.cost / was, was / change.cost) > WILD_COST) ||
      breakEvenOf({ unitCost: change.cost, tax }) > terms.start * (1 + (terms.maxStep ?? 0));
    const unitCost = isNew && !isWild && takesCosts ? change.cost : undefined;
    if (isNew && takesCosts) (isWild ? this.wildCosts : this.costs).push(change);
    if (newName !== undefined) this.renamed.push({ was: name, name: newName });
    const isFree =
      sku === undefined &&
      terms.sku !== undefined &&
      this.shop.catalogue.names.find({ sku: terms.sku }) === undefined;
    const newSku = isFree ? terms.sku : undefined;
    if ((newName ?? newSku ?? unitCost) !== undefined)
      this.events.push({ type: 'good', time: this.now, name, newName, newSku, unitCost });
  }
}
