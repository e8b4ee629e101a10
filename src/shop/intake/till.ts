import { InputError } from '../../core/input-error.js';
import { tabulate } from '../../math/vector.js';
import type { Catalogue } from '../ledger/catalogue.js';
import type { SalesEntry } from '../ledger/entries.js';
import type { Renumbering } from '../ledger/new-store.js';
import { MOST_ORDERED, MOST_WAITING_CELLS } from '../problem/limits.js';
import { fromMicros } from '../problem/micros.js';
import { grown } from './grown.js';
import { type Sale, VISITS } from './read-sales.js';
import { SaleTimes, type SavedTimes, renumberedTimes } from './sale-times.js';
import { type SavedIds, SeenIds } from './seen-ids.js';

interface Totals {
  /** Two numbers for each line: its units, and its revenue. */
  sums: Float64Array;
  /** Two for each line: the units that were on orders, and how many orders. */
  ordered: Float64Array;
  readonly open: Set<number>;
}

const NONE = new Float64Array(0);

/** The till's state, in pieces of a modest size. */
export type SavedTill =
  | { readonly type: 'goods'; readonly names: readonly string[] }
  | ({ readonly type: 'ids' | 'orders' } & SavedIds)
  | ({ readonly type: 'times' } & SavedTimes)
  | ({ readonly type: 'totals'; readonly round: number } & Omit<Totals, 'ordered'> & Partial<Totals>);

/** For a shop with one more store. */
export function renumberedTill(saved: SavedTill, to: Renumbering): SavedTill {
  if (saved.type === 'times') return { ...saved, ...renumberedTimes(saved, to.line) };
  if (saved.type !== 'totals') return saved;
  const moved = (old: Float64Array): Float64Array => {
    const list = new Float64Array(2 * to.line(Math.ceil(old.length / 2)));
    old.forEach((value, k) => (list[2 * to.line(k >> 1) + (k & 1)] = value));
    return list;
  };
  return { ...saved, sums: moved(saved.sums), ordered: saved.ordered && moved(saved.ordered) };
}

/**
 * Adds up the sales that are not in the ledger yet: the open round's, and early and late ones. It numbers goods
 * for itself as they are first sold, since the ledger's numbers must not depend on the order of arrival.
 */
export class Till {
  private readonly places = new Map<string, number>();
  private readonly totals = new Map<number, Totals>();
  private readonly ids = new SeenIds();
  private readonly orders = new SeenIds(MOST_ORDERED);
  private readonly times = new SaleTimes();

  constructor(private readonly storeCount: number) {}

  /** The rounds that have sales, in no order. */
  get rounds(): number[] {
    return [...this.totals.keys()];
  }

  /** Throws an `InputError` if one more round of this many lines would be too many. */
  checkRoom(round: number, lines: number): void {
    if (this.totals.has(round) || (this.totals.size + 1) * lines <= MOST_WAITING_CELLS) return;
    throw new InputError(
      `time is in round ${round}, and the sales of ${this.totals.size} other rounds are waiting, which is the limit for a shop of this size; send a clock first`,
    );
  }

  /** Whether the sale was new. */
  add(sale: Sale): boolean {
    if (sale.id !== undefined && !this.ids.add(sale.id, sale.round)) return false;
    this.count(sale);
    return true;
  }

  /** The round of the sale that had this id, or 0. */
  roundOfId(id: string): number {
    return this.ids.roundOf(id);
  }

  /** Takes back a sale that an earlier run found new. */
  restore(sale: Sale): void {
    if (sale.id !== undefined && this.ids.covers(sale.round)) this.ids.add(sale.id, sale.round);
    this.count(sale);
  }

  private count({ round, elapsed, good, store, units, revenue, order }: Sale): void {
    const line = this.placeOf(good) * this.storeCount + store;
    const totals = this.totalsIn(round);
    totals.sums = grown(totals.sums, 2 * this.places.size * this.storeCount);
    totals.sums[2 * line] += units;
    totals.sums[2 * line + 1] += revenue;
    if (good === VISITS) return;
    // A refund can be made while the doors are shut.
    if (units >= 0) totals.open.add(store);
    this.times.add(round, line, elapsed, units);
    if (order === undefined) return;
    totals.ordered = grown(totals.ordered, totals.sums.length);
    totals.ordered[2 * line] += units;
    if (units > 0 && this.isNewOrder(`${round} ${this.placeOf(good)} ${store} ${order}`, round))
      totals.ordered[2 * line + 1]++;
  }

  /** One that can no longer be told from a repeat counts as new, since no sale may be refused for that. */
  private isNewOrder(key: string, round: number): boolean {
    try {
      return this.orders.add(key, round);
    } catch (error) {
      if (error instanceof InputError) return true;
      throw error;
    }
  }

  isOpen(round: number, store: number): boolean {
    return this.totals.get(round)?.open.has(store) ?? false;
  }

  /** Notes that a store was open, whatever it sold. */
  open(round: number, store: number): void {
    this.totalsIn(round).open.add(store);
  }

  /** Tells each of one store's totals so far, in millionths. */
  eachSale(round: number, store: number, hear: (key: string, units: number, revenue: number) => void): void {
    const sums = this.totals.get(round)?.sums ?? NONE;
    for (const [key, place] of this.places) {
      const k = 2 * (place * this.storeCount + store);
      if (key !== VISITS && store < this.storeCount && (sums[k] || sums[k + 1]))
        hear(key, sums[k], sums[k + 1]);
    }
  }

  /** Hands over a round's sales, under the ledger's numbers. */
  empty(round: number, { keys }: Catalogue): SalesEntry {
    const { sums, ordered, open } = this.totals.get(round) ?? { sums: NONE, ordered: NONE, open: [] };
    this.totals.delete(round);
    const [lines, units, revenue]: number[][] = [[], [], []];
    const orders: (number | null)[] = [];
    keys.forEach((name, good) => {
      const first = 2 * (this.places.get(name) ?? Infinity) * this.storeCount;
      for (let store = 0, k = first; store < this.storeCount && k < sums.length; store++, k += 2) {
        if (sums[k] === 0 && sums[k + 1] === 0) continue;
        lines.push(good * this.storeCount + store);
        units.push(fromMicros(sums[k]));
        revenue.push(fromMicros(sums[k + 1]));
        if (ordered.length > 0) orders.push(ordered[k] === sums[k] ? ordered[k + 1] : null);
      }
    });
    const firstVisits = 2 * (this.places.get(VISITS) ?? Infinity) * this.storeCount;
    const visits = tabulate(this.storeCount, (store) => fromMicros(sums[firstVisits + 2 * store] || 0));
    return {
      ...{ type: 'sales', round, open: [...open].sort((a, b) => a - b), lines, units, revenue },
      ...(orders.length > 0 && { orders }),
      ...(visits.some((count) => count > 0) && { visits }),
    };
  }

  /** For the ledger's lines and their moments in a round: the units sold by then, if that is still known. */
  soldBy(round: number, moments: ReadonlyMap<number, number[]>, { keys }: Catalogue): number[][] | undefined {
    const ownLine = (line: number): number => {
      const place = this.places.get(keys[Math.floor(line / this.storeCount)]);
      // A good that was never sold gets a line that no sale has.
      return place === undefined ? -1 - line : place * this.storeCount + (line % this.storeCount);
    };
    const sold = this.times.soldBy(
      round,
      new Map([...moments].map(([line, times]) => [ownLine(line), times])),
    );
    return sold && [...sold.values()];
  }

  /** Drops the sales of rounds before `round`, which the ledger has. */
  dropBefore(round: number): void {
    for (const old of this.totals.keys()) if (old < round) this.totals.delete(old);
  }

  /** Forgets the ids, orders and times of the sales of rounds before `round`. */
  forgetBefore(round: number): void {
    this.ids.forgetBefore(round);
    this.orders.forgetBefore(round);
    this.times.forgetBefore(round);
  }

  *save(): Generator<SavedTill> {
    yield { type: 'goods', names: [...this.places.keys()] };
    yield { type: 'ids', ...this.ids.save() };
    yield { type: 'orders', ...this.orders.save() };
    yield { type: 'times', ...this.times.save() };
    for (const [round, totals] of this.totals) yield { type: 'totals', round, ...totals };
  }

  load(saved: SavedTill): void {
    if (saved.type === 'goods') for (const name of saved.names) this.placeOf(name);
    else if (saved.type === 'times') this.times.load(saved);
    else if (saved.type === 'totals') {
      const { round, sums, ordered = NONE, open } = saved;
      this.totals.set(round, { sums: sums.slice(), ordered: ordered.slice(), open: new Set(open) });
    } else this[saved.type].load(saved);
  }

  private totalsIn(round: number): Totals {
    let totals = this.totals.get(round);
    if (!totals) this.totals.set(round, (totals = { sums: NONE, ordered: NONE, open: new Set() }));
    return totals;
  }

  private placeOf(good: string): number {
    let place = this.places.get(good);
    if (place === undefined) this.places.set(good, (place = this.places.size));
    return place;
  }
}
