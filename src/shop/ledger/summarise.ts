import { sum, tabulate } from '../../math/vector.js';
import type { Assignment, Books, PairSummary, ShopRound } from '../books.js';
import { LineReader } from './line-reader.js';

export type Summarised = Pick<Books, 'rounds' | 'stores' | 'goods' | 'controls'>;

/** Rounds before a pair that are read with it, to tell its slips by. */
const RUN_IN = 14;

/** By round, then store: its visits, if they were counted wherever a store was open; or else its mean number of goods sold. */
function exposuresIn(rounds: readonly ShopRound[], stores: number): (readonly number[])[] {
  const counted = rounds.flatMap(({ open, visits }) =>
    visits && open.every((isOpen, store) => !isOpen || visits[store] > 0) ? [visits] : [],
  );
  if (counted.length === rounds.length) return counted;
  const sizes = new Float64Array(stores);
  // The root keeps one slip, or one good that is sold by the gram, from deciding a store's size.
  for (const { sold } of stores > 1 ? rounds : [])
    for (let line = 0; line < sold.length; line++) sizes[line % stores] += Math.sqrt(sold[line]);
  const means = tabulate(
    stores,
    (store) => (sizes[store] / rounds.filter(({ open }) => open[store]).length) ** 2 || 1,
  );
  return rounds.map(() => means.map((size) => (size * stores) / sum(means)));
}

/** By line: its offset; and its side, which is 1 if that is opposite to its good's first. Neither side depends on the coin. */
function sidesOf(
  { lines, offsets }: Assignment,
  goods: number,
  stores: number,
): { byLine: Float32Array; sideOf: Uint8Array } {
  const [byLine, sideOf, firsts] = [
    new Float32Array(goods * stores),
    new Uint8Array(goods * stores),
    new Float32Array(goods),
  ];
  lines.forEach((line, k) => {
    byLine[line] = offsets[k];
    sideOf[line] = Number((firsts[Math.floor(line / stores)] ||= offsets[k]) * offsets[k] < 0);
  });
  return { byLine, sideOf };
}

/** Adds up a pair's rounds before `end`. Stock with a last day of sale is left out, since it is never tested. */
export function summarise(sales: Summarised, assignment: Assignment, end: number): PairSummary {
  const { goods, controls } = sales;
  const [{ number, round, spell }, stores] = [assignment, sales.stores.length];
  const first = Math.min(RUN_IN, sales.rounds.filter((each) => each.round < round).length);
  const own = sales.rounds.filter((each) => each.round >= round && each.round < end);
  const rounds = sales.rounds.filter((each) => each.round < end).slice(-(first + own.length) || Infinity);
  const [reader, exposures] = [new LineReader(rounds, stores), exposuresIn(own, stores)];
  const { byLine, sideOf } = sidesOf(assignment, goods.length, stores);
  const sides = sideOf.includes(1) ? 2 : 1;
  const [units, soldOut, revenue, baseRevenue, cost, purchases, exposure, moves] = tabulate(
    8,
    () => new Float32Array(2 * sides * goods.length),
  );
  const assigned = new Float32Array(sides * goods.length);

  for (let line = 0; line < goods.length * stores; line++) {
    const [good, store] = [Math.floor(line / stores), line % stores];
    const { tax, sellBy } = goods[good];
    if (sellBy !== undefined || controls.includes(store)) continue;
    reader.read(line);
    const [side, contrast] = [good * sides + sideOf[line], 2 * Math.atanh(byLine[line])];
    for (let k = 0, reference = 0; k < own.length; k++) {
      const [sold, price] = [reader.units[first + k], reader.prices[first + k]];
      if (!(sold >= 0)) continue;
      const [cell, chances] = [2 * side + Number(own[k].round >= round + spell), exposures[k][store]];
      const baseline = own[k].baseline[line];
      reference ||= baseline;
      units[cell] += sold;
      soldOut[cell] += reader.soldOut[first + k] * sold;
      revenue[cell] += (sold * price) / (1 + tax);
      baseRevenue[cell] += (sold * baseline) / (1 + tax);
      cost[cell] += (sold + (own[k].binned?.get(line) ?? 0)) * own[k].unitCosts[good];
      purchases[cell] += reader.demand[first + k] / (reader.orderSize ?? 1);
      exposure[cell] += chances;
      moves[cell] += chances * Math.log(price / reference);
      assigned[side] += chances * contrast;
    }
  }
  return {
    ...{ number, round, spell, end, sides, units, soldOut, revenue, baseRevenue, cost, purchases, exposure },
    moves: moves.map((total, cell) => total / exposure[cell] || 0),
    assigned: assigned.map((total, side) => total / (exposure[2 * side] + exposure[2 * side + 1]) || 0),
  };
}

/** Every pair that has begun, oldest first. The last may be under way. */
export const summariesOf = (books: Books): PairSummary[] => [
  ...books.summaries,
  ...books.assignments.map((assignment, k) =>
    summarise(books, assignment, books.assignments.at(k + 1)?.round ?? books.round),
  ),
];
