import type { Books, LineBreach } from '../books.js';
import { chooseWithinRules } from '../choice/choose.js';
import { LineReader } from '../ledger/line-reader.js';
import { isOver } from '../model/pacing.js';

export interface Choice {
  readonly prices: Float64Array;
  readonly yielded: LineBreach[];
}

/**
 * The allowed prices nearest to those wanted. Profit falls with the square of a log price's error, in proportion to
 * the line's takings, so where rules conflict or changes are scarce those are the weights.
 */
export function chooseNearest(books: Books, targets: Float64Array, takings?: Float64Array): Choice {
  const value = (line: number, price: number): number =>
    -(takings?.[line] || 1) * Math.log(price / targets[line]) ** 2;
  return chooseWithinRules(books, { targets, value, stay: new Float64Array(targets.length) });
}

/** The books under the rules that last, without those that only put a change off. */
export const unhurried = (books: Books): Books => ({
  ...books,
  maxChanges: Infinity,
  goods: books.goods.map((good) => ({ ...good, hold: 1, maxStep: undefined })),
});

/** By line: the mean units in a round. */
export function usualUnits(books: Books): Float64Array {
  const reader = new LineReader(books.rounds, books.stores.length);
  return books.prices.map((_, line) => {
    if (isOver(books, line)) return 0;
    reader.read(line);
    const seen = reader.units.filter((units) => units >= 0);
    return seen.reduce((total, units) => total + units, 0) / seen.length || 0;
  });
}
