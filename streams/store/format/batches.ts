import type { Note } from '../../../src/shop/intake/inbox.js';
import type { Sale } from '../../../src/shop/intake/read-event.js';
import type { Notice } from '../../../src/shop/ledger/notices.js';
import { LATE_ROUNDS } from '../../../src/shop/problem/limits.js';
import type { Ledger } from '../../../src/shop/ledger/ledger.js';
import type { StoredBatch, StoredSales } from './records.js';

/** Keeps an ordinary record well within what a broker takes. */
const EVENTS_IN_A_RECORD = 5000;

function labelsOf(sales: readonly Sale[], field: 'id' | 'order' | 'sku'): (string | null)[] | undefined {
  return sales.some((sale) => sale[field] !== undefined)
    ? sales.map((sale) => sale[field] ?? null)
    : undefined;
}

const columnsOf = (sales: readonly Sale[]): StoredSales | undefined =>
  sales.length === 0
    ? undefined
    : {
        round: sales.map(({ round }) => round),
        elapsed: sales.map(({ elapsed }) => elapsed),
        good: sales.map(({ good }) => good),
        store: sales.map(({ store }) => store),
        units: sales.map(({ units }) => units),
        revenue: sales.map(({ revenue }) => revenue),
        id: labelsOf(sales, 'id'),
        order: labelsOf(sales, 'order'),
        sku: labelsOf(sales, 'sku'),
      };

/** Gathers the notes of one record. */
export class BatchPart {
  private readonly sales: Sale[] = [];
  private readonly repeats: Sale[] = [];
  private readonly notices: Notice[] = [];
  private clock?: number;

  constructor(private readonly head: Pick<StoredBatch, 'batch' | 'source' | 'at'>) {}

  /** Says whether the record is then complete. */
  add(note: Note): boolean {
    const { sales, repeats, notices } = this;
    if (note.type === 'clockEvent') this.clock = note.time;
    else if (note.type === 'notices') notices.push(...note.notices);
    else (note.type === 'sale' ? sales : repeats).push(note.sale);
    return this.clock !== undefined || sales.length + repeats.length + notices.length >= EVENTS_IN_A_RECORD;
  }

  recordFor({ calendar, round: open }: Ledger): StoredBatch {
    const { head, sales, repeats, notices, clock } = this;
    let last = open;
    for (const list of [sales, repeats]) for (const { round } of list) last = Math.max(last, round);
    for (const { time } of notices) last = Math.max(last, calendar.roundOf(time));
    // A later batch's edit may rest on a good that this one adds.
    const isKept = notices.some(({ type }) => type === 'good');
    return {
      type: 'batch',
      ...head,
      settledIn: isKept ? undefined : last + LATE_ROUNDS[calendar.period] + 1,
      sales: columnsOf(sales),
      repeats: columnsOf(repeats),
      notices: notices.length > 0 ? notices : undefined,
      clock,
    };
  }
}

/** Those that changed the inbox. */
export function* notesIn({ sales, notices }: StoredBatch): Generator<Note> {
  if (notices) yield { type: 'notices', notices };
  for (let k = 0; sales && k < sales.round.length; k++) {
    const sale = {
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
    yield { type: 'sale', sale };
  }
}
