import type { Fields } from '../../../src/core/fields.js';
import { VISITS } from '../../../src/shop/intake/read-sales.js';
import type { Tally } from '../../../src/shop/intake/tally.js';
import type { Batch, Stamp, TrailChange, TrailItem } from '../../../src/shop/machine/batches.js';
import { fromMicros } from '../../../src/shop/problem/micros.js';
import { salesIn } from '../format/batches.js';
import { readLine } from '../format/lines.js';
import type { StoredBatch, StoredRecord } from '../format/records.js';
import { isTooOld } from './take-back.js';
import { changesBetween, changesIn } from './trail-changes.js';

/** An item lists so many of its changes, and counts the rest. */
const MOST_LISTED = 100;

interface Item {
  readonly number: number;
  readonly kind: TrailItem['kind'];
  readonly at: number;
  readonly by?: string | undefined;
  readonly head?: Pick<StoredBatch, 'batch'> & Partial<Pick<StoredBatch, 'source' | 'file'>>;
  readonly changes: TrailChange[];
  changeCount: number;
  sales?: { units: number; revenue: number; first: number; last: number } | undefined;
  clock?: number | undefined;
  takenBack?: Item;
}

/** Who changed what and when, as a shop's stored lines show it. What was taken back stays in it, marked as that. */
export class Trail {
  private readonly items: Item[] = [];
  private readonly batches = new Map<number, Item>();
  private last = 0;
  /** The records up to this one only state earlier ones again, and these batches have been met among them. */
  private restated = { until: 0, batches: new Set<number>() };
  private problem?: Fields;
  /** An action has no time of receipt but that of the record before it. */
  private at = 0;

  /** One that it has had is passed over. */
  add(line: string): void {
    const { json, number } = readLine(line);
    if (number <= this.last) return;
    this.last = number;
    if (/^\{"type":"(sales|events|tests|note)"/.test(json)) return;
    const record = JSON.parse(json) as StoredRecord;
    const isRestated = number <= this.restated.until;
    if (record.type === 'batch') this.addPart(record, number, isRestated);
    if (isRestated) return;
    if ('at' in record) this.at = record.at ?? this.at;
    if (record.type === 'retraction') {
      const { batch, by, restated = 0 } = record;
      const [taken, item] = [
        this.batches.get(batch),
        this.begin({ number, kind: 'takeBack', by, head: { batch } }),
      ];
      if (taken) taken.takenBack = item;
      this.restated = { until: number + restated, batches: new Set() };
    } else if (record.type === 'problem') {
      const [before, after] = [this.problem, (this.problem = record.problem as Fields)];
      // A history's problem is stated twice, as it begins and as it ends.
      if (!before) this.begin({ number, kind: 'start', by: record.by });
      else if (this.items.length > 1)
        list(this.begin({ number, kind: 'settings', by: record.by }), changesBetween(before, after));
    } else if (record.type === 'action' && record.changes.length > 0) {
      const changes = record.changes.map(({ good, store, price, was }) => ({
        good,
        store,
        field: 'price',
        value: price,
        was,
      }));
      list(this.begin({ number, kind: record.proposed ? 'proposals' : 'prices' }), changes);
    }
  }

  /** Newest first, from before an item's number. */
  list(tally: Tally, now: number, before: number, limit: number): TrailItem[] {
    return this.items
      .filter(({ number }) => number < before)
      .slice(-limit)
      .reverse()
      .map((item) => written(item, tally, now));
  }

  /** The same of batches alone, from before a batch's number. */
  batchesBefore(tally: Tally, now: number, before: number, limit: number): Batch[] {
    return [...this.batches]
      .flatMap(([batch, item]) => (batch < before ? item : []))
      .slice(-limit)
      .reverse()
      .map((item) => batchOf(item, tally, now));
  }

  private begin(head: Omit<Item, 'at' | 'changes' | 'changeCount'>, at = this.at): Item {
    const item = { ...head, at, changes: [], changeCount: 0 };
    this.items.push(item);
    return item;
  }

  private addPart(part: StoredBatch, number: number, isRestated: boolean): void {
    const { batch, source, file, at, by, statement, clock } = part;
    const item =
      this.batches.get(batch) ?? this.begin({ number, kind: 'batch', by, head: { batch, source, file } }, at);
    this.batches.set(batch, item);
    if (item.takenBack) return;
    // With an overlapping batch gone, it may add more.
    if (isRestated && !this.restated.batches.has(batch)) item.sales = undefined;
    if (isRestated) this.restated.batches.add(batch);
    else list(item, changesIn(part));
    const sales = [
      ...salesIn(part.sales),
      ...(statement ? [{ ...statement.added, round: statement.round, good: '-' }] : []),
    ];
    for (const { good, round, units, revenue } of sales) {
      if (good === VISITS) continue;
      const sum = (item.sales ??= { units: 0, revenue: 0, first: round, last: round });
      [sum.units, sum.revenue] = [sum.units + units, sum.revenue + revenue];
      [sum.first, sum.last] = [Math.min(sum.first, round), Math.max(sum.last, round)];
    }
    if (clock !== undefined) item.clock = Math.max(item.clock ?? clock, clock);
  }
}

function list(item: Item, changes: readonly TrailChange[]): void {
  item.changes.push(...changes.slice(0, MOST_LISTED - item.changes.length));
  item.changeCount += changes.length;
}

const stampOf = ({ at, by }: Item, { ledger }: Tally): Stamp => ({
  at: ledger.calendar.write(at),
  ...(by !== undefined && { by }),
});

function batchOf(item: Item, tally: Tally, now: number): Batch {
  const { head: { batch = 0, source = '', file } = {}, sales, clock, takenBack, changeCount } = item;
  const { calendar } = tally.ledger;
  const startOf = (round: number): string => calendar.write(calendar.startOf(round));
  const named = (change: TrailChange): TrailChange => {
    const { good, field, value } = change;
    const isRounds = field === 'promotion' && (value as { price: number; first: number; last: number });
    return {
      ...change,
      ...(good !== undefined && { good: tally.inbox.names.labelOf(good).name }),
      ...(isRounds && {
        value: { price: isRounds.price, from: startOf(isRounds.first), until: startOf(isRounds.last) },
      }),
    };
  };
  return {
    batch,
    ...stampOf(item, tally),
    source,
    ...(file !== undefined && { file }),
    units: fromMicros(sales?.units ?? 0),
    money: fromMicros(sales?.revenue ?? 0),
    ...(sales && { from: startOf(sales.first), to: startOf(sales.last) }),
    ...(clock !== undefined && { clock: calendar.write(clock) }),
    changes: item.changes.map(named),
    changeCount,
    ...(takenBack && { takenBack: stampOf(takenBack, tally) }),
    canTakeBack: !takenBack && !isTooOld(item.at, now),
  };
}

function written(item: Item, tally: Tally, now: number): TrailItem {
  const { number, kind, head, changes, changeCount } = item;
  if (kind === 'batch') return { number, kind, ...batchOf(item, tally, now) };
  if (kind === 'takeBack') return { number, kind, batch: head?.batch ?? 0, ...stampOf(item, tally) };
  return { number, kind, ...stampOf(item, tally), changes, changeCount };
}
