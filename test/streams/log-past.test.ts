import { describe, expect, it } from 'vitest';
import { tabulate } from '../../src/math/vector.js';
import { parseAnyProblem } from '../../src/problems/problem.js';
import { startAfter } from '../../src/shop/intake/history.js';
import { parseShopProblem } from '../../src/shop/intake/parse-problem.js';
import { defaultPolicy } from '../../src/shop/policy/shop-policy.js';
import { shopHistoryOf, soleShop } from '../../streams/logs/shop/past.js';
import { todayIn } from '../../streams/logs/shop/present.js';
import { livePricingOf, liveShopOf } from '../../streams/logs/shop/problem-of-log.js';
import { readTillLog } from '../../streams/logs/read-till-log.js';
import { scratch } from '../support/cli.js';
import { toCsv } from '../support/logs.js';
import { wiggle } from '../support/panels.js';

const file = scratch();
const RULES = { maxStep: 0.1 };
const TODAY = '2030-06-01';
const day = (k) => new Date(Date.UTC(2024, 0, 1 + k)).toISOString().slice(0, 10);
const month = (k) => new Date(Date.UTC(2020, k, 1)).toISOString().slice(0, 10);

/** 60 periods of elastic demand that end at 4 in store A and 5 in B. */
function logOf({ dateOf = day, stores = ['A', 'B'], costs = [1, 1] as unknown[] } = {}) {
  const rows = tabulate(60, (k) =>
    stores.flatMap((store, s) =>
      costs.map((cost, good) => {
        const price = Number((4 + s + (k < 45 ? wiggle(0.6, k >> 2, good, store) : 0)).toFixed(2));
        const quantity = Math.round(300 * (price / 4) ** -3 * (1 + wiggle(0.05, k, good, store)));
        return {
          date: dateOf(k),
          store,
          product: `g${good}`,
          price,
          quantity,
          ...(cost !== undefined && { cost }),
        };
      }),
    ),
  ).flat();
  return readTillLog(file('log.csv', toCsv(rows)), {});
}

it('names a store that has sold only today, and so is left out', async () => {
  const rows = [0, 1, 2].map((k) => `${day(k)},A,tea,9,3`);
  const text = ['date,store,item,qty,price', ...rows, `${day(2)},B,tea,1,3`].join('\n');
  const { problem, notes } = liveShopOf(await readTillLog(file('new.csv', text), {}), RULES, day(2));
  expect([problem.from, problem.stores]).toEqual([day(2), ['A']]);
  expect(notes.join()).toContain('Only those sales have "B"');
});

it("counts the small hours as yesterday's where a shop's days begin later", () => {
  const now = Date.parse('2024-07-01T18:30Z');
  const zones = [{}, { timeZone: 'Asia/Tokyo' }, { timeZone: 'Asia/Tokyo', from: '2024-01-01T06:00' }];
  expect(zones.map((shop) => todayIn(shop, now))).toEqual(['2024-07-01', '2024-07-02', '2024-07-01']);
});

function start(log, more = {}, now?) {
  const problem = parseShopProblem({ ...liveShopOf(log, RULES, TODAY).problem, clock: 'events', ...more });
  const started = startAfter(problem, shopHistoryOf(log, problem), now);
  const books = started.tally.ledger.books();
  return { ...started, books, action: started.tally.actionFor(books, defaultPolicy.decide(books)) };
}

describe("a log as a shop's history", () => {
  it("ends in a first action for the next day, from each store's own prices", async () => {
    const { books, action } = start(await logOf());
    expect([books.rounds.length, action.from]).toEqual([60, `${day(60)}T00:00:00Z`]);
    expect([...books.prices]).toEqual([4, 5, 4, 5]);
    expect(action.changes.filter(({ price, was }) => price < was)).toHaveLength(4);
  });

  it.each([
    [{ from: day(0) }, `${day(60)}T00:00:00Z`],
    [{ from: '2041-07-01T06:00', timeZone: 'Europe/Dublin' }, '2041-07-01T06:00:00+01:00'],
    [{ clock: 'wall' }, `${TODAY}T00:00:00Z`],
  ])('keeps every day under %j', async (settings, from) => {
    const { books, action } = start(await logOf(), settings, Date.parse(TODAY) + 5000);
    expect([books.rounds.length, books.rounds[0].calendar.weekday, action.from]).toEqual([60, 0, from]);
  });

  it('gives a weekly shop only whole weeks', async () => {
    const { books, action, cutShort } = start(await logOf(), { period: 'week', from: day(70) });
    expect([books.rounds.length, cutShort, action.from]).toEqual([8, true, `${day(70)}T00:00:00Z`]);
  });

  it('takes numbered periods to end at `from`', async () => {
    const { books, action } = start(await logOf({ dateOf: (k) => k + 1 }));
    expect([books.rounds.length, action.round, action.from]).toEqual([60, 61, `${TODAY}T00:00:00Z`]);
  });

  it('takes a written start that is a clearance price', async () => {
    const priceOn = (k) => (k < 50 ? 6 : k < 70 ? 2 : 0.5);
    const rows = tabulate(90, (k) =>
      tabulate(k < 50 ? 1 : 3, () => ({ date: day(k), product: 'mug', price: priceOn(k), quantity: 20 })),
    ).flat();
    expect([...start(await readTillLog(file('sale.csv', toCsv(rows)), {})).books.prices]).toEqual([0.5]);
  });

  it('is refused by months, though the shop is written', async () => {
    const log = await logOf({ dateOf: month });
    expect(liveShopOf(log, RULES, TODAY).problem).toMatchObject({ from: TODAY, period: 'day' });
    expect(() => start(log)).toThrow('its periods are months');
  });
});

describe('a problem written from a log', () => {
  async function pricing(costs) {
    const draft = livePricingOf(soleShop(await logOf({ stores: ['A'], costs }), RULES), RULES);
    return { goods: parseAnyProblem(draft.problem).goods, notes: draft.notes.join() };
  }

  it('allows no cut where no cost is known, and says so', async () => {
    const { goods, notes } = await pricing([undefined]);
    expect(goods).toMatchObject([{ start: 4, min: 4, unitCost: 0 }]);
    expect(notes).toContain('maximises revenue');
    const log = await logOf({ costs: [undefined] });
    expect(liveShopOf(log, RULES, TODAY).problem).toMatchObject({
      objective: 'revenue',
      goods: [{ min: 4 }],
    });
    for (const { price } of start(log).action.changes) expect(price).toBeGreaterThanOrEqual(4);
  });

  it('does not price the one good whose cost is unknown', async () => {
    const { goods, notes } = await pricing([1, '']);
    expect(goods[0]).toMatchObject({ unitCost: 1, min: expect.not.closeTo(4) });
    expect(goods[1]).toMatchObject({ min: 4, max: 4, unitCost: 1 });
    expect(notes).toContain('no cost for "g1"');
    const log = await logOf({ costs: [1, ''] });
    expect(liveShopOf(log, RULES, TODAY).notes.join()).toContain('no cost for "g1"');
    expect(start(log).books.goods.map(({ name }) => name)).toEqual(['g0']);
  });

  it('allows no cut of a price that is far below its cost', async () => {
    const { goods, notes } = await pricing([1, 24]);
    expect(goods[1]).toMatchObject({ min: 4, allowBelowCost: true });
    expect(notes).toContain('for one unit');
  });
});
