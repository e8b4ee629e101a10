import { holds } from '../../../src/core/input-error.js';
import type { Note } from '../../../src/shop/intake/inbox.js';
import { type Sale, VISITS } from '../../../src/shop/intake/read-sales.js';
import type { Tally } from '../../../src/shop/intake/tally.js';
import type { Entry, LineName, ShopAction } from '../../../src/shop/ledger/entries.js';
import type { Notice } from '../../../src/shop/ledger/notices.js';
import { isWhole } from '../../../src/shop/problem/terms.js';
import { type BatchHead, BatchPart, salesIn, statementIn } from '../format/batches.js';
import { storedEntry } from '../format/entries.js';
import type { StoredBatch, StoredRecord } from '../format/records.js';
import { entryIn } from '../restore.js';

const isBatch = (record: StoredRecord): record is StoredBatch => record.type === 'batch';

const allSalesIn = (part: StoredBatch): Sale[] => [
  ...salesIn(part.sales),
  ...salesIn(part.repeats),
  ...(statementIn(part)?.sales ?? []),
];

/**
 * Gives a shop, as it stood before some batch, all that has reached it since, but for that batch. The ledger's totals
 * are made anew from the other batches. Actions and edits stand as they were, since they happened.
 */
export class Replay {
  /** In the place of those that it was given. */
  readonly records: StoredRecord[] = [];
  readonly kept = new Set<string>();
  dropped = 0;
  /** Those of actions whose rounds now never opened. */
  readonly changes: ShopAction['changes'][number][] = [];
  /** As they were numbered when the records were written. */
  private readonly stores: string[];
  private readonly own: StoredBatch[];
  private readonly needed = { goods: new Set<string>(), stores: new Set<string>() };
  private readonly stays = { goods: new Set<string>(), stores: new Set<string | undefined>() };
  private head?: BatchHead;
  private part?: BatchPart;
  private stamp: { at?: number; by?: string } = {};

  /** @param later The records from the batch's first on. */
  constructor(
    private readonly tally: Tally,
    private readonly batch: number,
    later: readonly StoredRecord[],
  ) {
    this.own = later.filter(isBatch).filter((part) => part.batch === batch);
    this.stores = [
      ...tally.inbox.stores.names,
      ...later.flatMap((record) => (record.type === 'store' ? record.name : [])),
    ];
    for (const part of later.filter(isBatch)) if (part.batch !== batch) this.noteNeeds(part);
    tally.onNote = (note) => this.note(note);
    tally.onEntry = (entry) => {
      this.endPart();
      this.records.push(storedEntry(entry, this.stamp));
    };
  }

  take(record: StoredRecord): void {
    const { tally } = this;
    if ('at' in record) this.stamp = { at: record.at, by: 'by' in record ? record.by : undefined };
    const entry = entryIn(record);
    if (isBatch(record)) this.takeBatch(record.batch === this.batch ? this.remainsOf(record) : record);
    else if (entry?.type === 'clock' && !this.own.some(({ clock }) => clock === entry.time))
      tally.advance(entry.time);
    else if (entry?.type === 'problem') tally.edit(entry.problem);
    else if (entry?.type === 'action') this.post(entry);
    else if (entry?.type === 'tests' && entry.round === tally.ledger.round)
      tally.enter({ ...entry, tests: this.known(entry.tests) } satisfies Entry);
    this.endPart();
  }

  /** No later sale is lost for want of its good or store. */
  private noteNeeds(part: StoredBatch): void {
    const { roster } = this.tally.inbox;
    for (const { good, store, round } of allSalesIn(part)) {
      this.needed.stores.add(this.stores[store]);
      if (good !== VISITS && !roster.isKnownIn(good, round)) this.needed.goods.add(good);
    }
  }

  /** The goods and stores that must stay, and what it set for those. */
  private remainsOf({ type, batch, source, at, by, notices = [], store }: StoredBatch): StoredBatch {
    const { needed, stays } = this;
    const isNeeded =
      store !== undefined && needed.stores.has(store) && !this.tally.inbox.stores.names.includes(store);
    if (isNeeded) {
      stays.stores.add(store);
      this.kept.add(store);
    }
    const remaining = notices.filter((notice) => {
      if (notice.type === 'price') return stays.goods.has(notice.good) || stays.stores.has(notice.store);
      if (notice.type !== 'good' || !needed.goods.has(notice.good)) return false;
      const { name = notice.good } = notice.edit;
      if (!isWhole(notice.edit)) return false;
      stays.goods.add(notice.good);
      this.kept.add(name);
      return true;
    });
    return { type, batch, source, at, by, notices: remaining, ...(isNeeded && { store }) };
  }

  private takeBatch(record: StoredBatch): void {
    const { tally } = this;
    const { batch, source, at, by, file, notices = [], store, clock } = record;
    const attempt = (work: () => unknown): void => {
      if (!holds(work) && batch !== this.batch) this.dropped++;
    };
    const placed = (old: number): number => tally.inbox.stores.numberOf(this.stores[old]);
    const checked = (sale: Sale): Sale => {
      if (sale.good !== VISITS) tally.inbox.roster.checkKnown(sale.good, sale.round);
      return { ...sale, store: placed(sale.store) };
    };
    this.head = { batch, source, at, by, file };
    for (const notice of notices)
      attempt(() => {
        if (notice.type !== 'good' && notice.store !== undefined) tally.inbox.stores.numberOf(notice.store);
        tally.inbox.takeNotices([notice]);
      });
    for (const sale of [...salesIn(record.sales), ...salesIn(record.repeats)])
      attempt(() => tally.inbox.addSale(checked(sale)));
    const statement = statementIn(record);
    if (statement)
      attempt(() =>
        tally.inbox.addStatement({
          ...statement,
          store: placed(statement.store),
          sales: statement.sales.map(checked),
        }),
      );
    if (store !== undefined) attempt(() => tally.addStore(store));
    if (clock === undefined) return;
    this.note({ type: 'clockEvent', time: clock });
    tally.advance(clock);
  }

  /** An action for a round that now never opened still put its prices on the shelf. */
  private post(action: ShopAction): void {
    const { tally } = this;
    const { ledger, inbox } = tally;
    const changes = this.known(action.changes);
    if (action.round === ledger.round && !ledger.openAction) {
      tally.enter({ ...action, changes, yielded: action.yielded && this.known(action.yielded) });
      return;
    }
    const { batch, source, at } = this.own[0];
    this.head = { batch, source, at };
    for (const change of action.proposed ? [] : changes) {
      const { good: name, sku, store, price, why } = change;
      this.changes.push(change);
      const good = inbox.names.find({ name, sku }) ?? name;
      inbox.takeNotices([
        { type: 'price', time: ledger.openedAt + 1, good, store, price, why } satisfies Notice,
      ]);
    }
  }

  private known<Line extends LineName>(lines: readonly Line[]): Line[] {
    const { catalogue } = this.tally.ledger;
    return lines.filter((line) => holds(() => catalogue.lineNamed(line)));
  }

  private note(note: Note): void {
    if (this.head && (this.part ??= new BatchPart(this.head)).add(note)) this.endPart();
  }

  private endPart(): void {
    if (this.part) this.records.push(this.part.recordFor(this.tally.ledger));
    this.part = undefined;
  }
}
