import { describe, expect, it } from 'vitest';
import { tabulate } from '../../../src/math/vector.js';
import { bakerySales, dayOf, linesOf, reader } from '../../support/till-exports.js';

const read = reader();
const sales = bakerySales();
const positionsOf = ({ lines, periods }) => Array.from(lines.period, (k) => periods[k].position);

it.each([
  ['an unknown heading', (date) => ({ Rung_up: `${date} 09:15` })],
  ['one beside the weekday', (date) => ({ Day: new Date(date).toUTCString().slice(0, 3), Posted: date })],
  ['one beside the time of day', (date) => ({ Time: '09:15', Posted: date })],
  ['one beside its month', (date) => ({ Month: +date.slice(5, 7), Posted: date })],
  ['one beside the day of shipping', (date) => ({ 'Shipped on': dayOf(50 + +date.slice(8)), Posted: date })],
  ['three columns', (date) => ({ Year: 2023, Month: +date.slice(5, 7), Day: +date.slice(8) })],
])('finds the dates under %s', async (_, fields) => {
  const newestFirst = sales.toReversed();
  const log = await read(newestFirst.map(({ date, ...row }) => ({ ...fields(date), ...row })));
  expect([linesOf(log), log.unit, log.periods[0].date]).toEqual([newestFirst, 'day', dayOf(0)]);
});

it('asks which of two columns of dates is the period', async () => {
  const rows = sales.map(({ date, ...row }, k) => ({ Booked: date, Served: dayOf(k), ...row }));
  await expect(read(rows)).rejects.toThrow('"Booked" or "Served" could be the period');
  expect(linesOf(await read(rows, { period: 'booked' }))).toEqual(sales);
});

it.each(['Dt,price,qty\nII.V.23,1,1\nI.V.23,1,1', 'when,price,qty\n45001,1,1\n45000,1,1'])(
  'asks before it takes the order of the rows over what may be dates',
  async (text) => {
    await expect(read(text)).rejects.toThrow('could be the period');
    expect(positionsOf(await read(text, { period: 'none' }))).toEqual([0, 1]);
  },
);

it('keeps the days of a stall that opens at weekends', async () => {
  const log = await read([3, 4, 10, 11, 17].map((day) => ({ date: dayOf(day), price: 2, qty: 5 })));
  expect([log.unit, positionsOf(log)]).toEqual(['day', [0, 1, 7, 8, 14]]);
});

it('keeps the weeks of different years apart', async () => {
  expect(positionsOf(await read('year,week,revenue,units\n2024,52,6,3\n2025,1,8,2\n2024,51,1,1'))).toEqual([
    1, 2, 0,
  ]);
});

/** `truth` is the row's place in time. */
const weekly = (first, count) =>
  tabulate(count, (truth) =>
    ['fig', 'yam'].map((item) => ({ Wk: 1 + ((first - 1 + truth) % 52), item, price: 2, qty: truth })),
  ).flat();
const byItem = (a, b) => a.item.localeCompare(b.item);

it.each([
  ['week by week', weekly(40, 30)],
  ['newest first', weekly(30, 90).toReversed()],
  ['good by good', weekly(45, 70).sort(byItem)],
  ['good by good within one year', weekly(1, 52).sort(byItem)],
])('follows week numbers past New Year, listed %s', async (_, rows) => {
  expect(positionsOf(await read(rows))).toEqual(rows.map(({ qty }) => qty));
});

it('follows the names of months past New Year', async () => {
  expect(positionsOf(await read('month,price,qty\nOct,1,1\nNov,1,1\nDec,1,1\nJan,1,1\nMarch,1,1'))).toEqual([
    0, 1, 2, 3, 5,
  ]);
});

const byWeek = (a, b) => a.Wk - b.Wk;

it.each([
  [weekly(40, 30).sort(byWeek)],
  [weekly(1, 70).sort(byWeek)],
  [weekly(40, 30).filter(({ item, qty }) => item === 'fig' || qty > 20)],
])('asks for the year of weeks whose order does not show it', async (sorted) => {
  await expect(read(sorted)).rejects.toThrow('add a column named year');
  expect((await read(sorted, { period: 'wk' })).periods.at(-1).label).toBe('52');
});

describe('a time', () => {
  const datesOf = async (times, options) => {
    const { periods, lines } = await read(
      times.map((time) => ({ time, item: 'tea', qty: 1, price: 2 })),
      options,
    );
    return Array.from(lines.period, (k) => periods[k].date);
  };
  const LA = { timeZone: 'America/Los_Angeles' };

  it.each([
    ['2026-03-02T03:00:00Z', LA, '2026-03-01'],
    ['2026-03-02 03:00:00 UTC', LA, '2026-03-01'],
    ['2026-03-02T09:00:00+09:00', LA, '2026-03-01'],
    [Date.parse('2026-03-02T03:00:00Z') / 1000, LA, '2026-03-01'],
    // 23:30 in winter, and 00:30 in summer.
    ['2026-01-02T07:30:00Z', LA, '2026-01-01'],
    ['2026-07-02T07:30:00Z', LA, '2026-07-02'],
    ['2026-03-01 22:00:00 -0500', { timeZone: 'Europe/Berlin' }, '2026-03-02'],
    ['2026-03-01 22:00:00 -0500', {}, '2026-03-01'],
    ['2026-03-01 22:00:00 -0500', { shop: { from: '2026-01-01' } }, '2026-03-02'],
    ['2026-03-02 03:00', LA, '2026-03-02'],
    ['2026-03-02T00:00:00.000Z', LA, '2026-03-02'],
    ['3/20/2026 12:30 AM', { shop: { ...LA, from: '2026-01-01T06:00' } }, '2026-03-19'],
    ['3/20/2026 12:30 PM', { shop: { ...LA, from: '2026-01-01T06:00' } }, '2026-03-20'],
    ['2026-03-02T12:00:00Z', { shop: { ...LA, from: '2026-01-01T06:00' } }, '2026-03-01'],
  ])('of %s under %j is on %s', async (time, options, date) =>
    expect(await datesOf([time], options)).toEqual([date]),
  );

  it("in a column of its own counts where a shop's day begins later", async () => {
    const rows = ['01:00', '07:00'].map((Time) => ({
      Date: '2026-03-02',
      Time,
      item: 'tea',
      qty: 1,
      price: 2,
    }));
    const { periods } = await read(rows, { shop: { from: '2026-01-01T06:00' } });
    expect(periods.map(({ date }) => date)).toEqual(['2026-03-01', '2026-03-02']);
  });

  it('is in UTC where its heading says so, and a kept format has the zone', async () => {
    const rows = [{ 'Date (UTC)': '2026-03-02 03:00', item: 'tea', qty: 1, price: 2 }];
    const { format } = await read(rows, LA);
    expect((await read(rows, { format })).totals.from).toBe('2026-03-01');
  });

  it('in UTC asks for the zone only where it is not known', async () => {
    const rows = [{ time: '2026-03-02T03:00:00Z', item: 'tea', qty: 1, price: 2 }];
    expect((await read(rows)).notes.join()).toContain('--time-zone');
    expect((await read(rows, LA)).notes).toEqual([]);
    await expect(read(rows, { timeZone: 'Mars' })).rejects.toThrow('IANA');
  });
});
