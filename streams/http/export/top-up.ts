import type { ShopEvent } from '../../../src/shop/intake/events.js';
import type { Tally } from '../../../src/shop/intake/tally.js';
import { fromMicros, toMicros } from '../../../src/shop/problem/micros.js';
import { inSlices } from '../../io/steps.js';
import { type Coverage, cover, covers } from './coverage.js';

export type ExportedSale = Extract<ShopEvent, { type: 'sale' }>;

/** Why some of an export's days add nothing. */
export type PassedOver = 'known' | 'tooOld' | 'future' | 'live';

const DATE_LENGTH = 'YYYY-MM-DD'.length;

/**
 * What an export adds to a shop: for each line and round, the units by which its total is above the shop's. So it
 * may be repeated, overlap another, follow the till's own events, or be broken off by a crash.
 */
export class TopUp {
  readonly sales: ExportedSale[] = [];
  units = 0;
  /** Dates. One that adds to some lines only is among both the added and the known. */
  readonly added = new Set<string>();
  readonly passedOver: Record<PassedOver, Set<string>> = {
    known: new Set(),
    tooOld: new Set(),
    future: new Set(),
    live: new Set(),
  };
  /** By line: its last sale that is not passed over as too early or late. */
  readonly lastSales: Map<number, ExportedSale> = new Map<number, ExportedSale>();
  /** By round, in millionths: the shop's units that the export has not yet matched. */
  private readonly unmatched = new Map<number, Float64Array>();

  /**
   * @param coverage Gains the stores and rounds that are taken.
   * @param present The time up to which sales can have been made.
   */
  constructor(
    private readonly tally: Tally,
    readonly coverage: Coverage,
    private readonly present: number,
  ) {}

  async reckon(sales: readonly ExportedSale[]): Promise<this> {
    await inSlices(sales, (sale) => this.weigh(sale));
    return this;
  }

  /** Sales that are too old to be taken are lost only where the shop has none for that store and round. */
  passOverOld(sales: readonly ExportedSale[]): void {
    const { ledger } = this.tally;
    const { calendar, catalogue } = ledger;
    const { count } = catalogue.stores;
    const soldIn = new Map(ledger.books().rounds.map(({ round, sold }) => [round, sold]));
    for (const sale of sales) {
      const time = calendar.read(sale.time);
      const sold = time < calendar.startOf(1) ? [] : (soldIn.get(calendar.roundOf(time)) ?? []);
      let line = catalogue.linesOf(sale)[0] % count;
      while (line < sold.length && !(sold[line] > 0)) line += count;
      this.passedOver[line < sold.length ? 'known' : 'tooOld'].add(sale.time.slice(0, DATE_LENGTH));
    }
  }

  private weigh(sale: ExportedSale): void {
    const { calendar, catalogue } = this.tally.ledger;
    const date = sale.time.slice(0, DATE_LENGTH);
    const round = calendar.roundOf(calendar.read(sale.time));
    const [line] = catalogue.linesOf(sale);
    const store = line % catalogue.stores.count;
    const isOpen = this.isOpen(round, store);
    const reason = this.reasonToPassOver(round, store, isOpen);
    // It says only that the store was open, which the reader may have guessed of a day with no rows.
    if (sale.quantity === 0) {
      if (!reason && !isOpen) this.sales.push(sale);
      return;
    }
    if (reason) return void this.passedOver[reason].add(date);

    cover(this.coverage, round, store);
    this.lastSales.set(line, sale);
    const unmatched = this.unmatchedIn(round);
    const matched = Math.min(toMicros(sale.quantity), Math.max(0, unmatched[line]));
    unmatched[line] -= matched;
    const quantity = fromMicros(toMicros(sale.quantity) - matched);
    if (matched > 0) this.passedOver.known.add(date);
    if (quantity === 0) return;
    this.sales.push({ ...sale, quantity });
    this.units += quantity;
    this.added.add(date);
  }

  private reasonToPassOver(round: number, store: number, isOpen: boolean): PassedOver | undefined {
    const { calendar, firstAmendable } = this.tally.ledger;
    if (round < firstAmendable) return 'tooOld';
    if (calendar.startOf(round) > this.present) return 'future';
    // A till that is still sending this round's sales must not be shut out.
    const isUnderWay = calendar.startOf(round + 1) > this.present;
    return isUnderWay && isOpen && !covers(this.coverage, round, store) ? 'live' : undefined;
  }

  private isOpen(round: number, store: number): boolean {
    const { ledger, inbox } = this.tally;
    return ledger.pageOf(round)?.openStores.has(store) === true || inbox.till.isOpen(round, store);
  }

  private unmatchedIn(round: number): Float64Array {
    const { ledger, inbox } = this.tally;
    let units = this.unmatched.get(round);
    if (!units) {
      const entered = ledger.pageOf(round)?.totals(ledger.catalogue.lineCount).units;
      units = inbox.till
        .unitsIn(round, ledger.catalogue)
        .map((waiting, line) => waiting + (entered?.[line] ?? 0));
      this.unmatched.set(round, units);
    }
    return units;
  }
}
