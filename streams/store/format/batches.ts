import type { Note } from '../../../src/shop/intake/inbox.js';
import type { Sale, Statement } from '../../../src/shop/intake/read-sales.js';
import type { Notice } from '../../../src/shop/ledger/notices.js';
import { LATE_ROUNDS } from '../../../src/shop/problem/limits.js';
import type { Ledger } from '../../../src/shop/ledger/ledger.js';
import type { StoredBatch, StoredSales, StoredStatement } from './records.js';

/** Keeps an ordinary record well within what a broker takes. */
const EVENTS_IN_A_RECORD = 5000;

type Columns = { -readonly [Field in keyof StoredSales]: NonNullable<StoredSales[Field]>[number][] };

/** A column begins at its first value. */
function withLabel(
  column: (string | null)[] | undefined,
  label: string | undefined,
  row: number,
): (string | null)[] {
  const labels = column ?? new Array<string | null>(row).fill(null);
  labels.push(label ?? null);
  return labels;
}

function withSale(begun: Columns | undefined, sale: Sale): Columns {
  const columns: Columns = begun ?? { round: [], elapsed: [], good: [], store: [], units: [], revenue: [] };
  const row = columns.round.push(sale.round) - 1;
  columns.elapsed.push(sale.elapsed);
  columns.good.push(sale.good);
  columns.store.push(sale.store);
  columns.units.push(sale.units);
  columns.revenue.push(sale.revenue);
  if (sale.id ?? columns.id) columns.id = withLabel(columns.id, sale.id, row);
  if (sale.order ?? columns.order) columns.order = withLabel(columns.order, sale.order, row);
  if (sale.sku ?? columns.sku) columns.sku = withLabel(columns.sku, sale.sku, row);
  return columns;
}

export type BatchHead = Pick<StoredBatch, 'batch' | 'source' | 'at' | 'by' | 'file'>;

/** Gathers the notes of one record. */
export class BatchPart {
  private sales?: Columns;
  private repeats?: Columns;
  private notices?: Notice[];
  private last?: Pick<StoredBatch, 'statement' | 'store' | 'clock'>;
  private count = 0;

  constructor(private readonly head: BatchHead) {}

  /** Says whether the record is then complete. */
  add(note: Note): boolean {
    if (note.type === 'sale') this.sales = withSale(this.sales, note.sale);
    else if (note.type === 'repeat') this.repeats = withSale(this.repeats, note.sale);
    else if (note.type === 'notices') (this.notices ??= []).push(...note.notices);
    else if (note.type === 'storeEvent') this.last = { store: note.name };
    else if (note.type === 'clockEvent') this.last = { clock: note.time };
    else {
      const { statement, added } = note;
      const sales = statement.sales.reduce<Columns | undefined>(withSale, undefined);
      this.last = { statement: { ...statement, sales, added } satisfies StoredStatement };
    }
    return this.last !== undefined || ++this.count >= EVENTS_IN_A_RECORD;
  }

  recordFor({ calendar, round: open }: Ledger): StoredBatch {
    const { head, sales, repeats, notices } = this;
    const { batch, source, at, by, file } = head;
    let last = Math.max(
      open,
      this.last?.statement?.round ?? 0,
      ...(sales?.round ?? []),
      ...(repeats?.round ?? []),
    );
    for (const { time } of notices ?? []) last = Math.max(last, calendar.roundOf(time));
    // A later batch's edit may rest on a good that this one adds. What a person set is kept for the audit trail.
    const isKept = notices?.some(({ type }) => type === 'good' || by !== undefined);
    const settledIn = isKept ? undefined : last + LATE_ROUNDS[calendar.period] + 1;
    return { type: 'batch', batch, source, at, settledIn, by, file, sales, repeats, notices, ...this.last };
  }
}

export function* salesIn(sales: StoredSales | undefined): Generator<Sale> {
  for (let k = 0; sales && k < sales.round.length; k++)
    yield {
      round: sales.round[k],
      elapsed: sales.elapsed[k],
      good: sales.good[k],
      store: sales.store[k],
      units: sales.units[k],
      revenue: sales.revenue[k],
      id: sales.id?.[k] ?? undefined,
      order: sales.order?.[k] ?? undefined,
      sku: sales.sku?.[k] ?? undefined,
    };
}

export function statementIn({ statement }: StoredBatch): Statement | undefined {
  if (!statement) return undefined;
  const { round, store, from, until, isTimed, overlap, sales } = statement;
  return { round, store, from, until, isTimed, overlap, sales: [...salesIn(sales)] };
}

/** Those that changed the inbox. */
export function* notesIn(record: StoredBatch): Generator<Note> {
  const [{ sales, notices }, statement] = [record, statementIn(record)];
  if (notices) yield { type: 'notices', notices };
  for (const sale of salesIn(sales)) yield { type: 'sale', sale };
  if (statement && record.statement) yield { type: 'statement', statement, added: record.statement.added };
}
