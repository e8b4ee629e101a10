import { Subject } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { mean, sum, tabulate } from '../../src/math/vector.js';
import { learn } from '../../src/problems/learn.js';
import { parseShopProblem } from '../../src/shop/intake/parse-problem.js';
import { Tally } from '../../src/shop/intake/tally.js';
import { blocksOf } from '../../src/shop/policy/blocks.js';
import { Design } from '../../src/shop/policy/design.js';
import { clock, on } from '../support/shop-events.js';
import { type Day, exponential, goodsOf, trade } from '../support/small-shop.js';

const apart = (count: number, more = {}) =>
  goodsOf(count, more).map((good) => ({ ...good, group: good.name }));

it('moves a price on a coarse grid', () => {
  const tea = { name: 'tea', start: 2.49, min: 1.5, max: 4, unitCost: 0.9, endings: [0.49, 0.99] };
  const { paths } = trade({ goods: [tea] }, 90, ({ price }) => 100 * (8 - price));
  expect(mean(paths.slice(-28).flat(2))).toBeGreaterThan(3.7);
});

it('leaves a start that is a third of the best price within two months', () => {
  const goods = apart(4, { start: 5, min: 3, max: 25, unitCost: 3 });
  const { profits } = trade({ goods }, 70, exponential(10 / 12, 100));
  expect(mean(profits.slice(-14))).toBeGreaterThan(0.95 * 4 * 12 * 100 * Math.exp(-5 / 12));
});

it('stops a rise short by what it would lose in passing', () => {
  // The lasting best is 13. Each 1% of a rise also loses 5% of sales, fading over a week.
  const remembered = tabulate(12, () => 0);
  const { result } = trade({ goods: apart(12) }, 150, (day) => {
    const gap = Math.log(day.price / 10) - remembered[day.good];
    remembered[day.good] += gap / 7.7;
    return exponential(10 / 8, 3000)(day) * Math.exp(-5 * gap);
  });
  expect(mean(result.prices.map(({ price }) => price))).toSatisfy((price) => price > 11 && price < 12.15);
});

it('often keeps a price as a new test begins', () => {
  const { paths } = trade({ goods: apart(40) }, 22, exponential(2, 20));
  const [before, first, second] = [paths[6][0], paths[7][0], paths[14][0]];
  const tested = [...first.keys()].filter((good) => first[good] !== second[good]);
  expect(tested.filter((good) => first[good] === before[good]).length).toBeGreaterThan(tested.length / 10);
});

it('tosses a fair coin for each good', () => {
  const { paths } = trade({ goods: goodsOf(200) }, 6, exponential(2));
  const [first, second] = [paths[1][0], paths[4][0]];
  expect(first.filter((price) => price > 10).length).toSatisfy((count) => count > 75 && count < 125);
  first.forEach((price, good) => expect((price - 10) * (second[good] - 10)).toBeLessThan(0));
});

describe('priceLevel', () => {
  const demand = (day: Day) => exponential(day.good % 2 ? 0.8 : 2, 300)(day);

  it('holds the usual basket, and still mends the mix', () => {
    const { paths, result } = trade({ goods: apart(6), priceLevel: { max: 1.02 } }, 90, demand);
    // The units at the starting prices are only estimated.
    expect(Math.max(...paths.map(([prices]) => mean(prices)))).toBeLessThan(10.3);
    expect(result.prices[1].price - result.prices[0].price).toBeGreaterThan(2);
    expect(mean(trade({ goods: apart(6) }, 90, demand).paths.at(-1)[0])).toBeGreaterThan(12);
  });

  it('narrows its tests to fit between two limits', () => {
    for (const seed of [1, 2, 3]) {
      const { paths } = trade({ goods: apart(3), seed, priceLevel: { min: 0.98, max: 1.02 } }, 40, demand);
      for (const [prices] of paths) expect(Math.abs(mean(prices) - 10)).toBeLessThan(0.3);
    }
  });

  it.each([{ min: 95, max: 105 }, { max: 0.05 }])('refuses %j, which is in the wrong unit', (priceLevel) => {
    expect(() => parseShopProblem({ kind: 'shop', from: '2026-03-01', goods: apart(1), priceLevel })).toThrow(
      /priceLevel.*multiples of the starting level/,
    );
  });

  it('has a floor too, and yields to bounds', () => {
    expect(
      mean(trade({ goods: apart(4), priceLevel: { min: 0.99 } }, 60, exponential(5, 300)).paths.at(-1)[0]),
    ).toBeGreaterThan(9.75);
    const { paths } = trade({ goods: apart(2, { min: 9.5 }), priceLevel: { max: 0.9 } }, 20, exponential(2));
    expect(paths.at(-1)[0]).toEqual([9.5, 9.5]);
  });

  it('is refused with its ends the wrong way round', () => {
    expect(() => trade({ goods: apart(1), priceLevel: { min: 1.1, max: 1 } }, 1, demand)).toThrow(
      'priceLevel: min 1.1 is above max 1',
    );
  });
});

it('takes days with no stock for no shortage', () => {
  const { paths } = trade({ goods: apart(3) }, 90, exponential(2), (day) => (day % 7 < 2 ? 0 : 300));
  expect(Math.abs(mean(paths.slice(-28).flat(2)) - 10)).toBeLessThan(0.7);
});

it('prices a perishable good by the cost of a unit sold', () => {
  // With a fifth more binned than is sold, the cost is 6, and the best price 11.
  const bestWith = (perishable: boolean) => {
    const [events, goods] = [new Subject<never>(), apart(1, { perishable })];
    let [price, best] = [10, 0];
    events.pipe(learn({ kind: 'shop', from: '2026-03-01', clock: 'events', goods })).subscribe((message) => {
      if (message.type === 'action') price = message.changes[0]?.price ?? price;
      if (message.type === 'result') best = message.prices[0].price;
    });
    for (let day = 1; day <= 120; day++) {
      const quantity = Math.round(exponential(2, 2000)({ price } as Day));
      events.next({ type: 'stock', time: on(day), good: 'g0', quantity: 1.2 * quantity } as never);
      events.next({ type: 'sale', time: on(day, 12), good: 'g0', quantity, price } as never);
      events.next(clock(day + 1) as never);
    }
    events.complete();
    return best;
  };
  expect([bestWith(false), bestWith(true)]).toEqual([expect.closeTo(10, 0), expect.closeTo(11, 0)]);
});

it.each([
  ['the same each day', () => 125],
  ['about the same', (day) => 122 + ((day * 7919) % 11)],
  ['too few', () => 60],
])('neither loses much nor proves a gain where the perishable goods made are %s', (_, baked) => {
  const { paths, result } = trade(
    { goods: apart(4, { perishable: true, max: 20 }) },
    120,
    exponential(2, 100),
    baked,
  );
  const takingsAt = (price) => price * Math.min(baked(1), exponential(2, 100)({ price } as Day));
  const gain = sum(paths.flat(2).map((price) => takingsAt(price) - takingsAt(10)));
  expect(gain / (4 * 120 * takingsAt(10))).toBeGreaterThan(-0.03);
  expect(result.gain.low).toBeLessThan(Math.max(gain, 0));
});

it('says what a bound costs', () => {
  const { warnings } = trade({ goods: apart(2, { max: 11 }) }, 110, exponential(1, 20_000));
  expect(warnings).toMatchObject([
    { reason: 'bound', message: expect.stringContaining('its highest allowed price, 11') },
  ]);
  const [cost, truth] = [
    Number(/about ([\d.]+) a day/.exec(warnings[0].message)[1]),
    2 * 20_000 * 10 * Math.exp(-0.5) - 2 * 20_000 * 6 * Math.exp(-0.1),
  ];
  // Tests stop once a price surely presses on its bound, so with few sales the cost would be understated.
  expect(cost / truth).toBeGreaterThan(0.5);
  expect(cost / truth).toBeLessThan(1.3);
});

it('does not follow its own offer down, and does follow a rival', () => {
  function follow(offerAt: (price: number, day: number) => number) {
    const [events, messages] = [new Subject<never>(), []];
    const goods = goodsOf(1, { near: { context: 'lowest', max: 0.99 } });
    let price = 10;
    events.pipe(learn({ kind: 'shop', from: '2026-03-01', clock: 'events', goods })).subscribe((message) => {
      messages.push(message);
      if (message.type === 'action') price = message.changes[0]?.price ?? price;
    });
    for (let day = 1; day <= 40; day++) {
      events.next({
        type: 'sale',
        time: on(day, 12),
        good: 'g0',
        quantity: Math.round(exponential(1)({ price } as Day)),
        price,
      } as never);
      events.next({
        type: 'context',
        time: on(day, 20),
        name: 'lowest',
        value: offerAt(price, day),
      } as never);
      events.next(clock(day + 1) as never);
    }
    return {
      price,
      reasons: messages.flatMap(({ reason }) => reason ?? []),
      yielded: messages.at(-1).yielded,
    };
  }
  const own = follow((price) => price);
  expect(own).toMatchObject({ reasons: ['ownOffer'], yielded: [{ rule: 'near' }] });
  expect(own.price).toBeGreaterThan(8.5);
  expect(follow((_, day) => 10 - day / 10 + 0.003)).toMatchObject({
    reasons: [],
    yielded: undefined,
    price: expect.toSatisfy((price) => price < 6),
  });
});

it('starts again when a cost moves', () => {
  const goods = apart(3);
  const events = new Subject<never>();
  const [prices, changes] = [[10, 10, 10], []];
  events.pipe(learn({ kind: 'shop', from: '2026-03-01', clock: 'events', goods })).subscribe((message) => {
    for (const change of message.type === 'action' ? message.changes : []) {
      prices[Number(change.good[1])] = change.price;
      changes.push({ round: message.round, ...change });
    }
  });
  for (let day = 1; day <= 240; day++) {
    if (day === 180) events.next({ type: 'good', time: on(day), name: 'g0', unitCost: 7 } as never);
    prices.forEach((price, k) =>
      events.next({
        type: 'sale',
        time: on(day, 12),
        good: `g${k}`,
        quantity: Math.round(exponential(2, 900)({ price } as Day)),
        price,
      } as never),
    );
    events.next(clock(day + 1) as never);
  }
  expect(changes.filter(({ round }) => round > 120 && round <= 180)).toEqual([]);
  expect(changes.find(({ round }) => round > 120)).toMatchObject({
    round: 181,
    good: 'g0',
    price: expect.closeTo(12, 0),
  });
  expect(sum(changes.map(({ round, why }) => Number(round > 181 && why === 'test')))).toBeGreaterThan(0);
});

it('plans a large chain by blocks of stores, which keep their own starting prices', () => {
  const stores = tabulate(9, (store) => `s${store}`);
  const tally = new Tally(
    parseShopProblem({
      kind: 'shop',
      from: '2026-03-01',
      clock: 'events',
      stores,
      controls: ['s8'],
      goods: apart(2),
    }),
  );
  tally.inbox.take({ type: 'price', time: on(1), good: 'g0', store: 's0', price: 12 });
  for (let day = 1; day <= 14; day++) {
    for (const store of stores)
      for (const good of ['g0', 'g1'])
        tally.inbox.take({
          type: 'sale',
          time: on(day, 12),
          store,
          good,
          quantity: 30,
          price: store === 's0' && good === 'g0' ? 12 : 10,
        });
    tally.advance(tally.ledger.calendar.startOf(day + 1));
  }
  const books = tally.ledger.books();
  const blocks = blocksOf(books, 10);
  expect(blocksOf(books)).toBeUndefined();
  expect([...blocks.books.rounds[3].sold]).toEqual(Array(8).fill(60));
  expect(blocks.books.starts[blocks.lineOf(0)]).toBe(11);
  const { lines, centres, offsets } = new Design(books, blocks).assign(1);
  expect([...lines]).toEqual([...books.prices.keys()].filter((line) => line % 9 < 8));
  lines.forEach((line, k) => expect(centres[k] / books.starts[line]).toBeCloseTo(1, 1));
  expect(offsets.filter((offset) => offset > 0)).toHaveLength(8);
});
