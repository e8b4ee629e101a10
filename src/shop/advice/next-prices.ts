import { sum } from '../../math/vector.js';
import type { Books } from '../books.js';
import { chooseNearest } from '../policy/nearest.js';
import { Plan } from '../policy/plan.js';
import type { JudgedAisle } from './judge.js';

/** By line: the prices that a live shop would aim at, with these books as its history. */
function aimsAfter(books: Books): Pick<Plan, 'aims' | 'takings'> {
  const outset = { round: books.round, lastTradedIn: books.rounds.at(-1)?.round ?? 0 };
  return new Plan({ ...books, starts: books.prices, outset });
}

/** The log shows only a bundle's common move, so its goods take the mean of theirs. */
function moveTogether(
  lines: readonly number[],
  prices: Float64Array,
  aims: Float64Array,
  takings: Float64Array,
): void {
  const moved = sum(lines.map((line) => takings[line] * Math.log(aims[line] / prices[line])));
  const factor = Math.exp(moved / sum(lines.map((line) => takings[line])) || 0);
  for (const line of lines) aims[line] = factor * prices[line];
}

/** An aisle's movers whose gain the log does not clearly show, alone or with the others. */
function unclearIn({ outlook, movers }: JudgedAisle, prices: Float64Array): (readonly number[])[] {
  const next = outlook.lines.map((line) => prices[line]);
  const moved = movers.filter((members) => members.some((i) => next[i] !== outlook.today[i]));
  const isUnclear = (members: readonly number[]): boolean => !(outlook.gain(members, next).low > 0);
  const unclear = moved.filter(isUnclear);
  return unclear.length === 0 && moved.length > 1 && isUnclear(moved.flat()) ? moved : unclear;
}

/**
 * By line: the next prices on the way to a live shop's aims, within its rules. A shop would test them, and advice
 * cannot, so a price stays where the log does not clearly show a gain.
 */
export function nextPrices(books: Books, aisles: readonly JudgedAisle[]): Float64Array {
  const pinned = new Uint8Array(books.prices.length).fill(1);
  const linesOf = ({ outlook }: JudgedAisle, movers: readonly (readonly number[])[]): number[] =>
    movers.flat().map((member) => outlook.lines[member]);
  for (const line of aisles.flatMap((aisle) => linesOf(aisle, aisle.movers)))
    pinned[line] = books.pinned[line];
  if (!pinned.includes(0)) return books.prices;
  const { aims, takings } = aimsAfter(books);
  for (const aisle of aisles)
    for (const members of aisle.movers) moveTogether(linesOf(aisle, [members]), books.prices, aims, takings);
  // A hold only puts a change off, so it is no reason to keep it from the advice.
  const free = {
    ...books,
    pinned,
    changedIn: new Int32Array(pinned.length),
    goods: books.goods.map((good) => ({ ...good, hold: 1 })),
  };
  // Each pass that does not end it pins some line.
  for (;;) {
    const { prices } = chooseNearest(free, aims, takings);
    const unclear = aisles.flatMap((aisle) => linesOf(aisle, unclearIn(aisle, prices)));
    if (unclear.length === 0) return prices;
    for (const line of unclear) pinned[line] = 1;
  }
}
