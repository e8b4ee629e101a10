import { day } from './server.js';

/** A round, a good, its units and their price, and in a chain a store. */
export type Row = [round: number, good: string, units: number, price: number, store?: string];

export const csvOf = (rows: Row[], dateOf = day) =>
  [
    `date,item,qty,price${rows[0][4] ? ',store' : ''}`,
    ...rows.map(([round, ...rest]) => [dateOf(round), ...rest].join(',')),
  ].join('\n');

/** Units by round, good and store. */
export function totalsOf(rows: Row[]) {
  const totals = {};
  for (const [round, good, units, , store = ''] of rows) {
    const key = `${round} ${good} ${store}`.trim();
    if (units > 0) totals[key] = (totals[key] ?? 0) + units;
  }
  return totals;
}

/** The same of a shop's ended rounds, with the late sales that its next decision would take in. */
export function soldIn(tally) {
  const copy = tally.copy();
  copy.finish();
  const { rounds, goods, stores } = copy.ledger.books();
  return totalsOf(
    rounds.flatMap(({ round, sold }) =>
      goods.flatMap(({ name }, good) =>
        stores.map((store, k) => [round, name, sold[good * stores.length + k], 0, store]),
      ),
    ),
  );
}

export const soldAt = async ({ folder }, name = 'm') =>
  soldIn((await folder.get(name).running()).shop.machine.tally);
