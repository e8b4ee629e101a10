import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { promisify } from 'node:util';
import { Hono } from 'hono';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { tabulate } from '../../src/math/vector.js';
import { BUNDLED, cli, env } from '../support/cli.js';
import { clientOf, clock, day, sale, servers, shop } from '../support/server.js';

const { file, serve, command } = servers();
const AT = '/markets/cafe';
const GOODS = [
  { name: 'tea', sku: '007', group: 'drinks', start: 3.51, min: 2, max: 5, unitCost: 0.85 },
  { name: 'café', sku: 'C1', group: 'drinks', start: 4, min: 2, max: 6, unitCost: 1.25 },
  { name: '=1+1 bun', sku: 'B1', group: 'food', start: 2, min: 1, max: 3, unitCost: 0.5 },
];
const cellsOf = (text: string) =>
  text
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
const recordsOf = ([names, ...rows]) =>
  rows.map((row) => Object.fromEntries(names.map((name, k) => [name, row[k]])));
const withCell = (rows, row: number, heading: string, text: string) =>
  rows.with(row, rows[row].with(rows[0].indexOf(heading), text));

/** With `confirm`, so that only the owner moves a price. */
async function cafe(more = {}, given?) {
  const server = given ?? (await serve());
  expect((await server.put('cafe', { ...shop, confirm: true, goods: GOODS, ...more })).status).toBe(201);
  await server.actions('cafe');
  const send = (method: string, path: string, body) => server.send(method, AT + path, JSON.stringify(body));
  const view = async (query = '') => (await server.get(`${AT}?${query}`)).json;
  return {
    ...server,
    view,
    terms: async (good: string) => (await view(`good=${encodeURIComponent(good)}`)).detail.terms,
    edit: async (edits, query = '', all?) => (await send('POST', `/goods?${query}`, { edits, all })).json,
    set: (patch) => send('PATCH', '', patch),
    answer: (body, query = '') => send('POST', `/answers?${query}`, body),
    sheet: async () => cellsOf((await server.get(`${AT}/goods.csv`)).text),
    takeSheet: async (rows, query = '', mark = ',') =>
      (await server.send('POST', `${AT}/goods.csv?${query}`, rows.map((row) => row.join(mark)).join('\r\n')))
        .json,
    list: async (query = '') => recordsOf(cellsOf((await server.get(`${AT}/prices.csv?${query}`)).text)),
    play: async (events, round: number) => {
      expect((await server.post('cafe', [...events, clock(round)])).json.refused).toBe(0);
      return (await server.actions('cafe', round - 1)).at(-1);
    },
  };
}

describe("an owner's edits", () => {
  it('ask before a cost of 85 for 0.85 is saved', async () => {
    const { edit, terms } = await cafe();
    const slip = [{ good: 'tea', unitCost: 85 }];
    expect(await edit(slip)).toMatchObject({ isSaved: false, doubts: [expect.stringContaining('85')] });
    expect((await terms('tea')).unitCost).toBe(0.85);
    await edit(slip, 'sure=1');
    expect((await terms('tea')).unitCost).toBe(85);
  });

  it('offer to move a price that is over its new highest', async () => {
    const { edit, list } = await cafe();
    const lower = [{ good: 'tea', max: 2.6 }];
    expect((await edit(lower, 'dryRun=1')).moves).toEqual([{ good: 'tea', was: 3.51, price: 2.6 }]);
    await edit(lower, 'move=1');
    expect(await list('good=tea')).toMatchObject([{ price: '2.60', was: '3.51' }]);
  });

  it('all stand, from two tabs, through new settings and a restart', async () => {
    const { edit, set, play, stop, data } = await cafe();
    await Promise.all([edit([{ good: 'tea', unitCost: 0.9 }]), edit([{ good: 'tea', max: 4.5 }])]);
    await Promise.all([set({ currency: 'EUR' }), set({ maxStep: 0.05 })]);
    await play([], 2);
    await stop();
    expect((await (await serve({ data })).get(`${AT}?good=tea`)).json).toMatchObject({
      detail: { terms: { unitCost: 0.9, max: 4.5 } },
      settings: { currency: 'EUR', maxStep: 0.05 },
    });
  });

  it('retire, bring back and merge goods, all or none', async () => {
    const { edit, list } = await cafe();
    const skus = async (query = '') => (await list(query)).map(({ sku }) => sku);
    const twin = await edit([
      { good: 'café', retired: true },
      { name: 'Tea', price: 3, unitCost: 1 },
    ]);
    expect([twin.refusals.length, await skus()]).toEqual([1, ['007', 'C1', 'B1']]);
    await edit([
      { good: 'tea', retired: true },
      { good: '=1+1 bun', mergeInto: 'café' },
    ]);
    expect([await skus(), await skus('only=retired')]).toEqual([['C1'], ['007']]);
    await edit([{ good: 'tea', retired: false }]);
    expect(await skus()).toEqual(['007', 'C1']);
  });

  it('bring a good back at the price that it had', async () => {
    const { edit, list } = await cafe();
    for (const fields of [{ price: 3.8 }, { retired: true }, { retired: false }])
      await edit([{ good: 'tea', ...fields }]);
    expect(await list('good=tea')).toMatchObject([{ price: '3.80' }]);
  });

  it('reach all the goods that a search picks', async () => {
    const { edit, sheet } = await cafe();
    await edit([], 'search=drinks', { commission: 0.03 });
    expect(recordsOf(await sheet()).map((row) => row['Commission %'])).toEqual(['3', '3', '']);
  });

  it("keep a new good's bounds to the currency", async () => {
    const { edit, terms } = await cafe({ currency: 'JPY' });
    await edit([{ name: 'mug', price: 498, unitCost: 200 }]);
    expect(await terms('mug')).toMatchObject({ start: 498, min: 398, max: 598 });
  });
});

describe('settings', () => {
  it('change what is named, and are cleared by null', async () => {
    const { set, view } = await cafe({ hold: 3 });
    await set({ commission: 0.15, priceLevel: { min: 0.95, max: 1.05 } });
    expect((await view()).prices[0].breakEven).toBeCloseTo(0.85 / (1 - 0.15), 9);
    await set({ commission: null });
    for (const bad of [{ currency: 'euro' }, { from: day(5) }]) expect((await set(bad)).status).toBe(400);
    const { settings, prices } = await view();
    expect(settings).toMatchObject({ hold: 3, confirm: true, priceLevel: { min: 0.95, max: 1.05 } });
    expect(prices[0].breakEven).toBe(0.85);
  });

  it('take the place of a rule that every good had', async () => {
    const goods = GOODS.map((good) => ({ ...good, maxStep: 0.2 }));
    const { set, play } = await cafe({ goods });
    await set({ maxStep: 0.02 });
    const steps = [];
    for (let round = 2; round < 20; round++)
      for (const { price, was } of (await play([sale(round - 1, 40, { price: 3.51 })], round)).changes)
        steps.push(Math.abs(price / was - 1));
    expect(steps.length).toBeGreaterThan(0);
    expect(Math.max(...steps)).toBeLessThan(0.02 + 1e-9);
  });
});

describe('proposals', () => {
  it('are approved or declined, singly or together, in their own round', async () => {
    // Each good is below its cost, and that is its only allowed price.
    const goods = GOODS.map((good) => ({ ...good, unitCost: good.max }));
    const { answer, list, play } = await cafe({ goods });
    const shelf = async () => (await list()).map(({ price, proposed }) => `${price} ${proposed}`.trim());
    expect(await shelf()).toEqual(['3.51 5.00', '4.00 6.00', '2.00 3.00']);
    await answer({ round: 1, answer: 'decline', lines: [{ good: 'tea' }] });
    expect((await answer({ round: 1, answer: 'approve' }, 'search=drinks')).json.answered).toBe(1);
    expect(await shelf()).toEqual(['3.51', '6.00', '2.00 3.00']);
    await play([], 2);
    expect((await answer({ round: 1, answer: 'approve' })).status).toBe(409);
    expect((await list()).map(({ price }) => price)).toEqual(['3.51', '6.00', '2.00']);
  });

  it('cannot be approved beyond a bound that was set since', async () => {
    const { answer, edit, list } = await cafe({ goods: [{ ...GOODS[0], unitCost: 5 }] });
    await edit([{ good: 'tea', unitCost: 0.5, max: 4 }], 'sure=1');
    await answer({ round: 1, answer: 'approve' });
    expect(Number((await list())[0].price)).toBeLessThanOrEqual(4);
  });
});

describe('the sheet of goods', () => {
  const dearerTea = [{ good: 'tea', field: 'unitCost', was: 0.85, value: 0.95 }];

  it('changes only the cells that were edited, and holds no formula', async () => {
    const { sheet, takeSheet, terms } = await cafe();
    const rows = await sheet();
    expect(rows[3][0]).toMatch(/^"?'=1\+1 bun/);
    expect(await takeSheet(rows)).toMatchObject({ changes: [], refusals: [] });
    const edited = withCell(rows, 1, 'Cost', '0.95');
    expect(await takeSheet(edited, 'dryRun=1')).toMatchObject({ changes: dearerTea, isSaved: false });
    expect(await takeSheet(edited)).toMatchObject({ changes: dearerTea, isSaved: true });
    expect((await terms('tea')).unitCost).toBe(0.95);
  });

  it('undoes nothing that was changed since it was downloaded', async () => {
    const { sheet, takeSheet, edit } = await cafe();
    const rows = await sheet();
    await edit([
      { good: 'tea', max: 4.5, pinned: true },
      { good: 'café', name: 'coffee', price: 4.2, tax: 0.2 },
    ]);
    expect((await takeSheet(withCell(rows, 1, 'Cost', '0.95'))).changes).toEqual(dearerTea);
  });

  it('comes back from a spreadsheet with semicolons and decimal commas, and no first zeros', async () => {
    const { sheet, takeSheet } = await cafe();
    const edited = withCell(withCell(await sheet(), 1, 'Cost', '0.95'), 1, 'SKU', '7');
    const rows = edited.map((row) => row.map((cell) => cell.replace('.', ',')));
    expect(await takeSheet(rows, '', ';')).toMatchObject({ changes: dearerTea, isSaved: true });
  });

  it('adds a row that was copied from another, wherever it is put', async () => {
    const { sheet, takeSheet } = await cafe();
    const rows = await sheet();
    const copy = withCell(withCell(rows, 1, 'Product', 'chai'), 1, 'SKU', 'T2')[1];
    for (const place of [2, 1])
      expect(await takeSheet(rows.toSpliced(place, 0, copy), 'dryRun=1')).toMatchObject({
        changes: [{ good: 'chai', field: 'added' }],
        refusals: [],
      });
  });

  it('says so when it passes over a column, or a cell that was typed back', async () => {
    const { sheet, takeSheet } = await cafe();
    const rows = await sheet();
    const unknown = await takeSheet(
      [
        ['SKU', 'Cost', 'Max price'],
        ['C1', '1.3', '5.5'],
      ],
      'dryRun=1',
    );
    expect.soft(JSON.stringify(unknown)).toMatch(/Max price|5\.5/);
    await takeSheet(withCell(rows, 1, 'Cost', '0.95'));
    expect(JSON.stringify(await takeSheet(rows))).toContain('tea');
  });

  it('takes no row of sums for a product', async () => {
    const { takeSheet } = await cafe();
    const rows = [
      ['Product', 'Price', 'Cost'],
      ['tea', '3.51', '0.95'],
      ['Total', '3.51', '0.95'],
    ];
    expect((await takeSheet(rows)).changes).toEqual(dearerTea);
  });

  it('names the row of a cell that it cannot read, and saves nothing', async () => {
    const { sheet, takeSheet } = await cafe();
    const rows = withCell(withCell(await sheet(), 1, 'Cost', '0.95'), 2, 'Cost', 'dear');
    expect(await takeSheet(rows)).toMatchObject({
      isSaved: false,
      refusals: [expect.stringMatching(/^Row 3.*dear/)],
    });
  });
});

describe('the price list', () => {
  const priced = (round: number, price: number, more = {}) => ({
    type: 'price',
    time: `${day(round)}T09:00`,
    sku: '007',
    price,
    ...more,
  });

  it('follows the view', async () => {
    const { list, play, post } = await cafe({ stores: ['north', 'south'] });
    await play([], 2);
    await post('cafe', [priced(2, 3, { store: 'south' })]);
    const lines = async (query) => (await list(query)).map(({ sku, store }) => `${sku} ${store}`);
    expect(await lines('store=north')).toEqual(['007 north', 'C1 north', 'B1 north']);
    expect(await lines('only=changed')).toEqual(['007 south']);
    expect(await lines('search=CAFE')).toEqual(['C1 north', 'C1 south']);
    expect(await lines('search=b1&store=south')).toEqual(['B1 south']);
  });

  // 2.50 is last on the shelf on day 10.
  it.each([
    [20, '2.50'],
    [40, '2.50'],
    [41, '4.00'],
  ])('gives for a cut on day %d the lowest price of the 30 days before', async (cut, lowest) => {
    const { list, play, post } = await cafe();
    await play([priced(5, 2.5), priced(10, 4)], cut);
    await post('cafe', [priced(cut, 3)]);
    expect(await list('good=tea')).toMatchObject([{ price: '3.00', was: '4.00', lowest_30_days: lowest }]);
  });
});

describe('a server', () => {
  it('describes every route that it has', async () => {
    const mounted = vi.spyOn(Hono.prototype, 'route');
    const { paths } = (await (await serve()).get('/openapi.json')).json;
    const routes = mounted.mock.contexts[0].routes
      .filter(({ method, path }) => method !== 'ALL' && !/^\/(console\/.*)?$/.test(path))
      .map(({ method, path }) => `${method.toLowerCase()} ${path.replace(/:(\w+)/g, '{$1}')}`);
    const described = Object.keys(paths).flatMap((path) =>
      Object.keys(paths[path]).map((method) => `${method} ${path}`),
    );
    expect(new Set(described)).toEqual(new Set(routes));
    expect(described).toContain('delete /markets/{name}/batches/{batch}');
  });

  it('lets the read-only token look, and change nothing', async () => {
    const flags = ['--token-file', file('token', 'writer'), '--read-token-file', file('read', 'reader')];
    const { url, send, get } = await command({ flags });
    const [writer, reader] = ['writer', 'reader'].map((token) => ({ Authorization: `Bearer ${token}` }));
    await send('PUT', AT, JSON.stringify(shop), writer);
    for (const [path, methods] of Object.entries((await get('/openapi.json')).json.paths))
      for (const method of Object.keys(methods).filter((each) => each !== 'get'))
        expect((await send(method, path.replace(/{\w+}/g, 'cafe'), '', reader)).status, path).toBe(403);
    for (const path of ['', '/prices.csv', '/goods.csv', '/batches'])
      expect([(await get(AT + path, reader)).status, (await get(AT + path)).status]).toEqual([200, 401]);
    expect((await get('/access', reader)).json).toEqual({ isReadOnly: true });
    expect((await fetch(`${url}${AT}/prices.csv`, { method: 'HEAD', headers: reader })).status).toBe(200);
  });

  it('is restored from a backup that was taken while it took events', async () => {
    const { data, play } = await cafe();
    const sold = (round: number) => sale(round, 10 + round, { price: 3.51, id: `sale ${round}` });
    let round = 1;
    const copies = [];
    for (const copy of tabulate(3, (k) => file(`copy-${k}`))) {
      await play([sold(round)], ++round);
      copies.push({ copy, least: round });
      const backup = promisify(execFile)(process.execPath, [BUNDLED, 'backup', data, copy], { env: env() });
      while (backup.child.exitCode === null) await play([sold(round)], ++round);
      await backup;
    }
    for (const { copy, least } of copies) {
      const restored = await serve({ data: copy });
      const { round: open } = (await restored.get(`${AT}?wait=30`)).json;
      expect(open).toBeGreaterThanOrEqual(least);
      const { json } = await restored.post('cafe', [sold(open - 1), sold(open), clock(open + 1)]);
      expect([json.refused, json.repeated > 0]).toEqual([0, true]);
      const { past } = (await restored.get(`${AT}?good=tea&wait=30`)).json.detail;
      expect(past.map((each) => each.sold)).toEqual(tabulate(open, (k) => 11 + k).slice(-past.length));
    }
    expect(cli(['backup', data, copies[0].copy]).stderr).toContain('exists');
  });
});

describe('behind a default nginx, under a sub-path and with no token', () => {
  const [SITE, OTHER] = ['http://shop.example', 'http://other.example'];

  /** As `proxy_pass` does, it drops the prefix, and names the upstream as the Host. */
  async function proxied(flags = []) {
    const { url } = await command({ flags });
    const proxy = createServer((asked, answer) => {
      const options = { method: asked.method, headers: { ...asked.headers, host: new URL(url).host } };
      const passed = request(url + asked.url.replace('/prices', ''), options, (reply) =>
        reply.pipe(answer.writeHead(reply.statusCode, reply.headers)),
      );
      asked.pipe(passed);
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void proxy.close());
    return clientOf(`http://127.0.0.1:${proxy.address().port}/prices`);
  }
  // Over plain HTTP, a browser sends no Sec-Fetch headers.
  const pageOf = (site: string) => ({ Origin: site, Referer: `${site}/prices/` });

  it("the page's files load, and its requests are told what is needed", async () => {
    const { get } = await proxied();
    const files = Array.from((await get('/')).text.matchAll(/(?:src|href)="(.*?)"/g), ([, path]) => path);
    expect(files).toContain('console/page.js');
    for (const path of files) expect((await get(`/${path}`, pageOf(SITE))).status).toBe(200);
    expect((await get('/markets', pageOf(SITE))).json.message).toContain('--public-url');
  });

  it("with --public-url, the page's requests work and another site's are refused", async () => {
    const { get, send } = await proxied(['--public-url', `${SITE}/prices/`]);
    const put = async (headers) => (await send('PUT', AT, JSON.stringify(shop), headers)).status;
    expect(await put(pageOf(SITE))).toBe(201);
    expect(await put({ ...pageOf(SITE), 'Sec-Fetch-Site': 'same-origin' })).toBe(200);
    expect((await get(AT, { Referer: `${SITE}/prices/` })).status).toBe(200);
    for (const site of [OTHER, `${SITE}:8080`, 'null']) expect(await put(pageOf(site))).toBe(403);
    expect((await get(AT, { 'Sec-Fetch-Site': 'cross-site' })).status).toBe(403);
  });
});
