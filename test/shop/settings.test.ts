import { describe, expect, it } from 'vitest';
import { parseShopProblem } from '../../src/shop/intake/parse-problem.js';
import { oddTerms } from '../../src/shop/problem/problem.js';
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
  messagesOf,
  on,
  priced,
  sale,
  tallyOf,
} from '../support/shop-events.js';

const withTea = (fields, shop = {}) => ({ ...CAFE, ...shop, goods: [{ ...TEA, ...fields }, CAKE] });
const teaAfter = (problem, events = []) => booksAfter(problem, events).goods[0];
const ladder = (fields) => ({ ...CAFE, ladders: [{ good: 'cake', over: 'tea', ...fields }] });

it.each([
  [withTea({ endings: [1] }), 'goods[0].endings[0] must be below 1'],
  [withTea({ endings: [-0.01] }), 'must be at least 0'],
  [withTea({ endings: [] }), 'must not be empty'],
  [withTea({ endings: Array(101).fill(0.5) }), 'at most 100'],
  [withTea({ endings: [0.99], tick: 0.01 }), 'tick or endings, not both'],
  [withTea({ min: 2, max: 2.9, endings: [0.99] }), 'no price with one of the endings'],
  [withTea({ min: 2, max: 2.9 }, { endings: [0.99] }), '("tea"): no price with one of the endings'],
  [withTea({ min: 0, start: 0.5, max: 0.9, endings: [0] }), 'no price with one of the endings'],
  [withTea({ hold: 1.5 }), 'hold must be a whole number'],
  [withTea({ tax: 20 }), 'tax must be below 1'],
  [withTea({ near: { context: 'rival' } }), 'near: give min, max or both'],
  [withTea({ near: { context: 'rival', min: 2, max: 1 } }), 'near: min 2 is above max 1'],
  [withTea({ sellBy: '2026-03-09' }), 'sellBy needs stock'],
  [withTea({ stock: 5, sellBy: '2026-02-28' }), 'sellBy 2026-02-28 is before'],
  [withTea({ stock: 5, sellBy: '2026-04-31' }), 'sellBy must be a date'],
  [ladder({}), 'ladders[0]: give min, max or both'],
  [ladder({ min: 2, max: 1 }), 'min 2 is above max 1'],
  [ladder({ over: 'ale', min: 1 }), 'over "ale" is not in goods'],
  [ladder({ over: 'cake', min: 1 }), 'cannot be over itself'],
  [{ ...CAFE, ladders: Array(20_001).fill(0) }, 'the limit is 20000'],
  [{ ...CAFE, zones: [['north']] }, 'store "north" is not in stores'],
  [{ ...CHAIN, zones: [['north'], ['south', 'north']] }, 'zones[1]: store "north" is already in zones[0]'],
  [{ ...CHAIN, zones: [['north']], controls: ['north'] }, 'controls: store "north" is already in zones[0]'],
  [{ ...CHAIN, controls: CHAIN.stores }, 'leaves none to price'],
  [{ ...CAFE, objective: 'sales' }, 'objective must be "profit", "revenue" or'],
  [{ ...CAFE, objective: { revenue: 2 } }, 'objective.revenue must be at most 1'],
  [{ ...CAFE, maxChanges: 0 }, 'maxChanges must be at least 1'],
  [{ ...CAFE, budget: -1 }, 'budget must be at least 0'],
])('refuses problem %#', (problem, message) => expect(() => parseShopProblem(problem)).toThrow(message));

it.each([
  [{ tick: 0.1, endings: [0.5] }, 'not both'],
  [{ min: 2, max: 2.9 }, 'no price with one of the endings'],
  [{ sellBy: '2026-02-01' }, 'is before'],
  [{ sell_by: '2026-04-01' }, 'did you mean "sellBy"'],
])('refuses the edit %j', (fields, message) =>
  expect(messagesOf({ ...CAFE, endings: [0.99] }, [edit(on(1), fields)])[1].message).toContain(message),
);

describe('a good', () => {
  it("takes the shop's defaults unless it has its own", () => {
    const shop = { endings: [0.99, 0.49, 0.99], hold: 7, tax: 0.1 };
    const [tea, cake] = booksAfter(withTea({ tick: 0.05, hold: 2, tax: 0 }, shop), []).goods;
    expect(tea).toMatchObject({ endings: undefined, tick: 0.05, hold: 2, tax: 0, low: 1 });
    expect(cake).toMatchObject({ endings: [0.49, 0.99], hold: 7, tax: 0.1 });
  });

  it('may have its only ending at a bound', () =>
    expect(teaAfter(withTea({ start: 2.99, min: 2.99, max: 2.99, endings: [0.99] })).high).toBe(2.99));

  it('has a floor that covers its tax', () => {
    expect(teaAfter(withTea({ min: 0.5, unitCost: 0.9, tax: 0.1 })).low).toBe(0.99);
    expect(teaAfter(withTea({ tax: 0.5 }, { allowBelowCost: true })).low).toBe(1);
    expect(oddTerms(parseShopProblem(withTea({ unitCost: 7 }, { tax: 0.2 })))[0]).toContain('with tax');
  });

  it('swaps a tick for endings, and back', () => {
    const events = [edit(on(2), { endings: [0.5] }), clock(2), edit(on(3), { tick: 0.2 }), clock(3)];
    const teas = feed(tallyOf(withTea({ tick: 0.1 })), events).map(({ goods }) => goods[0]);
    expect(teas.map(({ tick, endings }) => endings ?? tick)).toEqual([0.1, [0.5], 0.2]);
  });

  it('is not edited by a repeat of its lists', () => {
    const rules = { endings: [0.5], near: { context: 'rival', min: 1 } };
    expect(teaAfter(withTea(rules), [edit(on(2), rules), clock(2)]).editedIn).toBe(1);
  });

  it("stays near its own context value, or else the shop's", () => {
    const rival = (day, value, good?) => [
      { type: 'context', time: on(day), name: 'rival', value, good },
      clock(day),
    ];
    const events = [
      rival(2, 3),
      rival(3, 9, 'cake'),
      rival(4, 2, 'tea'),
      rival(5, 0, 'tea'),
      rival(6, '2', 'tea'),
    ];
    const books = feed(tallyOf(withTea({ near: { context: 'rival', max: 1.1 } })), events.flat());
    const upTo = (high) => ({ context: 'rival', low: 0, high });
    expect(books.map(({ goods }) => goods[0].near)).toEqual([
      undefined,
      upTo(3.3),
      upTo(3.3),
      upTo(2.2),
      undefined,
      undefined,
    ]);
  });

  it.each([
    [{}, '2026-03-01', 1],
    [{}, '2026-03-10', 10],
    [{ period: 'week' }, '2026-03-07', 1],
    [{ period: 'week' }, '2026-03-08', 2],
    // The clocks go forward that day.
    [{ period: 'hour', timeZone: 'America/New_York' }, '2026-03-08', 8 * 24 - 1],
  ])('in a shop with %j is sold by %s in round %d', (shop, sellBy, round) =>
    expect(teaAfter(withTea({ stock: 9, sellBy, salvage: 0.3, onlyDown: true }, shop))).toMatchObject({
      sellBy: round,
      salvage: 0.3,
      onlyDown: true,
    }),
  );
});

it("numbers the shop's own settings", () => {
  const shop = {
    stores: ['a', 'b', 'c', 'd'],
    zones: [['d', 'b']],
    controls: ['c'],
    maxChanges: 3,
    budget: 0,
  };
  expect(booksAfter({ ...ladder({ min: 1.2 }), ...shop }, [])).toMatchObject({
    zones: [[0], [1, 3]],
    controls: [2],
    ladders: [{ good: 1, over: 0, min: 1.2, max: Infinity }],
    maxChanges: 3,
    budget: 0,
  });
  const weights = [undefined, 'profit', 'revenue', { revenue: 0.3 }].map(
    (objective) => booksAfter({ ...CAFE, objective }, []).revenueWeight,
  );
  expect(weights).toEqual([0, 0, 1, 0.3]);
});

it('knows the round of the last count, though an older one comes late', () => {
  const events = [clock(2), clock(3), count(on(4), 5), count(on(2, 9), 7), clock(4)];
  const books = feed(tallyOf(withTea({ stock: 9 })), events);
  expect(books.map(({ countedIn }) => [...countedIn])).toEqual([
    [1, 0],
    [1, 0],
    [1, 0],
    [4, 0],
  ]);
});

it("counts the learner's changes and people's, but not a price that is only restated", () => {
  const policy = ({ round }) => (round === 2 ? [{ line: 0, price: 2.5, why: 'test' }] : []);
  const events = [clock(2), clock(3), priced(on(3, 9), 2.5), priced(on(3, 9), 4, { good: 'cake' }), clock(5)];
  expect([...booksAfter(CAFE, events, policy).changedIn]).toEqual([2, 3]);
});

it('knows which rounds got an action', () => {
  const events = [sale(on(1, 9), 1), sale(on(2, 9), 1), clock(3), sale(on(3, 9), 1), clock(4)];
  expect(booksAfter(CAFE, events).rounds.map(({ acted }) => acted)).toEqual([true, false, true]);
});
