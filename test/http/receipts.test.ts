import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { asyncScheduler } from 'rxjs';
import { expect, it, onTestFinished, vi } from 'vitest';
import { tabulate } from '../../src/math/vector.js';
import { cli, jsonLines } from '../support/cli.js';
import { clock, day, journalOf, sale, servers, shop, slowDecisions } from '../support/server.js';

const { serve, command } = servers();
const metric = async (api, name) =>
  Number(new RegExp(`^${name} (.*)`, 'm').exec((await api.get('/metrics')).text)[1]);
const unitsIn = (journal) => jsonLines(readFileSync(journal, 'utf8')).flatMap(({ units }) => units ?? []);

it('counts repeated ids, and warns only if they were used in another round', async () => {
  const api = await command();
  await api.put('m', shop);
  const till = (round, count) => tabulate(count, (id) => sale(round, 1, { id }));
  expect((await api.post('m', till(1, 46))).json).toMatchObject({ accepted: 46, repeated: 0, early: 0 });
  const resent = (await api.post('m', [...till(1, 46), clock(2)])).json;
  expect([resent.repeated, resent.warnings]).toEqual([46, undefined]);
  for (const repeated of [46, 47])
    expect((await api.post('m', till(2, 47))).json).toMatchObject({
      accepted: 47,
      repeated,
      warnings: [
        {
          reason: 'repeated',
          ids: tabulate(46, String),
          message: expect.stringMatching(`: 46\\..*${day(1)}`),
        },
      ],
    });
  expect(await metric(api, 'watch_and_learn_repeated_total')).toBe(46 + 46 + 47);
  expect(api.logs.filter((line) => line.includes('"reason":"repeated"'))).toHaveLength(1);
});

it('counts the events that still wait, and warns of sales far ahead', async () => {
  const api = await serve();
  await api.put('m', shop);
  const month = (await api.post('m', [...tabulate(30, (k) => sale(k + 1, 1)), clock(3)])).json;
  expect([month.early, month.warnings]).toEqual([27, undefined]);
  const planned = { type: 'context', time: day(300), name: 'weather', value: 'rain' };
  expect((await api.post('m', [planned, sale(368, 1), sale(369, 1)])).json).toMatchObject({
    early: 3,
    warnings: [{ reason: 'early', message: expect.stringMatching(`: 2\\..*${day(368)}`) }],
  });
  expect(await metric(api, 'watch_and_learn_early_total')).toBe(30);

  const inDays = (days) => new Date(Date.now() + days * 86_400_000).toISOString();
  await api.put('wall', { ...shop, clock: 'wall', from: inDays(0).slice(0, 10) });
  const ahead = async (days) => (await api.post('wall', [sale(1, 1, { time: inDays(days) })])).json;
  expect([(await ahead(1)).warnings, (await ahead(3)).warnings]).toMatchObject([
    undefined,
    [{ reason: 'early' }],
  ]);
});

it('waits ten minutes for a backlog after 20 days down', async () => {
  vi.useFakeTimers({ toFake: ['Date'], now: new Date(`${day(1)}T09:00Z`), shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
  const first = await serve();
  await first.put('m', { ...shop, clock: 'wall' });
  await first.actions('m');
  await first.stop();

  vi.setSystemTime(new Date(`${day(21)}T09:00Z`));
  const alarms = vi.spyOn(asyncScheduler, 'schedule');
  onTestFinished(() => alarms.mockRestore());
  const api = await serve({ data: first.data });
  await sleep(5000);
  const backlog = tabulate(20, (k) => sale(k + 1, 1));
  expect((await api.post('m', backlog)).json).toMatchObject({ accepted: 20, refused: 0, round: 1 });
  vi.setSystemTime(new Date(`${day(21)}T09:11Z`));
  // Sending the problem again would wait anew, and the next alarm is a minute away.
  alarms.mock.lastCall[0]();
  expect(await api.actions('m', 1)).toMatchObject([{ round: 21 }]);
  expect(unitsIn(journalOf(api.data, 'm'))).toHaveLength(20);
});

it('reports a stall as lag, and not the time between samples', async () => {
  const api = await serve();
  const lag = (statistic) => metric(api, `nodejs_eventloop_lag_${statistic}_seconds`);
  await sleep(2500);
  expect(await lag('min')).toBeLessThan(0.04);
  await sleep(200);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500);
  await sleep(200);
  expect(await lag('max')).toBeGreaterThan(0.4);
});

it('stops a market whose journal is damaged or cut short, and takes it up after a repair beside the others', async () => {
  const first = await serve();
  for (const name of ['batch', 'tail', 'sound']) {
    await first.put(name, shop);
    await first.actions(name);
    for (const id of [1, 2, 3]) await first.post(name, [sale(1, 20, { id })]);
  }
  await first.stop();
  const [batch, tail] = ['batch', 'tail'].map((name) => journalOf(first.data, name));
  const bytes = Buffer.from(readFileSync(batch, 'utf8').replace('"id":["2"]', '"id":["7"]'));
  writeFileSync(batch, bytes);
  writeFileSync(tail, readFileSync(tail).subarray(0, -9));

  const api = await command({ data: first.data });
  for (const [name, path] of Object.entries({ batch, tail })) {
    const { status, json } = await api.post(name, []);
    expect([status, json.message]).toEqual([503, expect.stringMatching(`${path}: .*damaged.*repair`)]);
  }
  expect(readFileSync(batch)).toEqual(bytes);
  const { status, stdout } = cli(['repair', api.data]);
  expect([status, stdout.match(/Repaired|in use(?=,)/g)]).toEqual([0, ['Repaired', 'in use', 'Repaired']]);

  for (const [name, repeated] of Object.entries({ batch: 2, tail: 2, sound: 3 })) {
    await vi.waitFor(async () => expect((await api.post(name, [])).status).toBe(200), 60_000);
    const again = [...[1, 2, 3].map((id) => sale(1, 20, { id })), clock(2)];
    expect((await api.post(name, again)).json).toMatchObject({ repeated, round: 2 });
    expect(unitsIn(journalOf(api.data, name))).toEqual([60]);
  }
});

it("gives each market's lag behind a slow decision, and none once that is made", async () => {
  const [api, slow] = [await serve(), slowDecisions()];
  onTestFinished(() => (slow.release(), void vi.restoreAllMocks()));
  const lag = async (unit, label) => {
    const name = `watch_and_learn_market_lag_${unit}{market="${label}"} `;
    const lines = (await api.get('/metrics/markets')).text.split('\n');
    return Number(lines.find((line) => line.startsWith(name)).slice(name.length));
  };
  await api.put('a "quick" one', shop);
  await api.actions('a "quick" one');
  await api.put('slow', { ...shop, seed: 'slow' });
  const posted = api.post('slow', [{ type: 'report' }, sale(1, 1)]);
  await vi.waitFor(async () => expect(await lag('messages', 'slow')).toBe(2), 60_000);
  await sleep(300);
  expect(await lag('seconds', 'slow')).toBeGreaterThan(0.25);
  expect(await lag('seconds', 'a \\"quick\\" one')).toBe(0);
  slow.release();
  await posted;
  await api.actions('slow');
  expect([await lag('messages', 'slow'), await lag('seconds', 'slow')]).toEqual([0, 0]);
});
