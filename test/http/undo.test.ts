import { describe, expect, it } from 'vitest';
import { seeded } from '../../src/math/random.js';
import { clock, day, linesOf, sale, servers, shop, tea } from '../support/server.js';
import { type Row, csvOf, soldAt, totalsOf } from '../support/sold.js';

const { serve } = servers();
const chain = { ...shop, stores: ['north', 'south'], goods: [tea, { ...tea, name: 'cake' }] };
const takeBack = (api, batch, headers?) => api.send('DELETE', `/markets/m/batches/${batch}`, '', headers);
const saleOf = ([round, good, units, price, store]: Row) => sale(round, units, { good, price, store });

/** Each gives the events, or the file and query, of a wrong batch in the open round. */
const MISTAKES = {
  sales: (now) => [now, now - 1].map((round) => sale(round, 500, { store: 'north' })),
  price: (now) => [{ type: 'price', time: day(now), good: 'tea', price: 8, pinned: true }],
  offSale: (now) => [{ type: 'price', time: day(now), good: 'tea', store: 'south', onSale: false }],
  cost: (now) => [{ type: 'good', time: day(now), name: 'cake', unitCost: 2.9 }],
  rename: (now) => [{ type: 'good', time: day(now), name: 'cake', newName: 'tart' }],
  retire: (now) => [{ type: 'good', time: day(now), name: 'cake', retired: true }],
  merge: (now) => [{ type: 'good', time: day(now), name: 'cake', mergeInto: 'tea' }],
  good: (now) => [{ ...tea, type: 'good', time: day(now), name: 'pie' }, saleOf([now, 'pie', 9, 3, 'north'])],
  store: (now) => [{ type: 'store', name: 'east' }, saleOf([now, 'tea', 9, 3, 'east'])],
  overlap: (now) => ({ rows: [now - 1, now].map((round) => [round, 'tea', 400, 3, 'south']) }),
  correction: (now) => ({ rows: [[now - 1, 'cake', 1, 3, 'south']], query: 'overlap=replace' }),
  foreign: (now) => ({ rows: ['tea', 'nails'].map((good) => [now, good, 70, 3, 'west']) }),
  clock: (now) => [clock(now + 365)],
};

/**
 * Shops "m" and "clean" trade alike: the north sends till lines, and the south a file of its last three days. From the
 * third day, "m" also gets each mistake once, and takes it back up to `mostLate` decisions later.
 */
async function play(seed: number, kinds: string[], mostLate: number, confirm = false) {
  const random = seeded('undo', seed);
  const due = kinds.map((kind) => ({ kind, round: 3 + Math.floor(8 * random()), batch: 0, backIn: 0 }));
  const [rows, prices, said] = [[] as Row[], {}, { m: [], clean: [] }];
  let api = await serve();
  const maybeRestart = async () => {
    if (random() > 0.12) return;
    await api.stop();
    api = await serve({ data: api.data });
  };
  async function send(name, what) {
    const query = `advance=0&${what.query ?? ''}`;
    const answer = await (what.rows ? api.upload(name, csvOf(what.rows), query) : api.post(name, what));
    expect([answer.status, answer.json.refusals ?? []], answer.text).toEqual([200, []]);
    return answer.json.batch;
  }
  const toBoth = async (what) => void (await send('m', what), await send('clean', what));
  async function undo({ batch, kind }) {
    await maybeRestart();
    expect((await takeBack(api, batch)).json, kind).toMatchObject({ batch, kept: [] });
    await maybeRestart();
  }

  for (const name in said) await api.put(name, { ...chain, confirm });
  for (let round = 1; round <= 14; round++) {
    for (const name in said)
      said[name].push((await api.actions(name, round - 1, 20)).findLast(({ type }) => type === 'action'));
    const { changes } = said.clean.at(-1);
    for (const { good, store, price } of changes) prices[good + store] = price;
    if (confirm) await toBoth(changes.map((change) => ({ ...change, type: 'price', time: day(round) })));
    for (const store of chain.stores)
      for (const { name, start } of chain.goods) {
        const price = prices[name + store] ?? start;
        rows.push([round, name, Math.round((400 + 100 * random()) / price ** 2), price, store]);
      }
    for (const each of due.filter((mistake) => mistake.round === round)) {
      each.batch = await send('m', MISTAKES[each.kind](round));
      // No sale gets past a clock that is a year ahead.
      if (each.kind === 'clock') await undo(each);
      else each.backIn = round + Math.ceil(mostLate * random());
    }
    await toBoth(rows.filter((row) => row[0] === round && row[4] === 'north').map(saleOf));
    await toBoth({ rows: rows.filter((row) => row[0] > round - 3 && row[4] === 'south') });
    for (const each of due.filter(({ backIn }) => backIn === round)) await undo(each);
    await toBoth([clock(round + 1)]);
  }
  return { api, rows, said };
}

describe('wrong batches, across restarts', () => {
  const kinds = Object.keys(MISTAKES);

  it.each([1, 2])('leave the actions alone if taken back before the next decision, seed %i', async (seed) => {
    // A clock brings on a decision of its own, whose prices stand unless they were only proposed.
    const confirm = seed % 2 === 0;
    const { api, rows, said } = await play(
      seed,
      kinds.filter((kind) => confirm || kind !== 'clock'),
      0,
      confirm,
    );
    expect(said.clean.flatMap(({ changes }) => changes).length).toBeGreaterThan(4);
    expect(said.m).toEqual(said.clean);
    expect(await soldAt(api)).toEqual(totalsOf(rows));
  });

  it.each([1, 2])(
    'leave the true sales in the books if taken back after decisions, seed %i',
    async (seed) => {
      const { api, rows } = await play(seed, kinds, 3);
      expect(await soldAt(api, 'clean')).toEqual(totalsOf(rows));
      expect(await soldAt(api)).toEqual(totalsOf(rows));
    },
  );
});

describe("a shop's batches", () => {
  const teaOn = (...rounds: number[]) => rounds.map((round): Row => [round, 'tea', 10 * round, 3]);
  const pricesAt = async (api, name = 'm') => (await api.get(`/markets/${name}?wait=20`)).json.prices;
  async function open(problem: object = shop) {
    const api = await serve();
    await api.put('m', problem);
    return api;
  }

  it('keep what an overlapping upload also held', async () => {
    const api = await open();
    const { batch } = (await api.upload('m', csvOf(teaOn(1, 2, 3, 4)))).json;
    await api.upload('m', csvOf(teaOn(3, 4, 5)));
    await takeBack(api, batch);
    expect(await soldAt(api)).toEqual(totalsOf(teaOn(3, 4, 5)));
    expect((await api.get('/markets/m/batches')).json.batches[0].units).toBe(30 + 40 + 50);
  });

  it('keep the date that a later upload also reached', async () => {
    const api = await open();
    const { batch } = (await api.upload('m', csvOf([[2, 'tea', 500, 3]]))).json;
    await api.upload('m', csvOf(teaOn(1, 2)));
    expect((await takeBack(api, batch)).json.round).toBe(3);
    expect(await soldAt(api)).toEqual(totalsOf(teaOn(1, 2)));
  });

  it('keep a correction that a later upload also made', async () => {
    const api = await open();
    await api.upload('m', csvOf([[1, 'tea', 510, 3]]));
    const { batch } = (await api.upload('m', csvOf(teaOn(1)), 'overlap=replace')).json;
    await api.upload('m', csvOf(teaOn(1, 2)), 'overlap=replace');
    await takeBack(api, batch);
    expect(await soldAt(api)).toEqual(totalsOf(teaOn(1, 2)));
  });

  it('take their names and costs back with them, until the next upload', async () => {
    const api = await open({ ...shop, goods: [{ ...tea, sku: 'T1' }] });
    const upload = (round) =>
      api.upload('m', `date,sku,item,qty,price,cost\n${day(round)},T1,Green tea,5,3,1.5`);
    for (const round of [1, 2]) await upload(round);
    await takeBack(api, 1);
    expect([await pricesAt(api), await soldAt(api)]).toMatchObject([
      [{ good: 'tea', breakEven: 1 }],
      { '2 tea': 5 },
    ]);
    await upload(3);
    expect(await pricesAt(api)).toMatchObject([{ good: 'Green tea', breakEven: 1.5 }]);
  });

  it('keep a new good and store that a later upload has sales of, as it would have added them', async () => {
    const api = await open(chain);
    const buns = (round: number): Row[] => ['tea', 'bun'].map((good) => [round, good, 5, 3, 'east']);
    for (const round of [1, 2]) await api.upload('m', csvOf(buns(round)));
    expect((await takeBack(api, 1)).json.kept.toSorted()).toEqual(['bun', 'east']);
    expect(await soldAt(api)).toEqual(totalsOf(buns(2)));
    // The bun has no cost, and only the east has sold it. The east has sold no cake.
    const lines = (await pricesAt(api)).filter(({ good, store }) => good === 'bun' || store === 'east');
    expect(lines.map(({ good, store, pinned }) => [good, store, pinned])).toEqual([
      ['tea', 'east', false],
      ['bun', 'east', true],
    ]);
  });

  it('leave no change of price behind where a later upload had put a good back on sale', async () => {
    const api = await open();
    await api.put('clean', shop);
    const rows: Row[] = [];
    for (const round of [1, 2, 3, 4, 5, 6]) {
      const offSale = { type: 'price', time: day(round), good: 'tea', onSale: false };
      const { batch } = (await api.post('m', [offSale])).json;
      const [{ price }] = await pricesAt(api, 'clean');
      rows.push([round, 'tea', 40, price]);
      for (const name of ['m', 'clean']) await api.upload(name, csvOf(rows.slice(-3)), 'advance=0');
      await takeBack(api, batch);
      for (const name of ['m', 'clean']) await api.post(name, [clock(round + 1)]);
      expect(await pricesAt(api)).toEqual(await pricesAt(api, 'clean'));
    }
  });

  it('leave no price on the shelf that the actions do not tell of, once a clock is taken back', async () => {
    const api = await open();
    for (const round of [1, 2, 3, 4, 5, 6]) await api.upload('m', csvOf(teaOn(round)));
    const { batch } = (await api.post('m', [clock(372)])).json;
    await api.actions('m', 7);
    await takeBack(api, batch);
    const told = (await api.actions('m')).flatMap(({ changes = [] }) => changes);
    expect((await pricesAt(api))[0].price).toBe(told.at(-1).price);
  });

  it('are listed and audited, with who sent and who took back each, also after a restart', async () => {
    const api = await open();
    const price = { type: 'price', time: day(3), good: 'tea', price: 5 };
    await api.send('POST', '/markets/m/export?file=march.csv', csvOf(teaOn(1, 2)), { From: 'Ann' });
    await api.send('POST', '/markets/m/events', linesOf([sale(3, 4), price]), { From: 'Bo' });
    await api.send('PUT', '/markets/m', JSON.stringify({ ...shop, goods: [{ ...tea, max: 8 }] }), {
      From: 'Cy',
    });
    await api.get('/markets/m/batches');
    await takeBack(api, 2, { From: 'Di' });
    const read = (from) =>
      Promise.all(['batches', 'audit'].map(async (what) => (await from.get(`/markets/m/${what}`)).json));
    const [{ batches }, { items }] = await read(api);
    expect(batches).toMatchObject([
      {
        batch: 2,
        by: 'Bo',
        source: 'http',
        units: 4,
        money: 12,
        takenBack: { by: 'Di' },
        canTakeBack: false,
      },
      { batch: 1, by: 'Ann', source: 'export', file: 'march.csv', units: 30, money: 90, canTakeBack: true },
    ]);
    expect(Math.abs(Date.parse(batches[0].at) - Date.now())).toBeLessThan(60_000);
    expect(items.filter(({ kind }) => kind !== 'prices')).toMatchObject([
      { kind: 'takeBack', by: 'Di', batch: 2 },
      { kind: 'settings', by: 'Cy', changes: [{ good: 'tea', field: 'max', was: 9, value: 8 }] },
      { kind: 'batch', by: 'Bo', changes: [{ good: 'tea', field: 'price', value: 5 }] },
      { kind: 'batch', by: 'Ann' },
      { kind: 'start' },
    ]);
    expect((await api.get('/markets/m/batches?before=2')).json.batches).toEqual(batches.slice(1));
    await api.stop();
    expect(await read(await serve({ data: api.data }))).toEqual([{ batches }, { items }]);
  });

  it('cannot be taken back twice, nor if unknown, and their numbers are not used again', async () => {
    const api = await open();
    await api.post('m', [sale(1, 4)]);
    const statuses = [];
    for (const batch of [2, 0, 'one', 1, 1]) statuses.push((await takeBack(api, batch)).status);
    expect(statuses).toEqual([404, 404, 404, 200, 409]);
    expect((await api.post('m', [sale(1, 6), clock(2)])).json.batch).toBe(2);
    expect(await soldAt(api)).toEqual({ '1 tea': 6 });
  });
});
