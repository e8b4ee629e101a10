import { sum } from '../../math/vector.js';
import type { Why } from '../books.js';
import { toMicros } from '../problem/micros.js';
import type { Catalogue } from './catalogue.js';
import type { SalesEntry } from './entries.js';
import { type Notice, compareNotices } from './notices.js';

export interface Recorded {
  readonly notice: Notice;
  readonly knownIn: number;
}

/** A round's action, as it reaches the shelves. */
export interface Posting {
  readonly time: number;
  readonly lines: readonly number[];
  readonly prices: readonly number[];
  readonly whys: readonly Why[];
  readonly isProposal?: boolean;
}

export interface StockCount {
  readonly time: number;
  /** In millionths, as is `soldBefore`. NaN ends the counting. */
  readonly units: number;
  /** Of the round's sales; undefined if their times were no longer known. */
  readonly soldBefore: number | undefined;
}

/** By line, in millionths. */
export interface Totals {
  readonly units: Float64Array;
  readonly revenue: Float64Array;
}

export interface SavedPage {
  readonly round: number;
  readonly posting: Posting | undefined;
  readonly followsHistory: boolean;
  readonly notices: readonly Recorded[];
  readonly sales: readonly SalesEntry[];
}

/** All that is recorded of one round. It may be added to for as long as late events are taken. */
export class Page {
  posting?: Posting;
  /** Whether a history ended as it began. */
  followsHistory = false;
  readonly openStores = new Set<number>();
  /** One more than the highest number of a good that it mentions. */
  goodCount = 0;
  private notices: Recorded[] = [];
  private isSorted = true;
  private readonly sales: SalesEntry[] = [];
  /** By line and time. */
  private readonly soldBefore = new Map<string, number>();

  constructor(
    readonly round: number,
    readonly start: number,
    readonly end: number,
    private readonly catalogue: Catalogue,
  ) {}

  has(notice: Notice): boolean {
    const { recorded } = this;
    for (let [low, high] = [0, recorded.length]; low < high;) {
      const middle = (low + high) >> 1;
      const order = compareNotices(recorded[middle].notice, notice);
      if (order === 0) return true;
      if (order < 0) low = middle + 1;
      else high = middle;
    }
    return false;
  }

  addNotice(notice: Notice, knownIn: number): void {
    if (notice.good !== undefined) this.mention(this.catalogue.numberOf(notice.good));
    if ('store' in notice && notice.store !== undefined) this.catalogue.stores.numberOf(notice.store);
    this.notices.push({ notice, knownIn });
    this.isSorted = false;
  }

  addSales(entry: SalesEntry): void {
    this.sales.push(entry);
    for (const store of entry.open) this.openStores.add(store);
    for (const line of entry.lines) this.mention(this.catalogue.goodOf(line));
    for (const [line, time, units] of entry.counts ?? [])
      this.soldBefore.set(`${line} ${time}`, toMicros(units));
  }

  post(posting: Posting): void {
    this.posting = posting;
    for (const line of posting.lines) this.mention(this.catalogue.goodOf(line));
  }

  /** In the order in which they take effect. Of repeats, the last stands. */
  get recorded(): readonly Recorded[] {
    if (this.isSorted) return this.notices;
    const compare = (a: Recorded, b: Recorded): number => compareNotices(a.notice, b.notice);
    this.isSorted = true;
    return (this.notices = this.notices
      .sort(compare)
      .filter((each, k, all) => k === all.length - 1 || compare(each, all[k + 1]) !== 0));
  }

  /** A merged good's sales count for the one that it was merged into. */
  totals(lineCount: number): Totals {
    const totals = { units: new Float64Array(lineCount), revenue: new Float64Array(lineCount) };
    for (const { lines, units, revenue } of this.sales) {
      for (let k = 0; k < lines.length; k++) {
        const line = this.catalogue.survivorOf(lines[k]);
        totals.units[line] += toMicros(units[k]);
        totals.revenue[line] += toMicros(revenue[k]);
      }
    }
    return totals;
  }

  /** Tells each of one store's totals as they were entered, in millionths. */
  eachSale(store: number, hear: (key: string, units: number, revenue: number) => void): void {
    const { catalogue } = this;
    for (const { lines, units, revenue } of this.sales)
      for (let k = 0; k < lines.length; k++)
        if (lines[k] % catalogue.stores.count === store)
          hear(catalogue.keys[catalogue.goodOf(lines[k])], toMicros(units[k]), toMicros(revenue[k]));
  }

  /** By line, as a `ShopRound` has them. */
  orders(lineCount: number): Float32Array | undefined {
    if (!this.sales.some(({ orders }) => orders)) return undefined;
    const counts = new Float32Array(lineCount);
    for (const { lines, orders } of this.sales)
      lines.forEach((line, k) => (counts[this.catalogue.survivorOf(line)] += orders?.[k] ?? NaN));
    return counts.map((count) => count || 0);
  }

  /** By store, if any were counted. */
  visits(): number[] | undefined {
    const counts = this.sales.flatMap(({ visits }) => (visits ? [visits] : []));
    return counts.at(0)?.map((_, store) => sum(counts.map((visits) => visits[store])));
  }

  /** By line: its stock counts, in order. */
  counts(): Map<number, StockCount[]> {
    const counts = new Map<number, StockCount[]>();
    for (const { notice } of this.recorded) {
      if (notice.type !== 'stock') continue;
      const { time, quantity = NaN } = notice;
      for (const line of this.catalogue.linesOf(notice)) {
        const soldBefore = time <= this.start ? 0 : this.soldBefore.get(`${line} ${time}`);
        if (!counts.has(line)) counts.set(line, []);
        counts.get(line)?.push({ time, units: toMicros(quantity), soldBefore });
      }
    }
    return counts;
  }

  save(): SavedPage {
    const { round, posting, followsHistory, notices, sales } = this;
    return { round, posting, followsHistory, notices, sales };
  }

  load({ posting, followsHistory, notices, sales }: SavedPage): void {
    this.followsHistory = followsHistory;
    if (posting) this.post(posting);
    for (const { notice, knownIn } of notices) this.addNotice(notice, knownIn);
    for (const entry of sales) this.addSales(entry);
  }

  private mention(good: number): void {
    this.goodCount = Math.max(this.goodCount, good + 1);
  }
}
