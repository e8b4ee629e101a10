import { type LoggedSales, salesOf } from '../../src/shop/advice/sales.js';
import { loggedShops } from '../../streams/logs/shop/logged-shops.js';
import type { LogRules } from '../../streams/logs/shop/terms.js';
import type { TillGood, TillLog } from '../../streams/logs/till-log.js';

export interface Row {
  readonly day: number;
  readonly price: number;
  readonly quantity: number;
  readonly good?: string;
  readonly store?: string;
  readonly cost?: number;
  readonly stock?: number;
  readonly listPrice?: number;
  readonly promo?: number;
}

export const STEP = { maxStep: 0.1 };

/** Day 0 is a Monday. */
export const dateOf = (day: number): string =>
  new Date(Date.UTC(2025, 0, 6 + day)).toISOString().slice(0, 10);

export function logOf(
  rows: readonly Row[],
  traits: Record<string, Partial<TillGood>> = {},
  dated = true,
): TillLog {
  const numbered = <T>(values: T[], order = [...new Set(values)]): [T[], number[]] => {
    const places = new Map(order.map((value, place) => [value, place]));
    return [order, values.map((value) => places.get(value) ?? NaN)];
  };
  const [markets, market] = numbered(rows.map(({ store = 'all' }) => store));
  const [goods, good] = numbered(rows.map(({ good = 'tea' }) => good));
  const allDays = rows.map(({ day }) => day);
  const [days, period] = numbered(
    allDays,
    [...new Set(allDays)].sort((a, b) => a - b),
  );
  const column = (field: 'cost' | 'stock' | 'listPrice' | 'promo'): number[] | undefined =>
    rows.some((row) => field in row) ? rows.map((row) => row[field] ?? NaN) : undefined;
  const promo = column('promo');
  return {
    markets,
    goods: goods.map((name) => ({ name, sku: null, group: undefined, tax: 0, ...traits[name] })),
    periods: days.map((day) => ({
      position: day - days[0],
      label: dated ? dateOf(day) : String(day),
      date: dated ? dateOf(day) : undefined,
    })),
    unit: dated ? 'day' : 'round',
    lines: {
      count: rows.length,
      row: rows.map((_, k) => k + 2),
      market,
      good,
      period,
      quantity: rows.map(({ quantity }) => quantity),
      price: rows.map(({ price }) => price),
      listPrice: column('listPrice'),
      cost: column('cost'),
      stock: column('stock'),
      controls: promo ? [{ name: 'promo', values: promo }] : [],
    },
    columns: { good: ['good'], ...(markets[0] !== 'all' && { market: ['store'] }) },
    rows: rows.length,
    hasSingleSales: false,
    hasRowTotals: false,
    omissions: [],
    notes: [],
  };
}

export const daily = (days: number, rowsOf: (day: number) => Omit<Row, 'day'> | Omit<Row, 'day'>[]): Row[] =>
  Array.from({ length: days }, (_, day) => [rowsOf(day)].flat().map((row) => ({ day, ...row }))).flat();

/** One good of the first store, by open period. What is not on sale, or unknown, is NaN. */
export function lineOf(
  rows: readonly Row[],
  good = 0,
  rules: LogRules = STEP,
): { prices: number[]; sold: number[]; days: number[]; today?: number; notes: string; sales: LoggedSales } {
  const [shop] = loggedShops(logOf(rows), rules);
  const sales = salesOf(shop, 0);
  const { periods } = sales;
  return {
    prices: periods.map(({ prices, missing }) => (missing[good] ? NaN : prices[good])),
    sold: periods.map(({ quantities, missing }) => (missing[good] ? NaN : quantities[good])),
    days: periods.map(({ position }) => position),
    today: sales.prices?.[good],
    notes: shop.notes[0].join(' '),
    sales,
  };
}
