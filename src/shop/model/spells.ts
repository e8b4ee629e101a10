import type { Books, Pair, Period } from '../books.js';

const DAYS: Readonly<Record<Period, number>> = { hour: 1 / 24, day: 1, week: 7 };
/** In days: how long the starting prices stand. Control stores are compared with that time, so they need more of it. */
const [FIRST_WAIT, WAIT_WITH_CONTROLS] = [1, 14];
/**
 * In days: the spells of the first pairs, and then of all later ones. Early news is worth most; whole weeks hold every
 * weekday; and a fortnight is long enough for most of any stocking up to have passed.
 */
const SPELLS = [3, 7, 7, 14];
/** In logs. Prices that move this far at once have further to go, so their spells are as short as the first; at half of it, as the second. */
const FAR = 0.22;
/** In days. However slowly the rules let prices change, a spell is no longer. */
const LONGEST_SPELL = 28;

/** In days. A history that ended longer ago does not show how the shop trades now. */
const FRESH = 7;

/** At least 1. */
export const roundsIn = (days: number, period: Period): number =>
  Math.max(1, Math.round(days / DAYS[period]));

/** The round of the learner's first action. */
export const firstRoundOf = ({ outset }: Books): number => outset?.round ?? 1;

/** The open round, counted from the learner's first. */
export const ageOf = (books: Books): number => books.round + 1 - firstRoundOf(books);

/** The rounds for which the starting prices stand. A fresh history has already shown what they sell. */
export function waitOf({ period, controls, outset }: Books): number {
  if (controls.length > 0) return roundsIn(WAIT_WITH_CONTROLS, period);
  const isFresh = outset && outset.round - outset.lastTradedIn <= roundsIn(FRESH, period);
  return isFresh ? 0 : roundsIn(FIRST_WAIT, period);
}

/** The rounds that the rules need to change every price once. */
function slowestChange({ goods, maxChanges, period }: Books): number {
  const onSale = goods.filter(({ retired }) => !retired);
  const holds = onSale.map(({ hold }) => hold).sort((a, b) => a - b);
  const rounds = Math.max(holds.at(holds.length >> 1) ?? 1, Math.ceil(onSale.length / maxChanges));
  return Math.min(rounds, roundsIn(LONGEST_SPELL, period));
}

export function isPairDue(books: Books): boolean {
  const last = books.assignments.at(-1);
  return books.round >= (last ? last.round + 2 * last.spell : firstRoundOf(books) + waitOf(books));
}

/** @param move In logs: the root mean square of the moves that it begins with. */
export function nextPair(books: Books, move = 0): Pair {
  const before = books.assignments.at(-1)?.number ?? 0;
  const stage = move > FAR ? 0 : Math.min(before, move > FAR / 2 ? 1 : SPELLS.length - 1);
  return {
    number: before + 1,
    round: books.round,
    spell: Math.max(roundsIn(SPELLS[stage], books.period), slowestChange(books)),
  };
}

/** The first round of each spell so far. */
export const spellStarts = ({ summaries, assignments }: Books): number[] =>
  [...summaries, ...assignments].flatMap(({ round, spell }) => [round, round + spell]);
