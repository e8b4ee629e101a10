import type { Books, Brake, Caution, Period, RuleName } from '../../../src/shop/books.js';
import type { Tally } from '../../../src/shop/intake/tally.js';
import type { LineName } from '../../../src/shop/ledger/entries.js';
import { isOver } from '../../../src/shop/model/pacing.js';
import { isBraking, releasedIn } from '../../../src/shop/policy/brake.js';
import { plainDate } from '../../io/words.js';
import { linesOffList } from './charged.js';
import { linesBelowCost, uncostedGoods } from './costs.js';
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

const dateOf = ({ ledger }: Tally, round: number): string => plainDate(startsOn(ledger.calendar)(round));

function brake(tally: Tally, books: Books): ViewWarning[] {
  const reason = tally.ledger.lastBrake;
  if (!isBraking(books)) return [];
  const cause = reason ? `, because ${BRAKE_REASONS[reason]}` : '';
  const message = `The brake is on${cause}. Prices go back to the starting ones, and stay there until ${dateOf(tally, releasedIn(books))}.`;
  return [{ type: 'brake', message }];
}

function yielded({ ledger }: Tally): ViewWarning[] {
  const breaches = ledger.lastAction?.yielded ?? [];
  return [...new Set(breaches.map(({ rule }) => rule))].map((rule) => ({
    type: 'yielded',
    message: `Your rules conflict, so the one about ${RULES[rule]} gave way for ${listed(breaches.filter((breach) => breach.rule === rule))}.`,
  }));
}

function silence(tally: Tally, { rounds, round, period }: Books): ViewWarning[] {
  const waiting = [...tally.inbox.till.rounds].filter((sold) => sold <= round);
  const last = Math.max(rounds.at(-1)?.round ?? 0, ...waiting);
  if (round - 1 - last < SILENT_ROUNDS[period]) return [];
  const since = last > 0 ? `since ${dateOf(tally, last)}` : 'yet';
  return [{ type: 'silence', message: `No sales have come in ${since}. Nothing is learned without them.` }];
}

/** The end of a sentence about some lines. */
function whichOf({ ledger }: Tally, { stores }: Books, lines: readonly number[]): string {
  const where = stores.length > 1 ? ', in one store or more' : '';
  return `${where}: ${listed(lines.map((line) => ledger.catalogue.nameOf(line)))}.`;
}

function soldOut(tally: Tally, books: Books): ViewWarning[] {
  const last = books.rounds.at(-1);
  const lines = [...(last?.soldOut ?? [])].filter((line) => !isOver(books, line));
  if (!last || lines.length === 0) return [];
  return [
    { type: 'soldOut', message: `Sold out on ${dateOf(tally, last.round)}${whichOf(tally, books, lines)}` },
  ];
}

function belowCost(tally: Tally, books: Books): ViewWarning[] {
  const lines = linesBelowCost(books);
  if (lines.length === 0) return [];
  return [
    { type: 'belowCost', message: `Priced below cost${whichOf(tally, books, lines)} Each sale loses money.` },
  ];
}

function till(tally: Tally, books: Books): ViewWarning[] {
  const lines = linesOffList(books);
  if (lines.length === 0) return [];
  const message = `The till is not charging the listed price${whichOf(tally, books, lines)} New prices earn nothing until they are on the till.`;
  return [{ type: 'till', message }];
}

function costs(_: Tally, books: Books): ViewWarning[] {
  const uncosted = uncostedGoods(books).map(({ name }) => ({ good: name }));
  const isForTakings = books.revenueWeight === 1;
  if (uncosted.length === 0) {
    const message =
      'Every product has a cost, but prices are chosen for the most takings, which can lower profit.';
    return isForTakings ? [{ type: 'objective', message }] : [];
  }
  const hasAny = books.goods.some(({ retired, unitCost }) => !retired && unitCost > 0);
  if (hasAny && !isForTakings) return [];
  const lack = hasAny ? `There is no cost for ${listed(uncosted)}` : 'No product has a cost';
  return [{ type: 'costs', message: `${lack}, so profit is unknown. Takings can rise while profit falls.` }];
}

/** What holds now, gravest first. */
export const shopWarnings = (
  tally: Tally,
  books: Books,
  cautions: readonly Caution[] = [],
): ViewWarning[] => [
  ...[brake, belowCost, silence, till, costs, yielded, soldOut].flatMap((find) => find(tally, books)),
  // `till` has said that one already.
  ...cautions.flatMap(({ reason, message }) =>
    reason === 'notCharged' ? [] : { type: 'learner' as const, message: `${message}.` },
  ),
];
