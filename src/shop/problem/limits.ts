import { InputError } from '../../core/input-error.js';
import type { Period } from '../books.js';

/** The longest lists of a shop. Retired goods count, since they keep their places. */
export const SHOP_LIMITS = {
  goods: 20_000,
  stores: 500,
  ladders: 20_000,
  zones: 500,
  controls: 500,
} as const;

/** One for every cent. */
export const MOST_ENDINGS = 100;

/** Goods times stores. Every round that is kept has a few lists of this length. */
export const MOST_LINES = 1_000_000;

/** Two weeks: long enough for a till that was offline over a holiday. */
export const LATE_ROUNDS: Readonly<Record<Period, number>> = { hour: 14 * 24, day: 14, week: 2 };

/** A quarter. Hourly shops take no exports. */
const MOST_AMENDABLE: Readonly<Record<Period, number>> = { hour: LATE_ROUNDS.hour, day: 92, week: 13 };
/** Lines times rounds, which a late event has read again: a month of the largest catalogue. */
const MOST_AMENDABLE_CELLS = 600_000;

/** How far back anything but a sale is taken. Only a sale would count twice if it came twice, and so needs its id remembered. */
export const amendableRounds = (period: Period, lines: number): number =>
  Math.max(LATE_ROUNDS[period], Math.min(MOST_AMENDABLE[period], Math.floor(MOST_AMENDABLE_CELLS / lines)));

/** A time further ahead of the open round is a slip of the pen. */
export const MOST_YEARS_AHEAD = 10;

/** They fit a table of 100 MB. */
export const MOST_IDS = 6_000_000;

/** Goods on orders that are remembered, so that one which is on an order twice counts once: 25 MB. */
export const MOST_ORDERED = 1_500_000;

/** The sales whose exact times are kept, to be placed before or after a stock count: 32 MB. */
export const MOST_TIMED_SALES = 2_000_000;

/** Lines times the rounds whose sales are waiting: 480 MB, or two years of 2,000 goods in 20 stores. */
export const MOST_WAITING_CELLS = 30_000_000;

/** Enough for a count of every line of the largest shop. */
export const MOST_WAITING_NOTICES = MOST_LINES;

/** Of one good, early or recent. An edit that comes out of order is checked against all that follow it. */
export const MOST_EDITS = 2000;

/** Each name is something more to learn, so a stream of new ones is a mistake. */
export const MOST_CONTEXT_NAMES = 100;

/** Of a name or a context value, so that a bound on events is a bound on memory. */
export const LONGEST_TEXT = 500;

/** Over two years of days, so that each season is seen twice; for hours, four months. */
const MOST_ROUNDS_KEPT: Readonly<Record<Period, number>> = { hour: 24 * 120, day: 800, week: 800 };

/** Lines times the rounds kept: at most 480 MB. */
const MOST_KEPT_CELLS = 40_000_000;

export const roundsKept = (period: Period, lines: number): number =>
  Math.min(MOST_ROUNDS_KEPT[period], Math.floor(MOST_KEPT_CELLS / lines));

/** Goods times the pairs whose summaries are kept: at most 70 MB, or two years of the largest shop's. */
export const MOST_SUMMARISED = 500_000;

export function checkSize(goods: number, stores: number): void {
  if (goods > SHOP_LIMITS.goods)
    throw new InputError(`a shop may have ${SHOP_LIMITS.goods} goods, retired ones included`);
  if (goods * stores > MOST_LINES) {
    throw new InputError(
      `${goods} goods in ${stores} stores make ${goods * stores} pairs; the limit is ${MOST_LINES}`,
    );
  }
}
