import { describe, expect, it } from 'vitest';
import { tabulate } from '../../src/math/vector.js';
import { startAfter } from '../../src/shop/intake/history.js';
import { NoticeSet } from '../../src/shop/intake/notice-set.js';
import { parseShopProblem } from '../../src/shop/intake/parse-problem.js';
import { Tally } from '../../src/shop/intake/tally.js';
import {
  CAFE,
  CAKE,
  CHAIN,
  TEA,
  booksAfter,
  clock,
  count,
  edit,
  feed,
  on,
  priced,
  sale,
  tallyOf,
} from '../support/shop-events.js';

const context = (time, name, value, more = {}) => ({ type: 'context', time, name, value, ...more });

describe('notices of one moment', () => {
  const time = Date.parse(on(1, 9));
  const VARIANTS = [
    { type: 'good', edit: { max: 5 } },
    { type: 'good', edit: { max: 6 } },
    { type: 'good', edit: { max: 6 }, cleared: ['hold'] },
    { type: 'price', price: 2 },
    { type: 'price', price: 3 },
    { type: 'price', price: 3, pinned: true },
    { type: 'price', price: 3, onSale: false },
    { type: 'price', price: 3, store: 'north' },
    { type: 'stock', quantity: 1 },
    { type: 'stock', quantity: 2 },
    { type: 'stock', quantity: 2, store: 'north' },
    { type: 'context', name: 'heat', value: 1 },
    { type: 'context', name: 'heat', value: '1' },
    { type: 'context', name: 'rain', value: 1 },
    { type: 'context', name: 'rain', value: 1, store: 'north' },
  ].flatMap((fields) => ['tea', 'cake'].map((good) => ({ ...fields, time, good })));

  it('are held once each, and told apart by every field', () => {
    const set = new NoticeSet();
    VARIANTS.forEach((notice, k) => {
      expect([set.has(notice), set.size]).toEqual([false, k]);
      for (const copy of [notice, structuredClone(notice)]) set.add(copy);
      expect(set.has(structuredClone(notice))).toBe(true);
    });
    expect(set.remove(({ type }) => type === 'price')).toHaveLength(10);
    expect(VARIANTS.filter((notice) => !set.has(notice))).toEqual(
      VARIANTS.filter(({ type }) => type === 'price'),
    );
  });

  it('come to the same books in any order', () => {
    const events = [
      priced(on(1, 9), 3),
      priced(on(1, 9), 4),
      priced(on(1, 9), 2.5, { store: 'north' }),
      count(on(1, 9), 7, { store: 'north' }),
      count(on(1, 9), 8, { store: 'north' }),
      edit(on(1, 9), { max: 6 }),
      edit(on(1, 9), { max: 7 }),
      context(on(1, 9), 'heat', 1),
      context(on(1, 9), 'heat', 2),
    ];
    const [forwards, backwards] = [events, events.toReversed()].map((each) =>
      booksAfter(CHAIN, [...each, clock(2)]),
    );
    expect(backwards).toEqual(forwards);
    // One store is an exception to what is said of them all.
    expect([...forwards.prices.slice(0, 2)]).toEqual([2.5, 4]);
  });
});

it.each([
  [sale(on(1), 1), 'good store quantity price id'],
  [edit(on(1), {}), 'name start min max unitCost maxStep stock retired store'],
  [priced(on(1), 3), 'good store price pinned onSale'],
  [count(on(1), 3), 'good store quantity counted'],
  [context(on(1), 'heat', 1), 'name value good store'],
  [clock(1), 'type time'],
])('refuses a field of %j in capitals', (event, fields) => {
  for (const field of fields.split(' '))
    expect(() => tallyOf(CAFE).inbox.take({ ...event, [field.toUpperCase()]: 1 })).toThrow(
      `did you mean "${field}"`,
    );
});

it.each([
  [
    { type: 'good', name: 'tea' },
    { cost: 'unitCost', maxPrice: 'max', min_price: 'min', price: 'start', retire: 'retired' },
  ],
  [
    { type: 'price', price: 1 },
    { pin: 'pinned', product: 'good', SKU: 'good' },
  ],
  [
    { type: 'sale', good: 'tea' },
    { qty: 'quantity', saleId: 'id', timestamp: 'time' },
  ],
])('knows other words for the fields of %j', (event, words) => {
  for (const [word, field] of Object.entries(words))
    expect(() => tallyOf(CAFE).inbox.take({ ...event, [word]: 1 })).toThrow(`did you mean "${field}"`);
});

it('takes all else, and the names that it has, once it has a hundred kinds of context', () => {
  const tally = tallyOf(CAFE);
  feed(
    tally,
    tabulate(100, (k) => context(on(1), `name ${k}`, 1)),
  );
  expect(() => feed(tally, [context(on(1), 'one more', 1)])).toThrow('may have 100 kinds');
  const books = feed(tally, [context(on(1, 5), 'name 7', 2), priced(on(1, 5), 4), clock(2)]).at(-1);
  expect([books.context.get('name 7').shop, books.prices[0]]).toEqual([2, 4]);
});

it('enters rounds oldest first, whichever came first', () => {
  const { rounds } = booksAfter(CAFE, [sale(on(30), 3), sale(on(1), 1), sale(on(12), 2), clock(31)]);
  expect(rounds.map(({ round, sold }) => [round, sold[0]])).toEqual([
    [1, 1],
    [12, 2],
    [30, 3],
  ]);
});

it("takes an edited problem's stock as a count only if it has changed", () => {
  const stocked = (stock, unitCost) =>
    parseShopProblem({
      ...CAFE,
      goods: [
        { ...TEA, stock, unitCost },
        { ...CAKE, unitCost },
      ],
    });
  const tally = new Tally(stocked(10, 1));
  feed(tally, [sale(on(1), 3), clock(2)]);
  const stockAfter = (problem, day) => (tally.edit(problem), [...feed(tally, [clock(day)]).at(-1).stock]);
  expect(stockAfter(stocked(10, 1.1), 3)).toEqual([7, NaN]);
  expect(stockAfter(stocked(undefined, 1.2), 4)).toEqual([7, NaN]);
  expect(stockAfter(stocked(20, 1.2), 5)).toEqual([20, NaN]);
});

describe('after a history', () => {
  const history = (end) => ({ from: on(1), events: [sale(on(1), 4), clock(2), sale(on(2), 6), end] });
  const started = (fields, end = clock(3), now?) =>
    startAfter(parseShopProblem({ ...CAFE, from: on(3), ...fields }), history(end), now);
  const present = Date.parse(on(9, 12));

  it('a shop begins at its own start, or on the wall clock, at the present', () => {
    const roundOf = (...args) => started(...args).tally.ledger.round;
    expect([roundOf({}, clock(3), present), roundOf({ from: on(5) })]).toEqual([3, 5]);
    expect([roundOf({ clock: undefined }, clock(3), present), roundOf({ clock: undefined })]).toEqual([9, 3]);
  });

  it('drops a round that it has only a part of', () => {
    const outcome = ({ tally, cutShort }) => [
      cutShort,
      tally.ledger.books().rounds.map(({ sold }) => sold[0]),
    ];
    expect(outcome(started({}))).toEqual([false, [4, 6]]);
    expect(outcome(started({}, clock(2, 12)))).toEqual([true, [4]]);
  });

  it("has today's stock, which the past sales do not run down", () => {
    const { stock, goods } = started({
      goods: [{ ...TEA, stock: 9, sellBy: '2026-03-20' }, CAKE],
    }).tally.ledger.books();
    expect([[...stock], goods.map(({ sellBy }) => sellBy)]).toEqual([
      [9, NaN],
      [20, undefined],
    ]);
  });

  it('refuses a start that is before it, and names an event that it cannot take', () => {
    expect(() => started({ from: on(0) })).toThrow('must be the start of a round of its history');
    expect(() => started({}, sale(on(2, 7), 1, { good: 'ale' }))).toThrow(
      `the history at ${on(2, 7)}: good "ale"`,
    );
  });
});
