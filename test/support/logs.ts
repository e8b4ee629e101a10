import { gaussian, seeded } from '../../src/math/random.js';
import { tabulate } from '../../src/math/vector.js';

export interface LogRow {
  date: string;
  store: string;
  product: string;
  price: number;
  quantity: number;
  cost: number;
  promo: number;
}

export interface LogRecipe {
  elasticities: readonly number[];
  periods: number;
  store?: string;
  names?: readonly string[];
  /** How much a promotion multiplies sales. Promotions come with a price cut. */
  promotion?: number;
}

/** Weekly sales with constant elasticities, a cost of 1, and prices that wander about 2.5. */
export function syntheticRows({
  elasticities,
  periods,
  store = 'Main',
  names,
  promotion = 1,
}: LogRecipe): LogRow[] {
  const random = seeded('log', store);
  return tabulate(periods, (week) => {
    const date = new Date(Date.UTC(2024, 0, 1 + 7 * week)).toISOString().slice(0, 10);
    return elasticities.map((elasticity, i) => {
      const promo = promotion > 1 && random() < 0.25 ? 1 : 0;
      const price = Number((2.5 * Math.exp(0.12 * gaussian(random) - 0.2 * promo)).toFixed(2));
      const quantity = Math.round(
        1500 * (price / 2.5) ** elasticity * promotion ** promo * Math.exp(0.1 * gaussian(random)),
      );
      return { date, store, product: names?.[i] ?? `good ${i + 1}`, price, quantity, cost: 1, promo };
    });
  }).flat();
}

export const toCsv = (rows: readonly object[], delimiter = ','): string =>
  [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => `${cells.join(delimiter)}\n`).join('');
