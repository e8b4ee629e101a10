import { nearlySame } from '../../../src/math/vector.js';
import { waitOf } from '../../../src/shop/model/spells.js';
import type { StartedShop } from '../../../src/shop/intake/history.js';
import { counted, plainDate } from '../../io/words.js';

/** A chain has some for each store. */
const NOTES_SHOWN = 8;

/** What a shop took from its history, and where it starts. */
export function historyLines(
  { tally: { ledger }, cutShort }: StartedShop,
  notes: readonly string[],
): string[] {
  const books = ledger.books();
  const { calendar, catalogue } = ledger;
  const { round, period, prices, offSale, rounds } = books;
  const lines = [...prices.keys()];
  const nameOf = (line: number): string => {
    const { good, store } = catalogue.nameOf(line);
    return store === undefined ? good : `${good}, ${store}`;
  };
  const lastSeen = (line: number): number =>
    rounds.findLast(({ shelf }) => shelf[line] > 0)?.shelf[line] ?? Math.fround(prices[line]);
  const moved = lines.filter(
    (line) => !offSale[line] && !nearlySame([lastSeen(line)], [Math.fround(prices[line])]),
  );
  const ended = lines.filter((line) => offSale[line]);
  const wait = waitOf(books);
  return [
    ...notes.slice(0, NOTES_SHOWN),
    notes.length > NOTES_SHOWN && `… and ${counted(notes.length - NOTES_SHOWN, 'more note')}.`,
    cutShort &&
      `The log ends partway through a ${period}, which is left out. Send all of its sales, or none.`,
    moved.length > 0 &&
      `Prices that start from the regular one or the problem's start, and not the log's last: ${moved.length}. One is ${nameOf(moved[0])}, at ${prices[moved[0]]}. A "price" event corrects one.`,
    ended.length > 0 &&
      `Goods taken to be off sale in a store, since the log ends without them: ${ended.length}. One is ${nameOf(ended[0])}. A "price" event with "onSale":true brings one back.`,
    `Learned from ${counted(rounds.length, period)}. The run begins with round ${round}, on ${plainDate(calendar.write(calendar.startOf(round)))}; its gain counts from there.`,
    wait > 0 && `The starting prices stand for ${counted(wait, period)}, to see how the shop trades now.`,
  ].filter((line) => line !== false);
}
