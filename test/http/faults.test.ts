import { once } from 'node:events';
import { appendFileSync, readFileSync, readdirSync, watch, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { expect, it, vi } from 'vitest';
import { seeded } from '../../src/math/random.js';
import { sum, tabulate } from '../../src/math/vector.js';
import { cli, jsonLines } from '../support/cli.js';
import {
  clock,
  eventsFrom,
  journalOf,
  linesOf,
  pricing,
  sale,
  servers,
  shop,
  tea,
} from '../support/server.js';

const { file, serve, command } = servers();
const unitsIn = (journal: string) =>
  sum(jsonLines(readFileSync(journal, 'utf8')).flatMap(({ units }) => units ?? []));

it('gives the actions of an unbroken run, however it is killed', async () => {
  const stores = ['north', 'south'];
  const problem = { ...shop, stores, goods: ['tea', 'jam', 'bun'].map((name) => ({ ...tea, name })) };
  const prices = new Map(stores.flatMap((store) => problem.goods.map(({ name }) => [`${store} ${name}`, 3])));
  const random = seeded('kills');
  const salesOn = (round: number, hasIds: boolean) =>
    [...prices].flatMap(([line, price]) => {
      const [store, good] = line.split(' ');
      const count = Math.round(60 * Math.exp(-0.3 * price) * (0.8 + 0.4 * random()));
      return tabulate(count, (k) =>
        sale(round, 1, { store, good, price, id: hasIds ? `${round} ${line} ${k}` : undefined }),
      );
    });

  let api = await command();
  const restart = async () => {
    await api.kill();
    api = await command({ data: api.data });
  };
  const post = async (events) =>
    expect((await api.post('m', events)).json).toMatchObject({ accepted: events.length });
  /** The request is cut off at the server's first write to this file. */
  const killOnWriting =
    (ending = '.jsonl') =>
    async (events) => {
      const watcher = watch(journalOf(api.data, 'm').replace('.jsonl', ending), () => api.kill());
      const answer = api.post('m', events).catch(() => undefined);
      await once(watcher, 'change');
      watcher.close();
      await restart();
      await answer;
      await post(events);
    };
  // What was answered 200 has no ids and is never sent again, so it must count just once.
  const kills = {
    4: async (events) => (await post(events.slice(0, -1)), await restart(), await post(events.slice(-1))),
    8: async (events) => (await post(events), await restart()),
    12: async (events) => {
      const body = linesOf(events);
      const headers = { 'Content-Length': body.length, Expect: '100-continue' };
      const sending = request(`${api.url}/markets/m/events`, { method: 'POST', headers }).on(
        'error',
        () => {},
      );
      await once(sending, 'continue');
      await new Promise((resolve) => sending.write(body.slice(0, body.length / 2), resolve));
      await restart();
      await post(events);
    },
    16: killOnWriting('.market.json'),
    20: killOnWriting(),
    21: killOnWriting('.market.json'),
    27: killOnWriting(),
  };

  await api.put('m', problem);
  const [sent, heard] = [[], []];
  for (let round = 1; round <= 32; round++) {
    const messages = await api.actions('m', round - 1);
    heard.push(...messages);
    for (const { store, good, price } of messages.at(-1).changes) prices.set(`${store} ${good}`, price);
    const events = [...salesOn(round, round > 12), clock(round + 1)];
    sent.push(...events);
    await (kills[round] ?? post)(events);
  }
  await api.close('m');
  heard.push(...(await api.actions('m', 32)));

  const unbroken = jsonLines(cli(['run', file('shop.json', problem)], linesOf(sent)).stdout);
  expect(unbroken.flatMap(({ changes }) => changes ?? []).length).toBeGreaterThan(10);
  expect(heard).toEqual(unbroken);
  expect(await api.actions('m')).toEqual(unbroken);
  const journal = journalOf(api.data, 'm');
  expect(unitsIn(journal)).toBe(sent.length - 32);
  expect(JSON.parse(cli(['replay', journal, '--json']).stdout).differences).toEqual([]);
});

it('refuses a second server, and ends cleanly on SIGTERM', async () => {
  const api = await command();
  await api.put('m', pricing);
  await expect(command({ data: api.data })).rejects.toThrow(/status 2: .*process \d+ on .* is writing/);
  const stream = await eventsFrom(`${api.url}/markets/m/actions?after=1`);
  const headers = { Expect: '100-continue' };
  const sending = request(`${api.url}/markets/m/events`, { method: 'POST', headers });
  await once(sending, 'continue');

  const exit = api.kill('SIGTERM');
  expect((await stream.next()).done).toBe(true);
  const [response] = await once(sending.end(linesOf([{ round: 1, quantities: [5] }])), 'response');
  expect([response.resume().statusCode, await exit]).toEqual([200, 0]);
  expect(readdirSync(api.data).filter((name) => name.endsWith('.lock'))).toEqual([]);
  expect(JSON.parse(cli(['replay', journalOf(api.data, 'm'), '--json']).stdout).rounds).toBe(1);
});

it('stops only a market whose files are damaged, and leaves them as they are', async () => {
  const first = await serve();
  for (const name of ['hurt', 'torn', 'nameless', 'cut']) {
    await first.put(name, shop);
    await first.post(name, [sale(1, 5), clock(2), sale(2, 5)]);
    await first.actions(name, 1);
  }
  await first.stop();
  const [hurt, torn, nameless, cut] = ['hurt', 'torn', 'nameless', 'cut'].map((name) =>
    journalOf(first.data, name),
  );
  const sound = readFileSync(hurt, 'utf8');
  const damaged = sound.replace('"type":"sales"', '"type":"sa');
  const state = nameless.replace('.jsonl', '.market.json');
  writeFileSync(hurt, damaged);
  appendFileSync(torn, '{"type":"action","rou');
  writeFileSync(state, '{"na');
  const whole = readFileSync(cut, 'utf8');
  writeFileSync(cut, whole.replace(/.*\n$/, ''));

  const api = await serve({ data: first.data });
  expect(Object.values(await api.states())).toEqual(['stopped', 'stopped', 'open', 'open']);
  expect((await api.get('/metrics')).text).toContain('watch_and_learn_markets{state="stopped"} 2');
  expect((await api.get('/health')).status).toBe(200);
  for (const answer of [
    api.get('/markets/hurt'),
    api.get('/markets/hurt/actions'),
    api.put('hurt', shop),
    api.post('hurt', []),
  ])
    expect(await answer).toMatchObject({
      status: 503,
      json: { message: expect.stringMatching(`${hurt}: line \\d+: `) },
    });
  expect((await api.put('cut', shop)).json.message).toMatch(/it ends at record \d+, and had \d+/);
  expect(readFileSync(hurt, 'utf8')).toBe(damaged);
  expect(await api.actions('torn')).toHaveLength(2);

  writeFileSync(hurt, sound);
  writeFileSync(cut, whole);
  for (const [name, journal] of Object.entries({ hurt, nameless, cut })) {
    await vi.waitFor(async () => expect((await api.post(name, [clock(3)])).status).toBe(200), 60_000);
    expect(unitsIn(journal)).toBe(10);
  }
});

it('stops only a market that cannot write, and loses nothing that it answered for', async () => {
  const full = await command({ limit: '-f 64' });
  for (const name of ['big', 'small']) await full.put(name, shop);
  const batch = (k: number) => tabulate(100, (j) => sale(1, 1, { id: `${k} ${j}` }));
  let taken = 0;
  let answer;
  while ((answer = await full.post('big', batch(taken))).status === 200) taken++;
  expect(taken).toBeGreaterThan(0);
  expect(answer).toMatchObject({ status: 503, json: { message: expect.stringContaining('too large') } });
  expect((await full.post('small', [sale(1, 1), clock(2)])).status).toBe(200);
  await full.actions('small', 1);
  expect(await full.states()).toEqual({ big: 'stopped', small: 'open' });
  const goods = tabulate(2000, (k) => ({ ...tea, name: `tea ${k}` }));
  expect((await full.put('huge', { ...shop, goods })).status).toBe(507);
  await full.kill();

  const api = await command({ data: full.data });
  expect(Object.keys(await api.states())).toEqual(['big', 'small']);
  await api.post('big', [...batch(taken), clock(2)]);
  expect(unitsIn(journalOf(api.data, 'big'))).toBe(100 * (taken + 1));
});

it('refuses a market that there is no file descriptor for', async () => {
  const api = await command({ limit: '-n 512' });
  const answers = [];
  for (let k = 0; k <= 64; k++) answers.push(await api.put(`m${k}`, shop));
  expect(answers.map(({ status }) => status)).toEqual([...tabulate(64, () => 201), 507]);
  expect(answers[64].json.message).toContain('at most 64 markets');
  await api.send('DELETE', '/markets/m0');
  expect((await api.put('m64', shop)).status).toBe(201);
});
