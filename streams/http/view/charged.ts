import type { Books, ShopRound } from '../../../src/shop/books.js';
import { isOver } from '../../../src/shop/model/pacing.js';
import { writePricesInForce } from '../../../src/shop/ledger/prices-in-force.js';

/** Two weeks of trading: enough for a slow seller to have sold, and to tell a coupon from a price. */
const RECENT_ROUNDS = 14;
/** A mean price within this share of the list's is the list's, less the odd coupon. */
const NEAR = 0.01;

const isNear = (price: number, listed: number): boolean => Math.abs(price - listed) <= NEAR * listed;

export const tradedOf = ({ rounds }: Books): ShopRound[] => rounds.filter(({ open }) => open.includes(true));

/** A line's price in each of these rounds, as the learner takes it. */
export function chargedIn(rounds: readonly ShopRound[], line: number): Float64Array {
  const prices = new Float64Array(rounds.length);
  writePricesInForce(
    Float64Array.from(rounds, ({ shelf }) => shelf[line]),
    // A gift has no price.
    Float64Array.from(rounds, ({ paid }) => paid[line] || NaN),
    prices,
  );
  return prices;
}

/** The lines that last sold at a price which was not on the list then, and is not now. A history had no list. */
export function linesOffList(books: Books): number[] {
  const recent = tradedOf(books)
    .filter(({ round }) => round >= (books.outset?.round ?? 0))
    .slice(-RECENT_ROUNDS);
  return [...books.prices.keys()].filter((line) => {
    const last = recent.findLastIndex(({ paid, shelf }) => paid[line] > 0 && shelf[line] > 0);
    if (last < 0 || isOver(books, line)) return false;
    const isListed = (price: number): boolean =>
      isNear(price, recent[last].shelf[line]) || isNear(price, books.prices[line]);
    return !isListed(recent[last].paid[line]) && !isListed(chargedIn(recent, line)[last]);
  });
}
