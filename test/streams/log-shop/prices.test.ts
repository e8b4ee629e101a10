import { describe, expect, it } from 'vitest';
import { seeded } from '../../../src/math/random.js';
import { sum, tabulate } from '../../../src/math/vector.js';
import { daily, lineOf } from '../../support/till-logs.js';

const cents = (price) => Math.round(price * 100) / 100;
const levels = (prices) => [...new Set(prices)];

describe.each([1, 2, 3])('the shelf price (seed %i)', (seed) => {
  const dice = () => {
    const random = seeded('shelf', seed);
    return { random, upTo: (most) => 1 + Math.floor(random() * most) };
  };

  it('is the list price beside a bulk one, whose units are not its demand', () => {
    const { random, upTo } = dice();
    const rows = daily(90, (day) =>
      tabulate(upTo(6), () =>
        random() < day / 200 ? { price: 2.5, quantity: 12 * upTo(4) } : { price: 3, quantity: upTo(4) },
      ),
    );
    const { prices, sold, notes } = lineOf(rows);
    expect(levels(prices)).toEqual([3]);
    expect(sum(sold)).toBe(sum(rows.filter(({ price }) => price === 3).map(({ quantity }) => quantity)));
    expect(notes).toContain('bulk or trade price');
  });

  it('stands for a slow seller whose only line of a day is a bulk one', () => {
    const { random, upTo } = dice();
    const rows = daily(120, (day) =>
      day % 9 === 2 ? { price: 8.5, quantity: 24 } : random() < 0.6 ? { price: 10, quantity: upTo(3) } : [],
    );
    // With a row a day, that line may be the day's total, so the day is not known.
    expect(levels(lineOf(rows).prices)).toEqual([10, NaN]);
  });

  it("does not count a day's very large total at a lower price as demand at the shelf's", () => {
    const { upTo } = dice();
    const rows = daily(60, (day) =>
      day === 30 ? { price: 6, quantity: 90 } : { price: 10, quantity: 3 + upTo(4) },
    );
    const { prices, sold, notes } = lineOf(rows);
    expect(levels(prices.filter((price) => price > 0))).toEqual([10]);
    expect(sold.filter((units) => units >= 0)).toEqual(rows.map(({ quantity }) => quantity).toSpliced(30, 1));
    expect(notes).toContain('bulk or trade price');
  });

  it('does not follow a growing share of members, whose units count, and does follow a move', () => {
    const { random, upTo } = dice();
    const list = (day) => (day < 40 ? 4 : day < 70 ? 4.4 : 3.8);
    const rows = daily(100, (day) =>
      tabulate(20, () => ({
        price: cents(list(day) * (random() < 0.1 + day / 150 ? 0.9 : 1)),
        quantity: upTo(2),
      })),
    );
    const { prices, sold } = lineOf(rows);
    expect(prices).toEqual(tabulate(100, list));
    expect(sum(sold)).toBe(sum(rows.map(({ quantity }) => quantity)));
  });

  it.each([1, 20])('can be, at times, what is otherwise the price of a tier that buys %i', (size) => {
    const { random, upTo } = dice();
    const list = (day) => [5, 4.5, 5, 4.05, 4.5][Math.floor(day / 14) % 5];
    const rows = daily(180, (day) =>
      tabulate(16, (k) =>
        k > 3 && random() < 0.4
          ? { price: cents(0.9 * list(day)), quantity: size }
          : { price: list(day), quantity: upTo(2) },
      ),
    );
    const { prices, sold } = lineOf(rows);
    expect(prices).toEqual(tabulate(180, list));
    expect(sum(sold)).toBe(sum(rows.filter(({ quantity }) => quantity < 20).map(({ quantity }) => quantity)));
  });

  it("is not moved by a slow seller's coupons", () => {
    const { random, upTo } = dice();
    const rows = daily(150, () =>
      tabulate(upTo(3) - 1, () => ({ price: random() < 0.25 ? 4.5 : 5, quantity: 1 })),
    );
    expect(levels(lineOf(rows).prices)).toEqual([5]);
  });

  it('is that of the busier of two channels, whose orders come in clusters', () => {
    const { random, upTo } = dice();
    const rows = daily(200, (day) => {
      const dear = Math.floor(day / 6) % 3 === 1 ? 0.85 : 0.1;
      return tabulate(upTo(4), () => ({ price: random() < dear ? 4.13 : 2.08, quantity: upTo(3) }));
    });
    expect(levels(lineOf(rows).prices)).toEqual([2.08]);
  });

  it('stands through one long run of orders from a far dearer channel', () => {
    const { random } = dice();
    const rows = daily(120, (day) =>
      tabulate(3, () => ({
        price: random() < (day >= 50 && day < 75 ? 1 : 0.15) ? 4.13 : 2.08,
        quantity: 1,
      })),
    );
    expect(levels(lineOf(rows).prices)).toEqual([2.08]);
  });

  it('follows promotions that begin and end within a day, however much they sell', () => {
    const { upTo } = dice();
    const price = (day) => (day % 14 >= 10 ? 3 : 5);
    const rows = daily(80, (day) =>
      tabulate(12, (k) => price(k < 2 && day > 0 ? day - 1 : day)).map((price) => ({
        price,
        quantity: price < 5 ? 3 + upTo(3) : 1,
      })),
    );
    expect(lineOf(rows).prices).toEqual(tabulate(80, price));
  });

  it('is each price of a log with a row a period', () => {
    const { random } = dice();
    const rows = tabulate(200, (day) => {
      const price = Number((2 + 2 * random()).toFixed(3));
      return { day, price, quantity: Math.ceil(400 * price ** -4) };
    });
    expect(lineOf(rows).prices).toEqual(rows.map(({ price }) => price));
  });

  it.each([50, 7])('is each price of daily totals, with a coupon total beside every %ith', (every) => {
    const { upTo } = dice();
    const prices = tabulate(140, (day) => (day % 10 === 5 ? 3 : 4 + Math.floor(day / 30) / 5));
    const rows = daily(140, (day) => [
      { price: prices[day], quantity: 40 + upTo(20) },
      ...(day % every === 3 && day % 10 !== 5 ? [{ price: 3.33, quantity: upTo(5) }] : []),
    ]);
    expect(lineOf(rows).prices).toEqual(prices);
  });

  it.each([{}, { listPrice: 3 }])('shows through averages of it and some discounts: %j', (more) => {
    const { random, upTo } = dice();
    const rows = daily(80, () => {
      const [full, cut] = [40 + upTo(20), random() < 0.6 ? 12 * upTo(3) : 0];
      return { price: (3 * full + 2.55 * cut) / (full + cut), quantity: full + cut, ...more };
    });
    expect(levels(lineOf(rows).prices)).toEqual([3]);
  });
});

it('leaves out a mistyped price, names it, and does not take its day for one with no sale', () => {
  const { prices, sold, notes } = lineOf(
    daily(20, (day) => ({ price: day === 7 ? 250 : 2.5, quantity: 3 })).concat(
      daily(20, () => ({ good: 'pie', price: 4, quantity: 30 })),
    ),
  );
  expect([prices[7], sold[7], prices[8]]).toEqual([NaN, NaN, 2.5]);
  expect(notes).toContain('One is tea at 250 in 2025-01-13');
});

describe("today's price", () => {
  const promoted = (day) => day % 10 >= 8;

  it('is the latest regular one where a control shows a promotion', () => {
    const rows = daily(40, (day) => ({
      price: promoted(day) ? 3 : day < 20 ? 5 : 5.5,
      quantity: 50,
      promo: Number(promoted(day)),
    }));
    const { today, prices, notes } = lineOf(rows);
    expect([today, prices.at(-1)]).toEqual([5.5, 3]);
    expect(notes).toContain('tea, at 5.5 and not 3');
  });

  it('is the list price after a passing discount, and the price paid after a standing one', () => {
    const today = (isCut) =>
      lineOf(daily(40, (day) => ({ price: isCut(day) ? 4 : 5, listPrice: 5, quantity: 50 }))).today;
    expect([today(promoted), today((day) => day > 3)]).toEqual([5, 4]);
  });
});
