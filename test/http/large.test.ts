import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { tabulate } from '../../src/math/vector.js';
import { jsonLines } from '../support/cli.js';
import { clock, day, eventsFrom, journalOf, sale, servers, shop, tea } from '../support/server.js';

const { file, serve, command } = servers();
const stores = tabulate(100, (k) => `s${k}`);
const goodsOf = (count) => tabulate(count, (k) => ({ ...tea, name: k === 0 ? 'tea' : `good ${k}` }));
const large = { ...shop, stores, goods: goodsOf(100) };
const sold = (round, id) => sale(round, 5, { store: 's7', id });
const hasThread = (api, name) => api.folder.onThreads().some(([each]) => each === name);

it('serves a large shop from a thread of its own, as it does any other', async () => {
  let api = await serve();
  expect(await api.put('m', large)).toMatchObject({ status: 201, json: { round: 1 } });
  expect(hasThread(api, 'm')).toBe(true);
  const [stream, changes] = await Promise.all(
    ['/markets/m/actions?after=1', '/changes'].map((path) => eventsFrom(api.url + path)),
  );
  const posted = await api.post('m', [sold(1, 1), sold(1, 1), { type: 'sale' }, clock(2)]);
  expect(posted).toMatchObject({ json: { accepted: 3, repeated: 1, refused: 1, round: 2 } });
  expect(posted.headers).toMatchObject({ 'x-frame-options': 'DENY', 'cache-control': 'no-store' });
  expect([(await stream.next()).value.id, (await changes.next()).value.data]).toEqual(['2', 'm']);
  expect((await api.get('/markets')).json.markets).toMatchObject([{ name: 'm', state: 'open', round: 2 }]);
  expect((await api.get('/markets/m/prices.csv')).text.trim().split('\n')).toHaveLength(10_001);
  expect((await api.get('/metrics')).text).toMatch(/messages_total 3\n[^]*markets\{state="open"\} 1/);
  expect((await api.get('/metrics/markets')).text).toContain('lag_messages{market="m"} 0');
  expect((await api.get('/markets/m/nothing')).status).toBe(404);
  const tooLarge = { 'Content-Length': 40e6, Expect: '100-continue' };
  expect((await api.send('POST', '/markets/m/events', undefined, tooLarge)).status).toBe(413);
  const asked = { Expect: '100-continue' };
  expect((await api.send('POST', '/markets/m/events', JSON.stringify(sold(2, 2)), asked)).json.accepted).toBe(
    1,
  );

  await api.stop();
  expect((await stream.next()).done).toBe(true);
  const journal = journalOf(api.data, 'm');
  const sound = readFileSync(journal, 'utf8');
  writeFileSync(journal, sound.replace('"id":["2"]', '"id":["3"]'));
  api = await serve({ data: api.data });
  expect(await api.post('m', [])).toMatchObject({
    status: 503,
    json: { message: expect.stringContaining('checksum') },
  });
  expect(await api.states()).toEqual({ m: 'stopped' });
  writeFileSync(journal, sound);
  expect((await api.post('m', [sold(2, 2)])).json.repeated).toBe(1);
  expect([hasThread(api, 'm'), await api.states()]).toEqual([true, { m: 'open' }]);
  const last = await eventsFrom(`${api.url}/markets/m/actions?after=2`);
  expect((await api.send('DELETE', '/markets/m')).status).toBe(200);
  expect((await last.next()).done).toBe(true);
  expect(readdirSync(api.data).sort()).toEqual(['removed', 'server.lock']);
});

it('moves a shop that has grown, and loses nothing', async () => {
  const api = await serve();
  await api.put('m', { ...large, goods: goodsOf(99) });
  await api.post('m', [sold(1, 1), { type: 'good', time: day(1), ...tea, name: 'one more' }]);
  expect(hasThread(api, 'm')).toBe(false);
  expect((await api.post('m', [sold(1, 1), clock(2)])).json).toMatchObject({ repeated: 1, round: 2 });
  expect(hasThread(api, 'm')).toBe(true);
  expect(await api.actions('m', 1)).toMatchObject([{ round: 2 }]);
});

it('sets a shop aside whose policy fills the memory, takes no upload that would, and lives', async () => {
  const policy = file(
    'greedy.mjs',
    `export const policy = ({ round, goods }) => {
      for (const kept = []; goods.length > 1; ) kept.push(Array(1e5).fill(round));
      return [{ good: 'tea', price: 3.3 }];
    };`,
  );
  const api = await command({ flags: ['--policy', policy, '--decision-mb', '64'] });
  await api.put('greedy', { ...shop, goods: goodsOf(2) });
  await api.put('modest', shop);
  expect(await api.actions('greedy')).toMatchObject([{ type: 'setAside', reason: 'memory' }]);
  await api.post('modest', [sale(1, 5), clock(2)]);
  expect((await api.actions('modest'))[0].changes).toMatchObject([{ price: 3.3, was: 3 }]);
  // Its prices were no experiment.
  expect((await api.get('/markets/modest?wait=60')).json).toMatchObject({ gain: null, fittedIn: 2 });
  expect(await api.put('budgeted', { ...shop, budget: 5 })).toMatchObject({
    status: 400,
    text: expect.stringContaining('budget'),
  });

  const refusal = async (text) => (await api.upload('new', gzipSync(text))).json.message;
  expect(await refusal('x'.repeat(6 * 2 ** 20 + 1))).toMatch(/over the limit of 6 MB; .* --decision-mb/);
  expect(await refusal('1,a,1\n'.repeat(256_002))).toContain('over the limit of 256000 rows');

  await api.kill();
  const again = await command({ data: api.data });
  await again.post('modest', []);
  expect(jsonLines(again.logs.join('\n')).map(({ msg }) => msg)).toContain(
    'the shop was under --policy greedy.mjs, and is now under the learner alone',
  );
});
