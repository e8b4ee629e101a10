import type { Fields } from '../../../src/core/fields.js';
import { mayBeRepeat } from '../../../src/shop/intake/inbox.js';
import type { Ledger } from '../../../src/shop/ledger/ledger.js';

// A shop refuses a sale that one of its statements may have had. A history is no statement, and nor were the exports of
// an earlier release, so the server keeps a note of what those gave.

/** By recent round: the stores. */
export type Coverage = Record<string, number[]>;

export interface PastExports {
  readonly exported: Coverage;
  /** The time of the last row of the file that started the shop, if it had times. */
  readonly historyEnd: number | undefined;
}

export const covers = (coverage: Coverage, round: number, store: number): boolean =>
  round in coverage && coverage[round].includes(store);

/** The recent rounds of a history. */
export function coverageOf(ledger: Ledger): Coverage {
  const coverage: Coverage = {};
  for (let round = ledger.firstForSales; round < ledger.round; round++) {
    const open = [...(ledger.pageOf(round)?.openStores ?? [])];
    if (open.length > 0) coverage[round] = open;
  }
  return coverage;
}

export function checkNotExported(exported: Coverage, { calendar, catalogue }: Ledger, event: Fields): void {
  if (event.type !== 'sale' || Object.keys(exported).length === 0) return;
  const { names, count } = catalogue.stores;
  const store = count === 1 ? 0 : names.indexOf(event.store as string);
  if (covers(exported, calendar.roundOf(calendar.read(event.time)), store))
    throw mayBeRepeat(calendar.period);
}
