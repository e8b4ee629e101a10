import { expect, it } from 'vitest';
import { mean, sum } from '../../src/math/vector.js';
import { exponential, goodsOf, trade } from '../support/small-shop.js';

const DAYS = 40;
const demand = exponential(3, 20);
const dated = (stock: number, more = {}) =>
  goodsOf(4, { unitCost: 0, min: 2, stock, sellBy: '2026-04-09', ...more }).map((good) => ({
    ...good,
    group: good.name,
  }));
/** The price at which demand just clears a stock. */
const clearing = (stock: number) => 10 * (1 - Math.log(stock / (20 * DAYS)) / 3);

it.each([300, 2000])('paces a stock of %d to its date', (stock) => {
  const { profits, stock: left, changes } = trade({ goods: dated(stock) }, DAYS, demand);
  expect(sum(profits)).toBeGreaterThan(0.96 * 4 * stock * clearing(stock));
  expect(sum(left[0])).toBeLessThan(0.02 * 4 * stock);
  expect(new Set(changes.map(({ why }) => why))).toEqual(new Set(['stock']));
});

it('leaves stock over rather than sell it for less than it would fetch as salvage', () => {
  const { paths, stock } = trade({ goods: dated(5000, { salvage: 5 }) }, DAYS, demand);
  // The best price is then the salvage + 10 ÷ 3. Without it, 3.89 would clear the stock.
  expect(Math.abs(mean(paths.slice(-10).flat(2)) - 8.33)).toBeLessThan(1.5);
  expect(sum(stock[0])).toBeGreaterThan(10_000);
});

it('can be told only ever to go down', () => {
  const { changes, profits } = trade({ goods: dated(2000, { onlyDown: true }) }, DAYS, demand);
  expect(changes.filter(({ price, was }) => price > was)).toEqual([]);
  expect(sum(profits)).toBeGreaterThan(0.92 * 4 * 2000 * clearing(2000));
});

it('counts no gain for selling a stock sooner, and the true one for selling more of it', () => {
  const { result, profits } = trade({ goods: dated(2000) }, DAYS, demand);
  const truth = sum(profits) - 4 * 10 * 20 * DAYS;
  expect(Math.abs(result.gain.estimate - truth)).toBeLessThan(result.gain.high - result.gain.low);
  // No test was made of it, so it is not proved.
  expect([result.gain.estimate > truth / 2, result.gain.low]).toEqual([true, 0]);
});

it.each([
  ['each day', () => 30],
  ['each week', (day: number) => (day % 7 === 1 ? 210 : undefined)],
])('plans for a delivery that runs short %s', (_, deliver) => {
  const { paths } = trade(
    { goods: goodsOf(3).map((good) => ({ ...good, group: good.name })) },
    120,
    exponential(2),
    deliver,
  );
  // With no limit 10 would be best. 13.47 sells the 30 a day that there are.
  expect(Math.abs(mean(paths.slice(-28).flat(2)) - 13.47)).toBeLessThan(1);
});

it('makes a stock last that is never topped up', () => {
  // By day 22 about 43 a day are left, which sell at 11.7.
  const { paths } = trade({ goods: goodsOf(3, { stock: 2200 }) }, 35, exponential(2));
  expect(mean(paths.slice(21).flat(2))).toBeGreaterThan(11);
});

it('makes no lasting markdown for one quiet first day', () => {
  const slowStart = (day) => (day.day === 1 ? 0.4 : 1) * demand(day);
  const { changes } = trade({ goods: dated(600, { onlyDown: true }) }, 14, slowStart);
  expect(changes).toEqual([]);
});
