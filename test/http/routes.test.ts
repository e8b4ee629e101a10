import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { from, lastValueFrom, toArray } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { learn } from 'watch-and-learn';
import { lineOf } from '../../dist/streams/store/format/lines.js';
import { tabulate } from '../../src/math/vector.js';
import { ActionIndex } from '../../streams/http/folder/action-index.js';
import { jsonLines } from '../support/cli.js';
import {
  clock,
  day,
  eventsFrom,
  journalOf,
  linesOf,
  pricing,
  sale,
  servers,
  shop,
  slowDecisions,
  tea,
} from '../support/server.js';

const { file, serve } = servers();
const alone = async (problem, inputs) =>
  JSON.parse(
    JSON.stringify(await lastValueFrom(from(inputs).pipe(learn(problem, { warnings: true }), toArray()))),
  );
const trading = (days: number, first = 1) =>
  tabulate(days, (k) => [sale(first + k, 40 + ((7 * k) % 11)), clock(first + k + 1)]).flat();
const typesOf = (messages) => messages.map(({ type, round }) => `${type} ${round ?? ''}`.trim());

describe('a market', () => {
  const task = { name: 'picking', value: 5, start: 1, min: 0.1, max: 5 };
  const links = [0, 1].map(() => ({ from: 1, to: 2, max: 10 }));
  const rounds = (answer) => tabulate(6, (k) => ({ round: k + 1, ...answer(k) }));

  it.each([
    ['shop', shop, trading(12)],
    ['pricing', pricing, rounds((k) => ({ quantities: [40 + k] }))],
    ['contract', { kind: 'contract', tasks: [task] }, rounds((k) => ({ output: [3 + k / 10] }))],
    [
      'tolling',
      { kind: 'tolling', links, trips: [{ from: 1, to: 2, demand: 10 }] },
      rounds((k) => ({ flows: [4 + k / 10, 6 - k / 10], times: [5, 5], totalTime: 50 })),
    ],
  ])(
    'of kind %s says what its learner does, through restarts, up to its result',
    async (_, problem, inputs) => {
      const expected = await alone(problem, inputs);
      const first = await serve();
      expect((await first.put('m', problem)).status).toBe(201);
      expect((await first.post('m', inputs.slice(0, 4))).json).toMatchObject({ accepted: 4, refusals: [] });
      await first.stop();

      const second = await serve({ data: first.data });
      expect((await second.put('m', problem)).status).toBe(200);
      await second.post('m', inputs.slice(4));
      expect((await second.close('m')).json).toEqual(expected.at(-1));
      expect(readFileSync(journalOf(first.data, 'm'), 'utf8').match(/"type":"problem"/g)).toHaveLength(1);
      await second.stop();

      const third = await serve({ data: first.data });
      expect(await third.actions('m')).toEqual(expected);
      expect(await third.actions('m', 3)).toEqual(expected.slice(3));
      expect((await third.close('m')).json).toEqual(expected.at(-1));
      expect((await third.post('m', inputs)).status).toBe(409);
      expect((await third.put('m', problem)).status).toBe(200);
      expect((await third.put('m', { ...problem, seed: 2 })).status).toBe(409);
      expect(await third.states()).toEqual({ m: 'ended' });
    },
  );

  it('names each refused line, takes the others, and answers reports', async () => {
    const api = await serve();
    await api.put('m', shop);
    const body = `\ufeff${linesOf([sale(1, 2)])}\r\nnonsense\n${linesOf([sale(1, 2, { good: 'jam' }), { type: 'report' }, clock(2)])}{}{}`;
    const { status, json } = await api.send('POST', '/markets/m/events', body);
    expect([status, json.accepted, json.refused, json.round]).toEqual([200, 3, 3, 2]);
    expect(json.refusals.map(({ message }) => message)).toEqual([
      'line 3: not valid JSON: "nonsense"',
      expect.stringMatching(/^line 4: good "jam" is unknown/),
      expect.stringMatching(/^line 7: .*--data-binary/),
    ]);
    expect(typesOf(json.reports)).toEqual(['report 1']);
    const utf16 = Buffer.from(`\ufeff${linesOf([sale(2, 1)])}`, 'utf16le');
    expect((await api.send('POST', '/markets/m/events', utf16)).json).toMatchObject({
      accepted: 1,
      refused: 0,
    });
    const junk = (await api.send('POST', '/markets/m/events', 'x\n'.repeat(1500))).json;
    expect([junk.refused, junk.refusals.length]).toEqual([1500, 1000]);
    const { text } = await api.get('/metrics');
    expect(text).toMatch(/^watch_and_learn_messages_total 4$/m);
    expect(text).toContain('watch_and_learn_markets{state="open"} 1');
  });

  it('is edited from its next action, and keeps the edit', async () => {
    const first = await serve();
    await first.put('m', shop);
    const edited = { ...shop, goods: [{ ...tea, start: 3.2, min: 3.2 }] };
    expect((await first.put('m', edited)).status).toBe(200);
    await first.stop();
    const api = await serve({ data: first.data });
    expect((await api.get('/markets/m/problem')).json).toEqual(edited);
    await api.post('m', trading(1));
    expect((await api.actions('m', 1))[0].changes[0].price).toBeGreaterThanOrEqual(3.2);
  });

  it('answers each mistake with its status and cause', async () => {
    const api = await serve();
    await api.put('m', shop);
    for (const [answer, status, cause] of [
      [api.send('PUT', '/markets/n', '{"kind":\n]'), 400, 'line 2, column 1'],
      [api.send('PUT', '/markets/n'), 400, 'empty'],
      [api.put('n', { ...shop, goods: [{ ...tea, min: 10 }] }), 400, 'min 10 is above max 9'],
      [api.put('n', { ...pricing, goods: [{ ...tea, unitCost: 10 }] }), 400, 'tea'],
      [api.put('m', pricing), 409, 'the kind has changed'],
      [api.put('m', { ...shop, period: 'week' }), 409, '"period" has changed'],
      [api.put('é'.repeat(101), shop), 400, '200 bytes'],
      [api.post('n', []), 404, 'no market "n"'],
      [api.get('/markets/n'), 404, 'no market "n"'],
      [api.get('/markets/%E9'), 400, 'percent-encoded'],
      [api.get('/markets/m/actions?after=-1'), 400, 'after'],
      [
        api.get('/markets/m/actions', { Accept: 'text/event-stream', 'Last-Event-ID': 'x' }),
        400,
        'Last-Event-ID',
      ],
      [api.get('/markets/m/events'), 405, 'POST'],
      [api.get('/nothing'), 404, '/nothing'],
      [api.send('POST', '/markets/m/events', 'x', { 'Content-Encoding': 'gzip' }), 415, 'unpacked'],
    ])
      expect(await answer, cause).toMatchObject({
        status,
        json: { message: expect.stringContaining(cause) },
      });
    expect(readdirSync(api.data).filter((name) => !/^(m-|server)/.test(name))).toEqual([]);
  });

  it('may have any name, which is never a path', async () => {
    const names = [
      'Tea',
      'tea',
      '../up',
      '/etc/x',
      'a\\b',
      'CON',
      '...',
      '100%',
      '%41',
      'A',
      'é',
      'e\u0301',
      '茶'.repeat(66),
      '__proto__',
      'server',
      ' ?#',
    ];
    const first = await serve();
    for (const name of ['a\nb', 'a\0', '\x1b[2J', 'a\x85'])
      for (const answer of [await first.put(name, shop), await first.upload(name, '')])
        expect([answer.status, answer.json.message]).toEqual([400, expect.stringContaining('control')]);
    for (const name of names) expect((await first.put(name, { ...shop, name })).status, name).toBe(201);
    await first.stop();
    const api = await serve({ data: first.data });
    const { markets } = (await api.get('/markets')).json;
    expect(markets.map(({ name, title }) => [name, title])).toEqual(
      names.toSorted().map((name) => [name, name]),
    );
    for (const name of names) expect(await api.actions(name), name).toHaveLength(1);
    expect(readdirSync(api.data).filter((name) => !/^[a-z0-9][a-z0-9.-]{0,99}$/.test(name))).toEqual([]);
  });

  it('is removed with its files kept, and its name freed', async () => {
    const api = await serve();
    await api.put('m', shop);
    await api.post('m', trading(2));
    await api.actions('m', 2);
    const { movedTo } = (await api.send('DELETE', '/markets/m')).json;
    expect(existsSync(journalOf(join(api.data, movedTo), 'm'))).toBe(true);
    expect(await api.states()).toEqual({});
    expect((await api.put('m', pricing)).json.round).toBe(1);
  });

  it('ends its rounds by the wall clock', async () => {
    const api = await serve();
    const begun = new Date(Date.now() - 2.5 * 3_600_000).toISOString();
    await api.put('m', { ...shop, from: begun, period: 'hour', clock: 'wall' });
    expect(typesOf(await api.actions('m', 1))).toEqual(['action 3']);
  });
});

describe('the stream of actions', () => {
  it('goes on from any id with no gap and no repeat, warnings included', async () => {
    const api = await serve();
    const problem = { ...shop, budget: 0.01 };
    const inputs = tabulate(45, (k) => [sale(k + 1, 400 - 8 * k), clock(k + 2)]).flat();
    const expected = await alone(problem, inputs);
    expect(expected.map(({ type }) => type)).toContain('warning');
    await api.put('m', problem);
    const url = `${api.url}/markets/m/actions?after=0`;
    const live = await eventsFrom(url);
    await api.post('m', inputs);
    await api.close('m');
    const events = [];
    for await (const event of live) events.push(event);
    expect(events.map(({ data }) => JSON.parse(data))).toEqual(expected);
    for (const [k, { id }] of events.entries()) {
      const { status, text } = await api.get('/markets/m/actions?after=0', {
        Accept: 'text/event-stream',
        'Last-Event-ID': id,
      });
      expect(text.match(/(?<=^data: ).*/gm) ?? [], id).toEqual(events.slice(k + 1).map(({ data }) => data));
      expect(status).toBe(k === events.length - 1 ? 204 : 200);
    }
  });

  it('carries reports, and /changes names the market', async () => {
    const api = await serve();
    await api.put('m n', shop);
    await api.actions('m n');
    const [live, changes] = [
      await eventsFrom(`${api.url}/markets/m%20n/actions?after=1`),
      await eventsFrom(`${api.url}/changes`),
    ];
    await api.post('m n', [sale(1, 1)]);
    expect((await changes.next()).value.data).toBe('m n');
    await api.post('m n', [{ type: 'report' }]);
    expect(JSON.parse((await live.next()).value.data).type).toBe('report');
    await api.stop();
    expect((await live.next()).done).toBe(true);
  });

  it('searches a journal once, wherever its lines fall among the chunks', async () => {
    const filler = (length: number) => `{"type":"sales","x":"${'é'.repeat(length / 2)}"}`;
    const actionOf = (round: number) =>
      `{"type":"action","round":${round},"x":"${'y'.repeat(round * 50_000)}"}`;
    const records = [
      filler(2 ** 20 - 60),
      ...tabulate(9, (k) => [actionOf(2 * k + 1), filler(300_000)]).flat(),
    ];
    const text = records.map((json, k) => `${lineOf(json, k + 1, false)}\n`).join('');
    const index = new ActionIndex({ path: file('long.jsonl', text), folds: 0 }, { lastRound: 17 });
    const found = [];
    while (found.at(-1)?.round !== 17) found.push(...(await index.read(found.at(-1)?.round ?? 0, 17)));
    expect(found.map(({ text }) => text)).toEqual(tabulate(9, (k) => actionOf(2 * k + 1)));
    // A second search would find no line before the last action.
    const end = text.lastIndexOf('{"type":"action"');
    file('long.jsonl', ' '.repeat(Buffer.byteLength(text.slice(0, end)) - 1) + 'x' + text.slice(end));
    expect((await index.read(15, 17)).map(({ round }) => round)).toEqual([17]);
  });
});

describe('a slow market', () => {
  it("never passes yesterday's prices off as today's", async () => {
    const api = await serve();
    await api.put('m', { ...shop, seed: 'slow' });
    await api.actions('m');
    const slow = slowDecisions();
    // The new cost forces a rise.
    await api.post('m', [{ type: 'good', time: day(1), name: 'tea', unitCost: 3.2 }, clock(2)]);
    const waiting = ['/prices.csv', '?wait=60'].map((rest) => api.get(`/markets/m${rest}`));
    const impatient = [];
    for (const rest of ['/prices.csv?wait=0.2', '?wait=0.2', '?wait=0', '', '/prices.csv?wait=x'])
      impatient.push(await api.get(`/markets/m${rest}`));
    slow.release();
    expect(impatient.map(({ status }) => status)).toEqual([503, 503, 200, 200, 400]);
    expect([impatient[0].headers['retry-after'], impatient[2].json.state]).toEqual(['5', 'deciding']);
    const [list, view] = await Promise.all(waiting);
    const [{ price }] = (await api.actions('m', 1)).at(-1).changes;
    expect(list.text).toContain(`tea,,${price.toFixed(2)},3.00`);
    expect(view.json).toMatchObject({ state: 'open', prices: [{ price }] });
  });

  it('holds up no other, nor /health, nor its own sales', async () => {
    const api = await serve();
    const problem = { ...shop, seed: 'slow' };
    await api.put('slow', problem);
    await api.actions('slow');
    const slow = slowDecisions();
    const [first, second] = [
      [sale(1, 9), clock(2), sale(2, 5)],
      [sale(2, 6), sale(1, 1), { ...sale(2, 0), type: 'price', quantity: undefined, price: 4 }],
    ];
    expect((await api.post('slow', first)).json).toMatchObject({ accepted: 3, round: 2 });
    expect((await api.post('slow', second)).json.accepted).toBe(3);

    await api.put('quick', shop);
    await api.post('quick', trading(5));
    expect(typesOf(await api.actions('quick', 5)).at(-1)).toBe('action 6');
    expect((await api.get('/health')).status).toBe(200);
    expect(await api.states()).toEqual({ quick: 'open', slow: 'deciding' });
    expect([slow.tries, await api.actions('slow', 1, 0)]).toEqual([1, []]);

    slow.release();
    await api.post('slow', trading(8, 2));
    await api.close('slow');
    expect(await api.actions('slow')).toEqual(await alone(problem, [...first, ...second, ...trading(8, 2)]));
  });

  it.each([
    ['shop', shop, [sale(1, 9), clock(2)], ['setAside 1', 'action 2']],
    ['pricing', pricing, [], ['setAside 1', 'action 1']],
  ])(
    'of kind %s is set aside past its budget, through a restart, until it is sent again',
    async (_, kind, inputs, said) => {
      const problem = { ...kind, seed: 'slow' };
      const slow = slowDecisions();
      const first = await serve({ seconds: 3 });
      await first.put('m', problem);
      expect(typesOf(await first.actions('m', 0, kind === shop ? 200 : 0))).toEqual(said.slice(0, 1));
      expect((await first.post('m', inputs)).json).toMatchObject({
        refused: 0,
        setAside: { reason: 'time' },
      });
      await first.stop();

      const second = await serve({ data: first.data });
      expect(typesOf(jsonLines((await second.get('/markets/m/actions')).text))).toEqual(said.slice(0, 1));
      expect([await second.states(), slow.tries]).toEqual([{ m: 'setAside' }, 1]);
      expect((await second.close('m')).status).toBe(409);
      slow.release();
      await second.put('m', problem);
      expect(typesOf(await second.actions('m'))).toEqual(said);
      await second.stop();
      expect(await (await serve({ data: first.data })).states()).toEqual({ m: 'open' });
    },
  );
});
