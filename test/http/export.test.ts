import { readFileSync, readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { tabulate } from '../../src/math/vector.js';
import { cli, jsonLines } from '../support/cli.js';
import { clock, day, journalOf, pricing, sale, servers, shop, tea } from '../support/server.js';

const { file, serve } = servers();
const csvOf = (rows: unknown[][], heading = 'date,item,qty,price') =>
  [heading, ...rows.map((row) => row.join(','))].join('\n');
const days = (first: number, last: number) => tabulate(last - first + 1, (k) => first + k);
const teaOn = (rounds: number[]) => csvOf(rounds.map((round) => [day(round), 'tea', 10 + round, 3]));
const daysAgo = (count: number) => new Date(Date.now() - count * 86_400_000).toISOString().slice(0, 10);
const inWords = (ago: number) =>
  new Date(daysAgo(ago)).toLocaleDateString('en-GB', { dateStyle: 'medium', timeZone: 'UTC' });
const notesOf = ({ json }) => json.notes.join('\n');

/** By round, from the journal. */
function unitsIn(data: string) {
  const totals = {};
  for (const { type, round, units } of jsonLines(readFileSync(journalOf(data, 'm'), 'utf8')))
    for (const count of type === 'sales' ? units : []) totals[round] = (totals[round] ?? 0) + count;
  return totals;
}

async function open(problem: object = shop) {
  const api = await serve();
  await api.put('m', problem);
  return api;
}

describe('an export for a new name', () => {
  const history = csvOf(
    days(1, 40).flatMap((round) =>
      ['tea', 'jam'].map((good, k) => {
        const step = (Math.floor(round / 4) + k) % 3;
        return [day(round), good, 60 - 3 * step + (round % 5), 3 + step / 5, 1];
      }),
    ),
    'date,item,qty,price,cost',
  );

  it('starts the shop that `run --history` would, and counts the file once', async () => {
    const first = await serve();
    const query = 'timeZone=Europe/Dublin&maxStep=0.2&endings=0.49,0.99&clock=events';
    const dry = await first.upload('m', history, `${query}&dryRun=1`);
    expect([dry.status, await first.states(), readdirSync(first.data)]).toEqual([200, {}, ['server.lock']]);
    const { status, json } = await first.upload('m', gzipSync(history), query);
    expect([status, json.round, json.notes]).toEqual([201, 41, dry.json.notes]);
    expect(json.problem).toMatchObject({
      timeZone: 'Europe/Dublin',
      goods: [{ maxStep: 0.2, endings: [0.49, 0.99] }, {}],
    });
    await first.stop();

    const api = await serve({ data: first.data });
    const run = cli(['run', file('shop.json', json.problem), '--history', file('history.csv', history)]);
    expect(await api.actions('m')).toEqual(jsonLines(run.stdout).slice(0, -1));
    expect((await api.upload('m', history, query)).json.units).toBe(0);
    expect((await api.post('m', [sale(40, 1), sale(41, 1)])).json).toMatchObject({
      accepted: 1,
      refusals: [{ line: 1 }],
    });
    for (const problem of [json.problem, (await api.get('/markets/m/problem')).json])
      expect((await api.put('m', problem)).status).toBe(200);
  });

  const recent = (last: number) => days(last, 30).map((ago) => [daysAgo(ago), 'tea', 50 + (ago % 5), 3]);
  const withMorning = csvOf([...recent(1), [daysAgo(0), 'tea', 2, 3], [daysAgo(0), 'bun', 1, 2]]);

  it.each(['wall', 'events'])(
    "leaves today open, and this morning's rows out, by the %s clock",
    async (by) => {
      const api = await serve();
      const answer = await api.upload('m', withMorning, `clock=${by}`);
      expect(answer.json).toMatchObject({ round: 31, problem: { from: daysAgo(0) } });
      expect(notesOf(answer)).toMatch(new RegExp(`from ${inWords(0)} on are left out.*\n.*have "bun"`));
      expect(notesOf(answer)).toContain(
        `Learned from 30 days. The run begins with round 31, on ${inWords(0)};`,
      );
      expect(notesOf(answer)).not.toContain('short of today');
      expect((await api.post('m', [{ ...sale(1, 40), time: daysAgo(0) }])).json.accepted).toBe(1);
    },
  );

  it('leaves them out of `replay --write-shop` and `run --history` too', () => {
    const [log, written] = [file('morning.csv', withMorning), file('morning.json')];
    vi.stubEnv('TZ', 'UTC');
    onTestFinished(vi.unstubAllEnvs);
    expect(cli(['replay', log, '--write-shop', written]).stderr).toContain('is not over');
    expect(JSON.parse(readFileSync(written, 'utf8')).from).toBe(daysAgo(0));
    const { stdout, stderr } = cli(['run', written, '--history', log]);
    expect(stderr).toMatch(/is not over[^]*Learned from 30 days/);
    expect(jsonLines(stdout)[0].from).toBe(`${daysAgo(0)}T00:00:00Z`);
  });

  it('tells of the days between the file and today, which a later export fills', async () => {
    const api = await serve();
    expect(notesOf(await api.upload('m', csvOf(recent(4))))).toContain(
      `3 days short of today, with no sales for ${inWords(3)} to ${inWords(1)}.`,
    );
    expect((await api.upload('m', csvOf(recent(1)))).json.units).toBe(51 + 52 + 53);
  });

  it('says what is wrong, and leaves nothing behind', async () => {
    const api = await serve();
    for (const [body, query, cause] of [
      ['', '', 'empty'],
      ['a,b\n1,2\n', '', 'give ?price=a or ?revenue=a'],
      [history, 'where=item', '?where="item": write'],
      ['date,item,qty,price\n1/2/26,tea,1,3', '', 'give ?dates=dmy or ?dates=mdy'],
      [history, 'timeZone=Mars', 'IANA'],
      [history, 'dryrun=1', 'dryrun'],
      [history, 'maxStep=5', 'maxStep'],
      [history, 'endings=99', 'endings'],
      [history, 'where=item=tea&where=item=jam', 'row'],
    ])
      expect(await api.upload('m', body, query)).toMatchObject({
        status: 400,
        json: { message: expect.stringContaining(cause) },
      });
    const form = { 'Content-Type': 'multipart/form-data; boundary=x' };
    expect((await api.send('POST', '/markets/m/export', history, form)).status).toBe(415);
    expect(readdirSync(api.data)).toEqual(['server.lock']);
    await api.put('p', pricing);
    expect((await api.upload('p', history)).status).toBe(409);
  });
});

describe('an export for an open shop', () => {
  it('counts each sale once, whatever came before or comes after', async () => {
    const first = await open();
    await first.post('m', [sale(1, 11), clock(2), sale(2, 5)]);
    const dry = await first.upload('m', teaOn([1, 2, 3]), 'dryRun=1');
    expect(dry.json).toMatchObject({ units: 7 + 13, round: 2 });
    const twice = await Promise.all([0, 1].map(() => first.upload('m', teaOn([1, 2, 3]))));
    expect(twice.map(({ json }) => json.units).sort()).toEqual([0, 20]);
    expect(twice.map(notesOf)).toContain(notesOf(dry));
    expect((await first.upload('m', teaOn([3, 4]), 'advance=0')).json).toMatchObject({ units: 14, round: 4 });
    await first.stop();

    const api = await serve({ data: first.data });
    expect((await api.upload('m', teaOn([2, 4, 7]))).json).toMatchObject({ units: 17, round: 8 });
    const { refusals } = (await api.post('m', [sale(4, 14, { id: 1 }), sale(6, 2), clock(9)])).json;
    expect(refusals).toMatchObject([{ line: 1, message: expect.stringContaining('an export has given') }]);
    expect(unitsIn(api.data)).toEqual({ 1: 11, 2: 12, 3: 13, 4: 14, 6: 2, 7: 17 });
  });

  it('keeps stores apart, knows the goods that events added, and takes a new good and a late day', async () => {
    const api = await open({ ...shop, stores: ['north', 'south'] });
    await api.post('m', [
      { type: 'good', time: day(1), ...tea, name: 'jam' },
      clock(20),
      sale(20, 4, { store: 'north' }),
    ]);
    const rows = [2, 19, 20].flatMap((round) =>
      ['north', 'south'].flatMap((store) =>
        ['Tea', 'jam', 'bun'].map((good) => [day(round), good, 4, 3, store]),
      ),
    );
    const answer = await api.upload('m', csvOf(rows, 'date,item,qty,price,store'));
    expect(notesOf(answer)).toMatch(/New products.*"bun"/);
    expect(unitsIn(api.data)).toEqual({ 2: 24, 19: 24, 20: 24 });
  });

  it('names as lost only the old days that the shop lacks', async () => {
    const api = await open();
    await api.post('m', [...[1, 2, 5].map((round) => sale(round, 10 + round)), clock(99)]);
    const notes = notesOf(await api.upload('m', teaOn(days(0, 7))));
    expect(notes).toContain('already had sales of 1 Mar 2026 to 2 Mar 2026, 5 Mar 2026,');
    expect(notes).toMatch(/too old.*: 28 Feb 2026, 3 Mar 2026 to 4 Mar 2026, 6 Mar 2026\./);
  });

  it('promises no prices while it is set aside', async () => {
    const api = await open();
    expect(notesOf(await api.upload('m', teaOn([1])))).toContain(
      'on to 2 Mar 2026, and works out its prices',
    );
    const { market } = await api.folder.get('m').running();
    await market.idle();
    market.machine.setAside = { type: 'setAside', round: 2, reason: 'time', message: 'too slow' };
    for (const [round, query] of [
      [2, ''],
      [3, 'advance=0'],
    ]) {
      const answer = await api.upload('m', teaOn([round]), query);
      expect(answer.json).toMatchObject({ units: 10 + round, setAside: { reason: 'time' } });
      expect(notesOf(answer)).toContain('sets no prices');
      expect(notesOf(answer)).not.toMatch(/works out|new prices|learner takes/);
    }
  });

  it("says that it knows none of a file's goods, and takes its costs unless told not to", async () => {
    const api = await open();
    const upload = (good, cost, query = '') =>
      api.upload('m', csvOf([[day(1), good, 9, 3, cost]], 'date,item,qty,price,cost'), query);
    expect((await upload('bun', 1)).json.message).toBe(
      `the shop has none of the log's goods, which are: "bun". Its own are: "tea". If they are all new, give ?newGoods=1`,
    );
    expect((await upload('tea', 1)).json.preview.costs).toEqual([]);
    expect((await upload('Tea', 1.4, 'costs=0')).json.preview.costs).toEqual([]);
    expect((await upload('Tea', 1.4)).json.preview.costs).toEqual([{ name: 'tea', was: 1, cost: 1.4 }]);
    expect((await api.get('/markets/m?good=tea')).json.detail.terms.unitCost).toBe(1.4);
  });

  it('leaves the shelf alone unless asked, and a pinned or newer price always', async () => {
    const api = await open({
      ...shop,
      goods: ['tea', 'jam', 'bun'].map((name) => ({ ...tea, name, hold: 99 })),
    });
    const price = (round, good, more) => ({ type: 'price', time: day(round), good, ...more });
    await api.post('m', [
      price(1, 'tea', { price: 2.9 }),
      price(1, 'jam', { pinned: true }),
      price(2, 'bun', { price: 4 }),
      clock(3),
    ]);
    const rows = csvOf(['tea', 'jam', 'bun'].map((good) => [day(1), good, 9, 3.5]));
    const shelf = async () => (await api.get('/markets/m')).json.prices.map(({ price }) => price);
    expect(notesOf(await api.upload('m', rows))).toContain(`list's: 1. One is "tea", at 3.5 and not 2.9`);
    await api.post('m', [clock(4)]);
    expect(await shelf()).toEqual([2.9, 3, 4]);
    await api.upload('m', rows, 'shelf=1');
    await api.post('m', [clock(5)]);
    expect(await shelf()).toEqual([3.5, 3, 4]);
  });

  it('moves no wall clock, takes no future, and does not shut out a till that is sending', async () => {
    const api = await open({ ...shop, from: daysAgo(5), clock: 'wall', grace: 0 });
    await api.actions('m', 1);
    const now = { ...sale(1, 1), time: daysAgo(0) };
    await api.post('m', [now]);
    const answer = await api.upload('m', csvOf([7, 1, 0, -1].map((ago) => [daysAgo(ago), 'tea', 10, 3])));
    expect(answer.json).toMatchObject({ units: 10, round: 6 });
    expect(notesOf(answer)).toMatch(
      new RegExp(`too old.*${inWords(7)}.*\n.*to come: ${inWords(-1)}.*\n.*still sending.*${inWords(0)}`),
    );
    expect((await api.post('m', [now])).json.refused).toBe(0);
  });

  it("adds a weekly shop's days only from the week's start", async () => {
    const api = await open({ ...shop, period: 'week' });
    expect((await api.upload('m', teaOn([1, 2]))).json).toMatchObject({ units: 23, round: 1 });
    expect((await api.upload('m', teaOn([3]))).json.message).toContain('must begin by 2026-03-01');
    expect((await api.upload('m', teaOn(days(1, 7)))).json).toMatchObject({ units: 98 - 23, round: 2 });
    expect(unitsIn(api.data)).toEqual({ 1: 98 });
  });

  it('keeps a promotion that runs from one export into the next', async () => {
    const api = await open();
    for (const flags of [
      { 1: 'none', 2: 'flyer' },
      { 3: 'flyer', 4: 'none', 5: 'none' },
    ]) {
      const rows = Object.entries(flags).map(([round, promo]) => [day(Number(round)), 'tea', 9, 3, promo]);
      await api.upload('m', csvOf(rows, 'date,item,qty,price,promo'), 'control=promo');
    }
    const { rounds } = (await api.folder.get('m').running()).market.machine.tally.ledger.books();
    const promoIn = ({ context }) => context.get('promo')?.shop ?? context.get('promo')?.goods.get(0);
    expect(rounds.map(promoIn)).toEqual(['', 'flyer', 'flyer', '', '']);
  });
});

it("counts a sale once that came as an event, though its export's time is in UTC", async () => {
  const api = await open({ ...shop, timeZone: 'America/Los_Angeles' });
  const time = `${day(3)}T03:00:00Z`;
  await api.post('m', [{ ...sale(2, 5), time }]);
  expect((await api.upload('m', csvOf([[time, 'tea', 5, 3]]))).json).toMatchObject({
    units: 0,
    totals: { units: 5, from: day(2) },
  });
});

it("asks its question with the rows, and remembers the answer with the shop, for its till's next export", async () => {
  const first = await open();
  const on = (round) => csvOf([[day(round), 'tea', 7, 3]], 'date,item,zorks,price');
  const { status, json } = await first.upload('m', on(1));
  expect([status, json.question.rows]).toEqual([400, [{ number: 2, cells: ['7', day(1), 'tea', '3'] }]]);
  expect(json.question.choices).toContainEqual({ label: '“zorks”', answer: { quantity: 'zorks' } });
  for (const query of ['', '&remember=1&dryRun=1']) await first.upload('m', on(1), `quantity=zorks${query}`);
  expect((await first.upload('m', on(2))).status).toBe(400);
  await first.upload('m', on(2), 'quantity=zorks&remember=1');
  await first.stop();

  const api = await serve({ data: first.data });
  expect((await api.upload('m', on(3))).json.units).toBe(7);
  expect((await api.upload('m', teaOn([4]))).json.units).toBe(14);
  expect([
    (await api.upload('n', on(1))).status,
    (await api.upload('n', on(1), 'remember=1')).status,
  ]).toEqual([400, 201]);
  expect((await api.upload('m', on(5), 'forget=1')).status).toBe(400);
  await api.upload('m', teaOn([5]), 'forget=1&remember=1');
  expect((await api.upload('m', on(6))).status).toBe(400);
});
