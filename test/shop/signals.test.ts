import { describe, expect, it } from 'vitest';
import { tabulate } from '../../src/math/vector.js';
import { parseShopProblem } from '../../src/shop/intake/parse-problem.js';
import { Tally } from '../../src/shop/intake/tally.js';
import { LineReader } from '../../src/shop/ledger/line-reader.js';
import { summariesOf } from '../../src/shop/ledger/summarise.js';
import { newCautions, recentCautions } from '../../src/shop/policy/cautions.js';
import { on } from '../support/shop-events.js';
import { goodsOf } from '../support/small-shop.js';

/** A shop with no policy. Each day ends with an action of the changes given. */
function shopOf(settings = {}) {
  const tally = new Tally(
    parseShopProblem({ kind: 'shop', from: '2026-03-01', clock: 'events', goods: goodsOf(2), ...settings }),
  );
  const { ledger } = tally;
  const act = (changes = []) =>
    tally.enter(
      tally.actionFor(ledger.books(), {
        yielded: [],
        changes: changes.map(([line, price]) => ({ line, price, why: 'test' })),
      }),
    );
  const send = (event, day = ledger.round) =>
    tally.inbox.take({ time: on(day, event.type === 'stock' ? 0 : 12), ...event });
  const end = () => tally.advance(ledger.calendar.startOf(ledger.round + 1));
  const day = (events, changes = []) => {
    act(changes);
    events.forEach((event) => send(event));
    end();
  };
  return { tally, ledger, send, end, act, day, last: () => ledger.books().rounds.at(-1) };
}
const sale = (quantity: number, more = {}) => ({ type: 'sale', good: 'g0', quantity, price: 10, ...more });
function read({ ledger }, line = 0) {
  const reader = new LineReader(ledger.books().rounds, ledger.catalogue.stores.count);
  reader.read(line);
  return reader;
}

describe('orders', () => {
  it('are counted once for a good, however many lines they have and whenever those come', () => {
    const shop = shopOf();
    shop.day([
      sale(1, { order: 'a' }),
      sale(2, { order: 'a' }),
      sale(5, { order: 7 }),
      sale(1, { good: 'g1', order: 'a' }),
      sale(1, { good: 'g1' }),
    ]);
    expect([...shop.last().orders]).toEqual([2, 0]);
    shop.send(sale(1, { order: '7' }), 1);
    shop.send(sale(1, { order: 'b' }), 1);
    shop.day([sale(1)]);
    expect(shop.ledger.books().rounds.map(({ orders }) => orders && [...orders])).toEqual([
      [3, 0],
      undefined,
    ]);
  });

  it('are remembered by a checkpoint', () => {
    const shop = shopOf();
    shop.send(sale(1, { order: 'a' }));
    const again = Tally.load(structuredClone(shop.tally.save()));
    for (const order of ['a', 'b']) again.inbox.take({ ...sale(1, { order }), time: on(1) });
    again.advance(again.ledger.calendar.startOf(2));
    expect(again.ledger.books().rounds[0].orders[0]).toBe(2);
  });

  it('keep one large order from passing for many customers, and let a small change in their size show', () => {
    const demandWith = (sizes: number[]) => {
      const shop = shopOf();
      for (const size of sizes) shop.day(tabulate(10, (k) => sale(k === 0 ? size : 2, { order: k })));
      return read(shop).demand;
    };
    const lumpy = demandWith([2, 2, 100, 2]);
    expect(lumpy[2] / lumpy[0]).toBeCloseTo(1.25 ** 2);
    expect(lumpy.reduce((a, b) => a + b)).toBeCloseTo(178);
    expect([...demandWith([2, 4, 2])]).toEqual([20, 22, 20]);
  });
});

describe('visits', () => {
  it('add up by store and round, and open no store', () => {
    const shop = shopOf({ stores: ['a', 'b'] });
    const visits = (count: number, store: string, id?: string) => ({ type: 'visits', count, store, id });
    shop.day([
      visits(5, 'a'),
      visits(5, 'a'),
      visits(7, 'b', 'x'),
      visits(7, 'b', 'x'),
      sale(1, { store: 'a' }),
    ]);
    shop.send(visits(3, 'b'), 1);
    shop.end();
    expect(shop.last()).toMatchObject({ visits: [10, 10], open: [true, false] });
  });

  it.each([
    [{}, 'count is missing'],
    [{ count: -1 }, /count/],
    [{ counts: 1 }, 'did you mean "count"'],
  ])('are refused as %j', (fields, message) =>
    expect(() => shopOf().send({ type: 'visits', ...fields })).toThrow(message),
  );
});

it("bins a perishable good's leftovers, and then knows no stock", () => {
  const shop = shopOf({ goods: goodsOf(2).map((good, k) => ({ ...good, perishable: k === 0 })) });
  shop.day([
    ...['g0', 'g1'].map((good) => ({ type: 'stock', good, quantity: 10 })),
    sale(7),
    sale(7, { good: 'g1' }),
  ]);
  expect([...shop.last().binned]).toEqual([[0, 3]]);
  expect([...shop.ledger.books().stock]).toEqual([NaN, 3]);
});

describe('the baseline', () => {
  const price = (value: number, more = {}) => ({ type: 'price', good: 'g0', price: value, ...more });
  it.each([
    ["stays through the learner's change", [], 10],
    ['stays where that was not made', [price(10)], 10],
    ['stays where it was rounded', [price(12.1)], 10],
    ["follows a person's own price", [price(14)], 14],
    ['follows a pin', [{ type: 'price', good: 'g0', pinned: true }], 12],
    ['follows an edit of the start', [{ type: 'good', name: 'g0', start: 9 }], 9],
    ['covers a cost', [{ type: 'good', name: 'g0', unitCost: 11 }], 11],
    [
      'keeps near a rival',
      [
        { type: 'good', name: 'g0', near: { context: 'r', min: 1 } },
        { type: 'context', name: 'r', value: 10.5 },
      ],
      10.5,
    ],
  ])('%s', (_, events, baseline) => {
    const shop = shopOf();
    shop.day([sale(1), ...events], [[0, 12]]);
    shop.day([sale(1)]);
    expect(shop.last().baseline[0]).toBe(baseline);
  });
});

describe("a pair's summary", () => {
  function traded(days: number) {
    const shop = shopOf({ goods: goodsOf(1, { tax: 0.25 }) });
    for (let day = 1; day <= days; day++) {
      const price = (day - 1) % 4 < 2 ? 11 : 9;
      shop.act([[0, price]]);
      if (day % 4 === 1)
        shop.tally.enter({
          type: 'tests',
          round: day,
          spell: 2,
          tests: [{ good: 'g0', pair: 1, centre: 10, offset: 0.1, chance: 0.5 }],
        });
      shop.send(sale(price === 11 ? 4 : 6, { price }));
      shop.end();
    }
    return shop;
  }

  it('has the totals of each spell, and the coin', () => {
    const [first] = summariesOf(traded(4).ledger.books());
    expect([
      ...first.units,
      ...first.revenue,
      ...first.baseRevenue,
      ...first.cost,
      ...first.exposure,
    ]).toEqual([8, 12, 70.4, 86.4, 64, 96, 40, 60, 2, 2].map((value) => expect.closeTo(value, 4)));
    expect([...first.assigned, ...first.moves]).toEqual(
      [11 / 9, 1.1, 0.9].map((ratio) => expect.closeTo(Math.log(ratio), 6)),
    );
  });

  it('is opened again by a late sale, and is the same once it is settled', () => {
    const shop = traded(10);
    shop.send(sale(5, { price: 9 }), 4);
    shop.end();
    const [open] = summariesOf(shop.ledger.books());
    expect([open.units[1], shop.ledger.books().summaries.length]).toEqual([17, 0]);
    while (shop.ledger.firstAmendable <= open.end) shop.end();
    expect(shop.ledger.books().summaries).toEqual([open]);
    expect(Tally.load(structuredClone(shop.tally.save())).ledger.books().summaries).toEqual([open]);
  });
});

describe('bad data', () => {
  function told(days: object[][], changes: (day: number) => number[][] = () => [], settings = {}) {
    const shop = shopOf(settings);
    const cautions = days.flatMap((events, k) => {
      shop.day(events, changes(k));
      return newCautions(shop.ledger.books()).map((caution) => ({ day: k + 1, ...caution }));
    });
    return { shop, cautions };
  }

  it('counts a slip as a good day, and says so once', () => {
    const { shop, cautions } = told([20, 24, 22, 2, 1, 9, 5012345, 21, 150].map((units) => [sale(units)]));
    expect([...read(shop).units]).toEqual([20, 24, 22, 2, 1, 9, 24, 21, 150]);
    expect(cautions).toEqual([
      { day: 7, reason: 'quantity', message: expect.stringContaining('"g0" sold 5012345 in round 7') },
    ]);
    expect(recentCautions(shop.ledger.books())).toMatchObject([{ reason: 'quantity' }]);
  });

  it.each([1000, 0.1])('takes the listed price for one of %d, and says so once', (price) => {
    const { shop, cautions } = told([10, price, price, 10].map((paid) => [sale(5, { price: paid })]));
    expect([...read(shop).prices]).toEqual([10, 10, 10, 10]);
    expect(cautions).toMatchObject([{ day: 2, reason: 'priceUnit' }]);
  });

  it('says when changes do not reach the till, and not when they come a day late', () => {
    const changes = (k: number) => (k === 1 ? [[0, 11]] : []);
    const cautionsAt = (paid: (k: number) => number) =>
      told(
        tabulate(8, (k) => [sale(5, { price: paid(k) })]),
        changes,
      ).cautions;
    expect(cautionsAt(() => 10)).toMatchObject([{ day: 5, reason: 'notCharged' }]);
    expect(cautionsAt((k) => (k < 2 ? 10 : 11))).toEqual([]);
    // A till that takes the same share off every price does follow the list.
    expect(cautionsAt((k) => (k < 1 ? 8.5 : 9.35))).toEqual([]);
  });
});
