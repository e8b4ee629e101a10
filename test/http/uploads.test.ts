import { describe, expect, it } from 'vitest';
import { sum, tabulate } from '../../src/math/vector.js';
import { clock, day, sale, servers, shop, tea } from '../support/server.js';
import { type Row, csvOf, soldAt, totalsOf } from '../support/sold.js';
import { workbook } from '../support/till-exports.js';

const { serve } = servers();
const cafe = { ...shop, goods: [tea, { ...tea, name: 'latte', start: 4 }] };
const days = (first: number, last: number) => tabulate(last - first + 1, (k) => first + k);
const trade = (first: number, last: number, ...store: [string?]): Row[] =>
  days(first, last).flatMap((round) => [
    [round, 'tea', 10 + round, 3, ...store],
    [round, 'latte', 60 + (round % 4), 4, ...store],
  ]);
const unitsOf = (rows: Row[]) => sum(rows.map(([, , units]) => units));
const moneyOf = (rows: Row[]) => sum(rows.map(([, , units, price]) => units * price));

async function open(problem: object = cafe, rows = trade(1, 5)) {
  const api = await serve();
  await api.put('m', problem);
  /** Previews a file, and then lands it as previewed. */
  async function add(file, query = '') {
    const [body, before] = [Array.isArray(file) ? csvOf(file) : file, await soldAt(api)];
    const dry = await api.upload('m', body, `${query}&dryRun=1`);
    expect([dry.status, await soldAt(api)], dry.text).toEqual([200, before]);
    const { json } = await api.upload('m', body, `${query}&expect=${dry.json.fingerprint}`);
    expect(json).toMatchObject({ preview: dry.json.preview, warnings: dry.json.warnings });
    const { batches } = (await api.get('/markets/m/batches?limit=1')).json;
    const { units, money } = json.preview;
    if (json.batch) expect(batches).toMatchObject([{ batch: json.batch, units, money }]);
    return json;
  }
  if (rows.length > 0) await add(rows);
  const view = async () => (await api.get('/markets/m?wait=20')).json;
  const goods = async () => (await view()).prices.map(({ good }) => good);
  const takeBack = (batch: number) => api.send('DELETE', `/markets/m/batches/${batch}`);
  return { ...api, add, view, goods, takeBack, sold: () => soldAt(api) };
}

describe('a mistake', () => {
  const foreign = days(4, 8).flatMap((round) =>
    ['tea', 'nails', 'glue', 'rope'].map((good): Row => [round, good, 300, 3]),
  );

  it("is warned of where the file is another shop's, and can be taken back", async () => {
    const api = await open();
    const { warnings, batch } = await api.add(foreign);
    expect(warnings[0]).toMatch(/Only 1 of the file's 4 products.*another shop/);
    expect((await api.takeBack(batch)).json).toMatchObject({ round: 6, was: 9, kept: [] });
    expect([await api.sold(), await api.goods()]).toEqual([totalsOf(trade(1, 5)), ['tea', 'latte']]);
    await api.add(trade(6, 8));
    expect(await api.sold()).toEqual(totalsOf(trade(1, 8)));
  });

  it('can be put away with its shop, and taken back once that is brought back', async () => {
    const api = await open();
    const { batch } = await api.add(foreign);
    expect([(await api.send('DELETE', '/markets/m')).status, await api.states()]).toEqual([200, {}]);
    const [{ id }] = (await api.get('/removed')).json.markets;
    const bringBack = async () => (await api.send('POST', `/removed/${encodeURIComponent(id)}`)).status;
    expect([(await api.put('m', shop)).status, await bringBack()]).toEqual([201, 409]);
    await api.send('DELETE', '/markets/m');
    expect([await bringBack(), (await api.takeBack(batch)).status]).toEqual([200, 200]);
    expect(await api.sold()).toEqual(totalsOf(trade(1, 5)));
  });

  it("of a year on the clock shuts today's sales out only until it is taken back", async () => {
    const api = await open();
    const { batch } = (await api.post('m', [clock(371)])).json;
    expect((await api.post('m', [sale(6, 7)])).json.refused).toBe(1);
    expect((await api.takeBack(batch)).json).toMatchObject({ round: 6, was: 371 });
    expect((await api.post('m', [sale(6, 7), clock(7)])).json).toMatchObject({ accepted: 2, round: 7 });
    expect(await api.sold()).toEqual(totalsOf([...trade(1, 5), [6, 'tea', 7, 3]]));
    expect((await api.actions('m', 6, 20)).at(-1)).toMatchObject({ type: 'action', round: 7 });
  });

  it("of months in a file's dates is warned of", async () => {
    const api = await open();
    expect((await api.add(trade(200, 201))).warnings.join()).toMatch(/date jumps.* 194 days/);
  });

  it('of 510 lattes is warned of, and the file with 65 is asked about and then corrects it', async () => {
    const api = await open();
    const withLattes = (units: number): Row[] => [trade(6, 6)[0], [6, 'latte', units, 4]];
    expect((await api.add(withLattes(510))).warnings.join()).toMatch(/"latte" sold 510/);
    const { question } = await api.add(withLattes(65));
    expect(question.choices.map(({ answer }) => answer)).toContainEqual({ overlap: 'replace' });
    const { preview } = await api.add(withLattes(65), 'overlap=replace');
    expect(preview).toMatchObject({ units: 65 - 510, money: 4 * (65 - 510), goods: 1 });
    expect(await api.sold()).toEqual(totalsOf([...trade(1, 5), ...withLattes(65)]));
  });
});

describe("an export's catalogue", () => {
  it('keeps one good where a SKU has a new name, whichever file comes last', async () => {
    const api = await open({ ...shop, goods: [{ ...tea, sku: 'T1' }] }, []);
    const fileOf = (name: string, rounds: number[]) =>
      ['date,sku,item,qty,price', ...rounds.map((round) => `${day(round)},T1,${name},${round},3`)].join('\n');
    await api.add(fileOf('tea', [1, 2]));
    const { preview } = await api.add(fileOf('Green tea', [5, 6]));
    expect(preview).toMatchObject({ renamed: [{ was: 'tea', name: 'Green tea' }], newGoods: [], units: 11 });
    await api.add(fileOf('tea', [3, 4]));
    expect(await api.goods()).toEqual(['Green tea']);
    expect(await api.sold()).toEqual(totalsOf(days(1, 6).map((round) => [round, 'Green tea', round, 3])));
  });

  it('adds a new product, whose first day counts, and so do those of an earlier file', async () => {
    const api = await open();
    const buns = (first, last) => days(first, last).map((round): Row => [round, 'bun', round, 2]);
    const { preview } = await api.add([...trade(8, 9), ...buns(8, 9)]);
    expect(preview.newGoods).toEqual([{ name: 'bun', price: 2 }]);
    await api.add([...trade(6, 7), ...buns(6, 7)]);
    expect(await api.sold()).toEqual(totalsOf([...trade(1, 9), ...buns(6, 9)]));
  });

  it.each([[['north']], [['north', 'south']]])('adds a new store to %j', async (stores) => {
    const first = stores.flatMap((store) => trade(1, 5, store));
    const api = await open({ ...cafe, stores }, first);
    const rows = [...trade(6, 7, 'north'), ...trade(4, 7, 'east')];
    expect((await api.add(rows)).preview).toMatchObject({ newStores: ['east'], units: unitsOf(rows) });
    expect(await api.sold()).toEqual(totalsOf([...first, ...rows]));
  });

  it("is read from the shop's own sheet of a workbook, by any later sender", async () => {
    const api = await serve();
    const sheet = (rows: Row[]) => rows.map(([k, item, qty, price]) => ({ date: day(k), item, qty, price }));
    const bookOf = (rows: Row[]) =>
      workbook({ Other: sheet(rows.map(([k, good]) => [k, good, 999, 3])), Ours: sheet(rows) });
    await api.upload('m', bookOf(trade(1, 9)), 'sheet=Ours&clock=events&remember=1');
    await api.stop();
    const later = await serve({ data: api.data });
    await later.upload('m', bookOf(trade(8, 12)), 'remember=1');
    await later.upload('m', bookOf(trade(13, 14)));
    expect(await soldAt(later)).toEqual(totalsOf(trade(1, 14)));
  });
});

describe('the sales of several files', () => {
  it.each(['', 'clock=events'])('all count after a start three weeks ago, with ?%s', async (query) => {
    const api = await serve();
    const dateOf = (round) => new Date(Date.now() - (52 - round) * 86_400_000).toISOString().slice(0, 10);
    await api.upload('m', csvOf(trade(1, 30), dateOf), query);
    await api.actions('m');
    const { json } = await api.upload('m', csvOf(trade(31, 51), dateOf));
    expect([json.units, json.round]).toEqual([unitsOf(trade(31, 51)), 52]);
    expect(await soldAt(api)).toEqual(totalsOf(trade(1, 51)));
  });

  /** A tea every eight minutes of the sixth day. */
  const lines = (count: number, hour: number, minute = 0) =>
    tabulate(
      count,
      (k) => `${new Date(Date.UTC(2026, 2, 6, hour, minute + 8 * k)).toISOString().slice(0, 16)},tea,1,3`,
    );
  const tillFile = (...parts: string[][]) => ['time,item,qty,price', ...parts.flat()].join('\n');
  const [morning, afternoon] = [lines(30, 9), lines(27, 13)];

  it.each([
    ['in order', [morning, afternoon]],
    ['the afternoon first', [afternoon, morning]],
    ['and then the whole day', [morning, afternoon, [...morning, ...afternoon], afternoon]],
  ])('all count where till lines carry on from 13:00, %s', async (_, files) => {
    const api = await open();
    for (const each of files) expect((await api.add(tillFile(each))).question).toBeUndefined();
    expect(await api.sold()).toEqual(totalsOf([...trade(1, 5), [6, 'tea', 30 + 27, 3]]));
  });

  it('all count where they carry on from the file that started the shop', async () => {
    const api = await serve();
    const earlier = days(1, 5).map((round) => `${day(round)}T10:00,tea,50,3`);
    await api.upload('m', tillFile(earlier, morning), 'clock=events');
    const answers = [];
    for (const each of [afternoon, afternoon, [...morning, ...afternoon]])
      answers.push((await api.upload('m', tillFile(each))).json.units);
    expect([answers, (await soldAt(api))['6 tea']]).toEqual([[27, 0, 0], 30 + 27]);
  });

  it('all count where the time of day has a column of its own, under any heading', async () => {
    const api = await open();
    for (const each of [morning, afternoon])
      await api.add(
        ['Datum,Uhrzeit,item,qty,price', ...each.map((line) => line.replace('T', ','))].join('\n'),
      );
    expect((await api.sold())['6 tea']).toBe(30 + 27);
  });

  it('keep their dates where a time is missing, or a column holds durations', async () => {
    const api = await open({ ...cafe, from: `${day(1)}T09:00` }, []);
    await api.add(`date,Dauer,item,qty,price\n${day(2)},0:03,tea,4,3\n${day(3)},0:05,tea,5,3`);
    await api.add(`date,time,item,qty,price\n${day(4)},-,tea,6,3\n${day(5)},12:00,tea,7,3`);
    expect(await api.sold()).toEqual({ '2 tea': 4, '3 tea': 5, '4 tea': 6, '5 tea': 7 });
  });

  it('keep a date that is in three columns, beside a time', async () => {
    const api = await open(cafe, []);
    await api.add('year,month,day,time,item,qty,price\n2026,3,2,10:15,tea,4,3\n2026,3,3,11:00,tea,5,3');
    expect(await api.sold()).toEqual({ '2 tea': 4, '3 tea': 5 });
  });

  it('stay where a correction is said to be only of its own products', async () => {
    const api = await open();
    const corrected: Row = [5, 'latte', 7, 4];
    expect((await api.add([corrected])).question.choices.map(({ answer }) => answer.overlap)).toContain(
      'amend',
    );
    await api.add([corrected], 'overlap=amend');
    expect(await api.sold()).toEqual(totalsOf([...trade(1, 4), trade(5, 5)[0], corrected]));
  });

  it('are said to have a gap', async () => {
    const api = await open();
    expect((await api.add(trade(8, 9))).notes.join()).toContain('has sales for 6 Mar 2026 to 7 Mar 2026');
  });

  it("are asked about where an afternoon's file follows the morning's events", async () => {
    const api = await open();
    await api.post('m', [sale(6, 30)]);
    expect((await api.add(tillFile(afternoon))).question).toBeDefined();
    await api.add(tillFile(afternoon), 'overlap=add');
    expect((await api.sold())['6 tea']).toBe(30 + 27);
  });

  it("are corrected where the whole day's file has a return of the morning's sales", async () => {
    const api = await open();
    await api.add(tillFile(morning));
    await api.add(tillFile(morning, [`${day(6)}T14:00,tea,-2,3`], lines(1, 15)), 'overlap=replace');
    expect((await api.sold())['6 tea']).toBe(30 - 2 + 1);
  });

  it('are not taken for repeats with no question, where a second till sold at other minutes', async () => {
    const api = await open();
    await api.add(tillFile(lines(20, 9, 3)));
    const { question, units } = await api.add(tillFile(morning));
    expect(question ? 30 : units).toBe(30);
  });

  it("all count where they are said to be a second till's, though one day's totals are the same", async () => {
    const api = await open();
    const second: Row[] = [...trade(4, 4), [5, 'tea', 9, 3]];
    await api.add(second, 'overlap=add');
    expect(await api.sold()).toEqual(totalsOf([...trade(1, 5), ...second]));
  });

  it('count once, as previewed, though out of order, overlapping and with gaps', async () => {
    const api = await open(cafe, []);
    const had = new Set<number>();
    for (const first of [31, 11, 1, 8, 36, 16, 11]) {
      const fresh = days(first, first + 7).filter((round) => !had.has(round));
      const rows = fresh.flatMap((round) => trade(round, round));
      expect((await api.add(trade(first, first + 7))).preview).toMatchObject({
        ...{ units: unitsOf(rows), money: moneyOf(rows), dates: fresh.map(day) },
        known: unitsOf(trade(first, first + 7)) - unitsOf(rows),
      });
      for (const round of fresh) had.add(round);
    }
    expect(await api.sold()).toEqual(totalsOf([...trade(1, 23), ...trade(31, 43)]));
  });

  it('do not land where the shop has changed since the preview', async () => {
    const api = await open();
    const { fingerprint } = (await api.upload('m', csvOf(trade(6, 7)), 'dryRun=1')).json;
    await api.post('m', [sale(6, 2)]);
    expect((await api.upload('m', csvOf(trade(6, 7)), `expect=${fingerprint}`)).status).toBe(409);
    await api.post('m', [clock(8)]);
    expect(await api.sold()).toEqual(totalsOf([...trade(1, 5), [6, 'tea', 2, 3]]));
  });
});
