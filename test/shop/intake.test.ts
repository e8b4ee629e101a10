import { describe, expect, it } from 'vitest';
import { tabulate } from '../../src/math/vector.js';
import { startAfter } from '../../src/shop/intake/history.js';
import { NoticeSet } from '../../src/shop/intake/notice-set.js';
import { parseShopProblem } from '../../src/shop/intake/parse-problem.js';
import { SaleTimes } from '../../src/shop/intake/sale-times.js';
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

it('lists the prices that wait, up to a moment and in order', () => {
  const { inbox } = tallyOf(CAFE);
  for (const event of [priced(on(1, 9), 4), priced(on(1, 8), 3), count(on(1, 8), 1), priced(on(1, 10), 5)])
    inbox.take(event);
  const waiting = inbox.waitingBy(Date.parse(on(1, 9)));
  expect(waiting.flatMap(({ price }) => price ?? [])).toEqual([3, 4]);
});

it("refuses a report's time if it is none, and needs none", () => {
  const { inbox } = tallyOf(CAFE);
  expect(() => inbox.take({ type: 'report', time: 'noon' })).toThrow('time');
  expect(inbox.take({ type: 'report' })).toEqual({ isClock: false, isReport: true, time: Date.parse(on(1)) });
});

it('holds an edit that waits just once, however often the shop is saved and loaded', () => {
  let tally = tallyOf(CAFE);
  feed(tally, [edit(on(3), { max: 6 })]);
  const { roster } = structuredClone(tally.save());
  for (let k = 0; k < 2; k++) tally = Tally.load(structuredClone(tally.save()));
  expect(tally.save().roster).toEqual(roster);
});

it('forgets the times of whole rounds, oldest first, to stay within its limit', () => {
  const times = new SaleTimes(4);
  const soldIn = (each) => [1, 2, 3].map((round) => each.soldBy(round, new Map([[7, [4, 5, 9]]]))?.get(7));
  for (const [round, elapsed] of [
    [2, 5],
    [1, 5],
    [1, 6],
    [3, 1],
  ])
    times.add(round, 7, elapsed, 10);
  expect(soldIn(times)).toEqual([
    [0, 10, 20],
    [0, 10, 10],
    [10, 10, 10],
  ]);
  const loaded = new SaleTimes(4);
  loaded.load(times.save());
  for (const each of [times, loaded]) {
    for (const round of [3, 1, 1, 3]) each.add(round, 7, 9, 1);
    expect(soldIn(each)).toEqual([undefined, [0, 10, 10], [10, 10, 12]]);
    each.add(3, 7, 10, 1);
    each.forgetBefore(1);
    expect(soldIn(each)).toEqual([undefined, undefined, [10, 10, 12]]);
  }
});

it('places a late count among the sales of its round, which the ledger already has', () => {
  const events = [sale(on(1, 1), 5), sale(on(1, 2), 3), clock(2), count(on(1, 20), 10), clock(3)];
  expect(booksAfter(CAFE, events).stock[0]).toBe(10);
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

  it('holds no price for a change that was made in it, and knows when it last traded', () => {
    const { tally } = startAfter(parseShopProblem({ ...CAFE, from: on(3) }), {
      from: on(1),
      events: [priced(on(2), 5), clock(3)],
    });
    const { changedIn, outset } = Tally.load(structuredClone(tally.save())).ledger.books();
    expect([
      [...changedIn],
      outset.lastTradedIn,
      started({}).tally.ledger.books().outset.lastTradedIn,
    ]).toEqual([[0, 0], 0, 2]);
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
