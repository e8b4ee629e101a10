import type { Brake, Caution, Period, RuleName } from '../../../src/shop/books.js';
import type { LineName } from '../../../src/shop/ledger/entries.js';
import { isOver } from '../../../src/shop/model/pacing.js';
import { isBraking, releasedIn } from '../../../src/shop/policy/brake.js';
import { plainDate } from '../../io/words.js';
import { linesOffList } from './charged.js';
import { linesBelowCost, uncostedGoods } from './costs.js';
import type { CurrentPrices } from './current-prices.js';
import { startsOn } from './round-starts.js';
import type { ViewWarning } from './types.js';

/** So many rounds without a sale are more than a closed weekend, or an export that comes a day late. */
const SILENT_ROUNDS: Readonly<Record<Period, number>> = { hour: 72, day: 3, week: 2 };
/** A warning is a sentence, and the table has the rest. */
const NAMES_SHOWN = 3;

const BRAKE_REASONS: Readonly<Record<Brake['reason'], string>> = {
  budget: 'learning had used up its budget',
  losing: 'the shop was doing worse than at its starting prices',
  unexplained: 'sales moved in ways that the learner cannot explain',
};

const RULES: Readonly<Record<RuleName, string>> = {
  min: 'the lowest allowed price',
  max: 'the highest allowed price',
  cost: 'never selling below cost',
  tick: 'how prices are rounded',
  endings: 'the allowed price endings',
  zones: 'the same price across stores',
  near: 'staying near a rival',
  ladders: 'the gap between related goods',
  onlyDown: 'never raising the price',
  maxStep: 'the largest single change',
  hold: 'the wait between changes',
  maxChanges: 'the most changes at once',
};

function listed(lines: readonly LineName[]): string {
  const goods = [...new Set(lines.map(({ good }) => good))];
  const more = goods.length - NAMES_SHOWN;
  return goods.slice(0, NAMES_SHOWN).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

const dateOf = ({ tally }: CurrentPrices, round: number): string =>
  plainDate(startsOn(tally.ledger.calendar)(round));

function brake(shop: CurrentPrices): ViewWarning[] {
  const reason = shop.tally.ledger.lastBrake;
  if (!isBraking(shop.books)) return [];
  const cause = reason ? `, because ${BRAKE_REASONS[reason]}` : '';
  const message = `The brake is on${cause}. Prices go back to the starting ones, and stay there until ${dateOf(shop, releasedIn(shop.books))}.`;
  return [{ type: 'brake', message }];
}

function yielded({ tally }: CurrentPrices): ViewWarning[] {
  const breaches = tally.ledger.lastAction?.yielded ?? [];
  return [...new Set(breaches.map(({ rule }) => rule))].map((rule) => ({
    type: 'yielded',
    message: `Your rules conflict, so the one about ${RULES[rule]} gave way for ${listed(breaches.filter((breach) => breach.rule === rule))}. If that is not what you want, loosen another rule.`,
  }));
}

function silence(shop: CurrentPrices): ViewWarning[] {
  const [{ round, period }, last] = [shop.books, shop.lastSold];
  if (round - 1 - last < SILENT_ROUNDS[period]) return [];
  const since = last > 0 ? `since ${dateOf(shop, last)}` : 'yet';
  return [{ type: 'silence', message: `No sales have come in ${since}. Nothing is learned without them.` }];
}

/** A warning about some lines, if there are any. */
function about(
  { catalogue, books }: CurrentPrices,
  type: ViewWarning['type'],
  lines: readonly number[],
  [opening, closing]: readonly string[],
): ViewWarning[] {
  if (lines.length === 0) return [];
  const where = books.stores.length > 1 ? ', in one store or more' : '';
  const names = listed(lines.map((line) => catalogue.nameOf(line)));
  return [{ type, message: `${opening}${where}: ${names}.${closing ? ` ${closing}` : ''}` }];
}

function soldOut(shop: CurrentPrices): ViewWarning[] {
  const last = shop.books.rounds.at(-1);
  const lines = [...(last?.soldOut ?? [])].filter((line) => !isOver(shop.books, line));
  return last ? about(shop, 'soldOut', lines, [`Sold out on ${dateOf(shop, last.round)}`]) : [];
}

const belowCost = (shop: CurrentPrices): ViewWarning[] =>
  about(shop, 'belowCost', linesBelowCost(shop.books), ['Priced below cost', 'Each sale loses money.']);

const outside = (shop: CurrentPrices): ViewWarning[] =>
  about(shop, 'outside', shop.linesFor({ search: '', only: 'outside' }), [
    'Priced outside your own limits',
    'Unless it is pinned, the next prices bring it within them.',
  ]);

const till = (shop: CurrentPrices): ViewWarning[] =>
  about(shop, 'till', linesOffList(shop.books), [
    'The till is not charging the listed price',
    'New prices earn nothing until they are on the till.',
  ]);

function costs(shop: CurrentPrices): ViewWarning[] {
  const { books } = shop;
  const uncosted = uncostedGoods(books).map(({ name }) => ({ good: name }));
  const isForTakings = books.revenueWeight === 1;
  if (uncosted.length === 0) {
    const message =
      'Every product has a cost, but prices are chosen for the most takings, which can lower profit.';
    return isForTakings ? [{ type: 'objective', message }] : [];
  }
  const hasAny = books.goods.some(({ retired, unitCost }) => !retired && unitCost > 0);
  if (hasAny && !isForTakings) {
    const waiting = shop
      .linesFor({ search: '', only: 'uncosted' })
      .filter((line) => shop.shelves.pinned[line]);
    return about(shop, 'costs', waiting, ['Pinned, with no cost', 'Give each its cost, and unpin it.']);
  }
  const lack = hasAny ? `There is no cost for ${listed(uncosted)}` : 'No product has a cost';
  return [{ type: 'costs', message: `${lack}, so profit is unknown. Takings can rise while profit falls.` }];
}

/** What holds now, gravest first. */
export const shopWarnings = (shop: CurrentPrices, cautions: readonly Caution[] = []): ViewWarning[] => [
  ...[brake, belowCost, silence, till, outside, costs, yielded, soldOut].flatMap((find) => find(shop)),
  // `till` has said that one already.
  ...cautions.flatMap(({ reason, message }) =>
    reason === 'notCharged' ? [] : { type: 'learner' as const, message: `${message}.` },
  ),
];
