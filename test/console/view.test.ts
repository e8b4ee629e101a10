import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { OverBudget } from '../../dist/src/core/machine.js';
import { parseAnyProblem } from '../../dist/src/problems/problem.js';
import { Tally } from '../../dist/src/shop/intake/tally.js';
import { priceListOf, viewOf } from '../../dist/streams/http/view/index.js';
import { hosted, started } from '../support/hosted.js';
import { InPlace } from '../support/in-place.js';

const day = (k: number) => new Date(Date.UTC(2020, 2, k)).toISOString();
const good = (name: string, more = {}) => ({ name, start: 3, min: 1, max: 9, unitCost: 2, ...more });

/** Counts the views' fits, and can stand in for them. */
class Watched extends InPlace {
  fits = 0;
  instead?: () => Promise<unknown>;

  run(job, slot) {
    if (!job(true).module?.endsWith('view-work.js')) return super.run(job, slot);
    this.fits++;
    return this.instead?.() ?? super.run(job, slot);
  }
}

async function openShop(fields = {}, entries = []) {
  const problem = { kind: 'shop', from: '2020-03-01', clock: 'events', goods: [good('tea')], ...fields };
  const tally = new Tally(parseAnyProblem(problem));
  for (const entry of entries) tally.restore(structuredClone(entry));
  const executor = new Watched();
  const { market, records, input } = started(tally, executor);
  await market.idle();
  const view = (query = {}) => viewOf('shop', market, executor, { wait: '60', ...query });
  const send = async (...events) => {
    expect(await Promise.all(events.map(input))).toEqual(events.map(() => undefined));
    await market.idle();
  };
  const endDay = () => send({ type: 'clock', time: day(market.round + 1) });
  const trade = async (days: number, demand: (price: number) => number) => {
    for (let k = 0; k < days; k++) {
      const [price] = tally.ledger.books().prices;
      await send({ type: 'sale', time: day(market.round), good: 'tea', price, quantity: demand(price) });
      await endDay();
    }
  };
  const setPrice = async (edit) =>
    send({ type: 'price', time: (await view({ wait: '0' })).now, good: 'tea', ...edit });
  const entriesSoFar = () => [
    ...entries,
    ...records.filter((record) => !['sale', 'repeat', 'notices', 'clockEvent'].includes(record.type)),
  ];
  return { market, executor, entries: entriesSoFar, view, send, endDay, trade, setPrice };
}

const linear = (price: number) => Math.round(100 * (8 - price));

describe('a shop', () => {
  it('shows the true demand curve and gain, and why the price last changed, also after a restore', async () => {
    const shop = await openShop();
    await shop.trade(70, linear);
    const view = await shop.view({ good: 'tea' });
    const { curve, past } = view.detail;
    expect(curve.length).toBeGreaterThan(10);
    for (const { price, estimate } of curve)
      expect(Math.abs(estimate / linear(price) - 1)).toBeLessThan(0.06);
    expect(curve[0].low).toBeLessThan(curve[0].estimate);
    const gained = past.reduce((total, { price, sold }) => total + (price - 2) * sold - linear(3), 0);
    expect(Math.abs(view.gain.estimate / gained - 1)).toBeLessThan(0.2);
    expect(view.gainPath.at(-1).estimate).toBeCloseTo(view.gain.estimate, 3);

    const action = shop.entries().findLast(({ changes }) => changes?.length > 0);
    const [{ price, was, why }] = action.changes;
    expect(view.prices[0]).toMatchObject({
      price,
      change: { round: action.round, from: action.from, was, why },
    });
    expect(await (await openShop({}, shop.entries())).view({ good: 'tea' })).toEqual(view);
  });

  it('shows a pin at once, and what it shows is what the clock then makes of it', async () => {
    const shop = await openShop();
    await shop.trade(3, linear);
    // With one time for all, the higher price and the pin would win.
    await shop.setPrice({ price: 7, pinned: true });
    await shop.setPrice({ price: 4.25, pinned: false });
    expect((await shop.view()).prices[0]).toMatchObject({ price: 4.25, pinned: false });
    await shop.setPrice({ pinned: true });
    await shop.send({ type: 'price', time: day(400), good: 'tea', price: 8 });
    const [shown] = (await shop.view()).prices;
    expect(shown).toMatchObject({ price: 4.25, pinned: true, change: { round: 4, was: 7, why: 'manual' } });
    await shop.trade(30, linear);
    expect((await shop.view()).prices).toMatchObject([{ price: 4.25, pinned: true, change: shown.change }]);
  });

  it('stamps a pin with the wall time where the wall keeps the time', async () => {
    const before = Date.now();
    const shop = await openShop({ clock: 'wall', from: new Date(before - 3_600_000).toISOString() });
    expect(Date.parse((await shop.view()).now)).toBeGreaterThanOrEqual(before);
    shop.market.stop();
  });

  it('fits once a round however often it is watched, and serves prices while a fit hangs or fails', async () => {
    const shop = await openShop();
    await shop.trade(20, linear);
    const [{ gain }] = await Promise.all([shop.view(), shop.view(), shop.view()]);
    await shop.view();
    expect(shop.executor.fits).toBe(1);

    let fail;
    shop.executor.instead = () => new Promise((_, reject) => (fail = reject));
    await shop.trade(1, linear);
    expect(await shop.view({ wait: '0.01' })).toMatchObject({
      round: 22,
      fittedIn: 21,
      fitting: true,
      gain,
      total: 1,
    });
    fail(new OverBudget('time', 'it took too long'));
    expect((await shop.view()).warnings).toMatchObject([{ type: 'fit', message: /too long/ }]);
    expect(shop.executor.fits).toBe(2);

    shop.market.machine.setAside = { type: 'setAside', round: 22, reason: 'time', message: 'too slow' };
    await shop.endDay();
    expect(await shop.view()).toMatchObject({
      state: 'setAside',
      total: 1,
      warnings: [{ type: 'setAside' }, {}],
    });
    expect(shop.executor.fits).toBe(2);
  });

  it('warns of a sell-out, of silence, of the brake and of a rule that yielded', async () => {
    const shop = await openShop({ goods: [good('tea', { stock: 10 })] });
    const warnings = async (of = shop) => (await of.view()).warnings.map(({ message }) => message);
    expect(await warnings()).toEqual([]);
    await shop.trade(1, () => 10);
    expect(await warnings()).toEqual(['Sold out on 1 Mar 2020: tea.']);
    for (let k = 0; k < 3; k++) await shop.endDay();
    expect((await warnings())[0]).toMatch(/^No sales have come in since 1 Mar 2020/);

    const changes = [{ good: 'tea', price: 3.5, was: 3, why: 'rule' }];
    const action = {
      type: 'action',
      round: 1,
      from: day(1),
      changes,
      brake: 'budget',
      yielded: [{ good: 'tea', rule: 'hold' }],
    };
    const braked = await openShop({}, [action]);
    expect((await warnings(braked)).join('\n')).toMatch(
      /budget.*until 15 Mar 2020.*\n.*wait between changes gave way for tea/,
    );
    expect((await braked.view()).prices[0].change.braking).toBe(true);
    const snapshot = Tally.load(structuredClone(braked.market.machine.tally.save()));
    expect(
      await viewOf('shop', hosted(snapshot, braked.executor).market, braked.executor, { wait: '60' }),
    ).toEqual(await braked.view());
  });

  it('never calls takings profit, even once the costs have come', async () => {
    const shop = await openShop({ objective: 'revenue', goods: [good('tea', { unitCost: 0 })] });
    await shop.trade(25, linear);
    const view = await shop.view();
    expect(view).toMatchObject({ measure: 'takings', warnings: [{ type: 'costs' }] });
    await shop.send({ type: 'good', time: view.now, name: 'tea', unitCost: 1 });
    expect(await shop.view()).toMatchObject({ measure: 'takings', warnings: [{ type: 'objective' }] });
    await shop.trade(2, linear);
    expect((await shop.view()).measure).toBe('partlyCosted');
    expect((await (await openShop()).view()).measure).toBe('profit');
  });

  it('says takings of a pricing problem with no costs too', async () => {
    const measures = [0, 2, undefined].map(async (unitCost) => {
      const problem = parseAnyProblem({ kind: 'pricing', goods: [good('tea', { unitCost })] });
      const { market } = hosted(problem, new InPlace());
      return (await viewOf('m', market, new InPlace())).measure;
    });
    expect(await Promise.all(measures)).toEqual(['takings', undefined, undefined]);
  });

  it('shows what the till charged, and warns until it uses the list, but not of a coupon', async () => {
    const shop = await openShop();
    await shop.setPrice({ price: 4, pinned: true });
    const charge = async (...prices) => {
      for (const price of prices) {
        await shop.send({ type: 'sale', time: day(shop.market.round), good: 'tea', price, quantity: 9 });
        await shop.endDay();
      }
      return shop.view({ good: 'tea' });
    };
    expect((await charge(3, 3, 3)).warnings).toMatchObject([{ type: 'till' }]);
    const { warnings, detail } = await charge(4, 4, 3.5);
    expect(warnings).toEqual([]);
    expect(detail.past.map(({ price }) => price)).toEqual([3, 3, 3, 4, 4, 4]);
  });

  it('warns at once of a cost above the price, and lets a later edit overrule it', async () => {
    const shop = await openShop({ tax: 0.2 });
    const edit = async (terms) => {
      await shop.send({ type: 'good', time: (await shop.view()).now, name: 'tea', ...terms });
      return shop.view({ good: 'tea' });
    };
    expect(await edit({ unitCost: 2.8 })).toMatchObject({
      warnings: [{ type: 'belowCost' }],
      prices: [{ price: 3, min: 3.36 }],
      detail: { terms: { unitCost: 2.8, min: 1 } },
    });
    expect((await edit({ unitCost: 2.5 })).warnings).toEqual([]);
    await shop.endDay();
    expect(shop.market.machine.tally.ledger.books().goods[0].unitCost).toBe(2.5);
  });

  it('searches and pages 2,000 goods in 20 stores', async () => {
    const goods = Array.from({ length: 2000 }, (_, k) =>
      good(`Café ${k}`, { group: k % 2 ? 'odd' : 'even' }),
    );
    const shop = await openShop({ goods, stores: Array.from({ length: 20 }, (_, k) => `s${k}`) });
    expect(await shop.view({ offset: '39999', limit: '50' })).toMatchObject({
      total: 40_000,
      prices: [{ good: 'Café 1999', store: 's19' }],
    });
    const found = await shop.view({ search: 'cafe ODD 199', store: 's3' });
    expect(found.prices.map(({ good }) => good.slice(5))).toEqual([
      '199',
      '1199',
      '1991',
      '1993',
      '1995',
      '1997',
      '1999',
    ]);
    await shop.setPrice({ good: 'Café 7', pinned: true });
    expect((await shop.view({ only: 'pinned' })).total).toBe(20);
    await expect(shop.view({ limit: 'many' })).rejects.toThrow(/limit must be a number/);
  });

  it('gives a price list that a spreadsheet reads as text', async () => {
    const shop = await openShop({
      goods: [good('tea'), good('=1+1'), good('a "b",\nc', { start: 3.125, tick: 0.005 })],
    });
    await shop.setPrice({ price: 3.2, pinned: true });
    expect(parse(priceListOf(shop.market), { bom: true, columns: true })).toMatchObject([
      { good: 'tea', price: '3.20', was: '3.00', why: 'manual', pinned: 'yes' },
      { good: "'=1+1", price: '3.00', was: '' },
      { good: 'a "b",\nc', price: '3.125' },
    ]);
  });
});

it('shows the open action and the best known of a market that is no shop', async () => {
  const executor = new Watched();
  const problem = parseAnyProblem({ kind: 'pricing', goods: [good('tea')] });
  const { market, said, input } = started(problem, executor);
  await market.idle();
  for (let k = 0; k < 40; k++) await input({ round: k + 1, quantities: [linear(said.at(-1).prices[0])] });
  const posted = said.map(({ prices }) => prices[0]);
  const { round, prices, gain } = await viewOf('tea', market, executor, { wait: '60' });
  expect(round).toBe(41);
  expect(prices).toMatchObject([{ good: 'tea', price: posted.at(-1), start: 3 }]);
  expect(prices[0].change.was).toBe(posted.findLast((price) => price !== posted.at(-1)));
  expect(prices[0].best).toBeCloseTo(5, 0);
  expect(Math.abs(gain.estimate - 400)).toBeLessThan(60);
});

it("shows a road's warnings, and what its gain is in, though a link has no counter", async () => {
  const road = { from: 1, to: 2 };
  const problem = {
    kind: 'tolling',
    noisy: false,
    links: [road, road, { from: 2, to: 3 }],
    trips: [{ from: 1, to: 3, demand: 1000 }],
  };
  const executor = new Watched();
  const { market, said, input } = started(problem, executor);
  for (let round = 1; round <= 3; round++) {
    await market.idle();
    const { tolls } = said.at(-1);
    const first = (20 - tolls[0] + tolls[1]) / 0.03;
    const message = {
      round,
      flows: [first, 1000 - first, null],
      times: [10 + 0.02 * first, 30 - 0.01 * first, null],
    };
    expect(await input(message)).toBeUndefined();
  }
  await market.idle();
  const { objective, warnings } = await viewOf('roads', market, executor, { wait: '60' });
  expect(objective).toBe('time');
  expect(warnings).toContainEqual({ type: 'learner', message: expect.stringContaining('counted') });
});
