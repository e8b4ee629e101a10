import type { Fields } from '../../../src/core/fields.js';
import { InputError } from '../../../src/core/input-error.js';
import type { Ledger } from '../../../src/shop/ledger/ledger.js';

// An export has no ids to match with a till's. So once it has given a store's round, only another export adds to it.

/** By recent round: the stores whose sales an export gave. */
export type Coverage = Record<string, number[]>;

export const covers = (coverage: Coverage, round: number, store: number): boolean =>
  round in coverage && coverage[round].includes(store);

export function cover(coverage: Coverage, round: number, store: number): void {
  if (!(round in coverage)) coverage[round] = [];
  if (!covers(coverage, round, store)) coverage[round].push(store);
}

/** Without the rounds that take no more sales in any case. */
export const stillNeeded = (coverage: Coverage, { firstAmendable }: Ledger): Coverage =>
  Object.fromEntries(Object.entries(coverage).filter(([round]) => Number(round) >= firstAmendable));

/** The recent rounds of a history. */
export function coverageOf(ledger: Ledger): Coverage {
  const coverage: Coverage = {};
  for (let round = ledger.firstAmendable; round < ledger.round; round++)
    for (const store of ledger.pageOf(round)?.openStores ?? []) cover(coverage, round, store);
  return coverage;
}

export function checkNotExported(exported: Coverage, { calendar, catalogue }: Ledger, event: Fields): void {
  if (event.type !== 'sale' || Object.keys(exported).length === 0) return;
  const { names, count } = catalogue.stores;
  const store = count === 1 ? 0 : names.indexOf(event.store as string);
  if (covers(exported, calendar.roundOf(calendar.read(event.time)), store))
    throw new InputError(
      `an export has given the sales of that ${calendar.period}, so this one may be a repeat; to add to them, send a fuller export`,
    );
}
