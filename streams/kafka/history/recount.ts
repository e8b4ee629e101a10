import type { Tally } from '../../../src/shop/intake/tally.js';
import { Till } from '../../../src/shop/intake/till.js';
import type { Entry } from '../../../src/shop/ledger/entries.js';
import type { LegacyNote } from '../../store/legacy/notes.js';

/** Adds up a shop's rounds again from its notes, which have each sale, for a journal whose totals may be too high. */
export class Recount {
  private till?: Till;
  private next = 0;

  constructor(private readonly notes: readonly LegacyNote[]) {}

  /** Call it for each entry, just before the tally is given it. */
  corrected(entry: Entry, tally: Tally): Entry {
    if (entry.type !== 'sales') return entry;
    const { catalogue, round, firstForSales } = tally.ledger;
    const till = (this.till ??= new Till(catalogue.stores.count));
    till.forgetBefore(firstForSales);
    for (; this.next < this.notes.length; this.next++) {
      const note = this.notes[this.next];
      if (note.type === 'opening' && note.round > round) break;
      if (note.type === 'sale') till.restore(note.sale);
      else if (
        note.type === 'goods' ||
        note.type === 'ids' ||
        note.type === 'times' ||
        note.type === 'totals'
      )
        till.load(note);
    }
    return tally.takeSales(till, entry.round);
  }
}
