import { describe, expect, it } from 'vitest';
import { tabulate } from '../../src/math/vector.js';
import { simulatedShop } from '../../src/simulate/shop/simulated-shop.js';
import { ownedShop } from '../support/picky-owner.js';
import {
  CAFE,
  CAKE,
  TEA,
  booksAfter,
  clock,
  edit,
  messagesOf,
  on,
  priced,
  sale,
} from '../support/shop-events.js';
import { RECIPES } from '../support/shop-recipes.js';
import { exponential, goodsOf, trade } from '../support/small-shop.js';

const changesIn = (messages) =>
  messages.flatMap(({ round, changes = [] }) => changes.map((change) => ({ round, ...change })));
const refusalsOf = (problem, events) => messagesOf(problem, events).filter(({ type }) => type === 'error');
/** Tea sells each day, at the price that `paid` gives. */
const days = (first: number, last: number, paid: (day: number) => number = () => 2, more = {}) =>
  tabulate(last - first + 1, (k) => first + k).flatMap((day) => [
    sale(on(day, 12), 40, { price: paid(day), ...more }),
    clock(day + 1),
  ]);

describe('with confirm', () => {
  const CAREFUL = { ...CAFE, confirm: true, goods: [{ ...TEA, maxStep: 0.05 }] };

  it.each(['choice', 'chain', 'sell-outs', 'everything'])(
    'proposes one step from the shelf, where nothing is ever applied: %s',
    (name) => {
      const shop = simulatedShop({ ...RECIPES[name], goods: 8, groups: 2, days: 70 }, 1);
      const events = tabulate(70, () => shop.trade().events).flat();
      const goods = shop.problem.goods.map((good) => ({ ...good, maxStep: 0.05 }));
      const messages = messagesOf({ ...shop.problem, goods, confirm: true }, events);
      const shelf = new Map(shop.facts.goods.map((good) => [good.name, good.start]));
      const proposals = changesIn(messages);
      expect(proposals.length).toBeGreaterThan(8);
      expect(proposals.filter(({ good, was }) => was !== shelf.get(good))).toEqual([]);
      expect(proposals.filter(({ price, was }) => Math.abs(price / was - 1) > 0.05 + 1e-9)).toEqual([]);
    },
  );

  it.each([
    ['a price event', [priced(on(3, 9), 3), ...days(3, 40, () => 3)], 3],
    ['sales at another price', days(3, 40, () => 3), 3],
    ["nothing for one day's coupon", days(3, 40, (day) => (day === 3 ? 1.5 : 2)), 2],
  ])('moves the shelf by %s', (_, events, shelf) => {
    const later = changesIn(messagesOf(CAREFUL, [...days(1, 2), ...events])).filter(({ round }) => round > 4);
    expect(new Set(later.map(({ was }) => was))).toEqual(new Set([shelf]));
    for (const { price } of later) expect(Math.abs(price - shelf)).toBeLessThan(0.05 * shelf + 1e-9);
  });

  it('has an interval that holds the gain, where most rises are declined', () => {
    const trials = tabulate(20, (seed) =>
      ownedShop({ goods: 12, groups: 3, days: 90 }, seed, { declines: 0.8 }),
    );
    // At a true 90%, fewer than 15 of 20 has a chance of 1%.
    expect(
      trials.filter(({ told, truth }) => told.low <= truth && truth <= told.high).length,
    ).toBeGreaterThan(14);
  });
});

describe('a promotion', () => {
  const offer = {
    type: 'promotion',
    time: on(1, 9),
    good: 'tea',
    price: 1.2,
    from: '2026-03-04',
    until: '2026-03-06',
  };
  const offered = (day: number) => (day >= 4 && day <= 6 ? 1.2 : 2);

  it.each([false, true])('starts and ends by itself, with confirm %s', (confirm) => {
    const problem = { ...CAFE, confirm, goods: [{ ...TEA, min: 2, max: 2, maxStep: 0.05 }] };
    expect(changesIn(messagesOf(problem, [offer, ...days(1, 12, offered)]))).toEqual([
      { round: 4, good: 'tea', was: 2, price: 1.2, why: 'promotion' },
      { round: 7, good: 'tea', was: 1.2, price: 2, why: 'promotion' },
    ]);
  });

  it.each([false, true])('is not taken for the regular price, with confirm %s', (confirm) => {
    const problem = { ...CAFE, confirm, goods: [{ ...TEA, maxStep: 0.05 }] };
    const events = [offer, ...days(1, 30, offered)];
    const changes = changesIn(messagesOf(problem, events));
    const [start, end, ...others] = changes.filter(({ why }) => why === 'promotion');
    expect([start.round, end.round, end.price, others]).toEqual([4, 7, start.was, []]);
    const own = changes.filter(({ why }) => why !== 'promotion');
    expect(own.filter(({ round, price }) => (round >= 4 && round < 7) || price < 1.5)).toEqual([]);
    expect(booksAfter(problem, events).starts[0]).toBe(2);
  });

  it('ends on time when a clock skips its last day', () => {
    const problem = { ...CAFE, goods: [{ ...TEA, min: 2, max: 2 }] };
    const changes = changesIn(messagesOf(problem, [offer, clock(5), clock(10)]));
    expect(changes.map(({ round, price }) => `${round}: ${price}`)).toEqual(['5: 1.2', '10: 2']);
  });
});

describe('a catalogue', () => {
  const CODED = {
    ...CAFE,
    goods: [
      { ...TEA, sku: 'T1' },
      { ...CAKE, sku: '42' },
    ],
  };
  const bySku = (day: number, sku, quantity: number) => sale(on(day, 12), quantity, { good: undefined, sku });
  const soldAfter = (problem, events) => booksAfter(problem, events).rounds.map(({ sold }) => [...sold]);

  it('finds a good by its SKU, before its name', () => {
    const events = [bySku(1, 'T1', 3), bySku(1, 42, 5), sale(on(1, 12), 7, { sku: '42' }), clock(2)];
    expect(soldAfter(CODED, events)).toEqual([[3, 12]]);
    expect(refusalsOf(CODED, [bySku(1, 'none', 1)])).toHaveLength(1);
  });

  it('ignores a SKU where the problem has none', () => {
    expect(soldAfter(CAFE, [sale(on(1, 12), 7, { sku: 'cake' }), clock(2)])).toEqual([[7, 0]]);
  });

  it('keeps one good through a change of name', () => {
    const renaming = edit(on(2, 9), { sku: 'T1', name: 'green tea' });
    const events = [...days(1, 1), renaming, sale(on(2, 12), 4, { good: 'green tea' }), ...days(2, 30)];
    expect(soldAfter(CODED, events).slice(0, 2)).toEqual([
      [40, 0],
      [44, 0],
    ]);
    const later = changesIn(messagesOf(CODED, events)).filter(({ round, sku }) => round > 2 && sku === 'T1');
    expect(new Set(later.map(({ good }) => good))).toEqual(new Set(['green tea']));
  });

  it("counts a merged good's recent and later sales for the other", () => {
    const merging = edit(on(2, 9), { name: 'cake', mergeInto: 'T1' });
    const events = [bySku(1, '42', 5), ...days(1, 1), merging, bySku(2, '42', 6), ...days(2, 2)];
    expect(soldAfter(CODED, events)).toEqual([
      [45, 0],
      [46, 0],
    ]);
    expect(messagesOf(CODED, events).at(-1).prices).toMatchObject([{ good: 'tea' }]);
  });

  it.each([
    { ...TEA, name: 'Tea' },
    { ...TEA, name: 'tea ' },
    { name: 'cake', newName: 'TEA' },
  ])('refuses %j beside "tea"', (fields) => {
    const refusals = refusalsOf(CODED, [edit(on(1, 9), fields), ...days(1, 1)]);
    expect(refusals).toMatchObject([{ message: expect.stringContaining('"tea"') }]);
  });

  const rules = { maxStep: 0.05, endings: [0.49, 0.99] };
  it.each([
    ['of the shop', { ...CAFE, ...rules, goods: goodsOf(2, { start: 9.99 }) }],
    ['that all its goods have', { ...CAFE, goods: goodsOf(2, { start: 9.99, ...rules }) }],
  ])('gives a new good the rules %s, and counts its first day', (_, problem) => {
    const mug = { name: 'mug', start: 19.99, min: 10, max: 40, unitCost: 12 };
    const events = [clock(2), edit(on(2, 15), mug), ...days(2, 60, () => 19.99, { good: 'mug' })];
    expect(soldAfter(problem, events.slice(0, 4)).at(-1)).toEqual([0, 0, 40]);
    const changes = changesIn(messagesOf(problem, events)).filter(({ good }) => good === 'mug');
    expect(changes.length).toBeGreaterThan(0);
    for (const { price, was } of changes) {
      expect(price.toFixed(3)).toMatch(/\.[49]90$/);
      expect(Math.abs(price / was - 1)).toBeLessThan(0.05 + 1e-9);
    }
  });
});

describe('money', () => {
  it.each([
    ['JPY', 1],
    ['EUR', 100],
    ['KWD', 1000],
  ])('is in the smallest unit of %s', (currency, units) => {
    const goods = goodsOf(4, { start: 47, min: 20, max: 90, unitCost: 20 });
    const prices = trade({ currency, goods }, 40, exponential(0.3, 200)).changes.map(({ price }) => price);
    const areWhole = (scale) =>
      prices.every((price) => Math.abs(price * scale - Math.round(price * scale)) < 1e-6);
    expect([areWhole(units), areWhole(units / 10)]).toEqual([true, false]);
  });

  // Of 10.00, a tax of 25% leaves 8, and a commission of 20% takes 2 more.
  it.each([
    [0, 7.5],
    [0.25, 10],
  ])('covers the commission, at a tax of %d', (tax, breakEven) => {
    const goods = goodsOf(1, { start: 7, max: breakEven, unitCost: 6, tax });
    const { paths } = trade({ commission: 0.2, goods }, 20, exponential(3));
    expect(new Set(paths.flat(2))).toEqual(new Set([breakEven]));
  });
});
