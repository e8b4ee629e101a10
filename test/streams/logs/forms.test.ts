import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { parseNumber } from '../../../streams/logs/table/numbers.js';
import { dateOfDay, possibleDays } from '../../../streams/logs/table/dates.js';
import { syntheticRows, toCsv } from '../../support/logs.js';
import { causesOf, linesOf, namesOf, reader, workbook } from '../../support/till-exports.js';

const read = reader();

const long = syntheticRows({ elasticities: [-2, -3], periods: 6, names: ['café', 'tea'] }).map(
  ({ date, product, price, quantity }) => ({ date, product, price, quantity }),
);
const wide = [0, 2, 4, 6, 8, 10]
  .map((k) => ({
    date: long[k].date,
    price_café: long[k].price,
    price_tea: long[k + 1].price,
    'tea qty': long[k + 1].quantity,
    'café qty': long[k].quantity,
  }))
  .map(({ 'tea qty': tea, ...rest }) => ({ ...rest, 'tea qty': tea }));

const mapCells = (rows, change) =>
  rows.map((row) => Object.fromEntries(Object.entries(row).map(([key, value]) => [key, change(value, key)])));
const numbers = (rows, write) =>
  mapCells(rows, (value, key) => (typeof value === 'number' ? write(value, key) : value));
const dates = (rows, write) =>
  toCsv(mapCells(rows, (value, key) => (key === 'date' ? write(...value.split('-')) : value)));

const FORMS = {
  clean: toCsv,
  'byte-order mark and CRLF': (rows) => `\ufeff${toCsv(rows).replaceAll('\n', '\r\n')}`,
  'UTF-16 with tabs': (rows) => iconv.encode(toCsv(rows, '\t'), 'utf-16le', { addBOM: true }),
  'big-endian UTF-16 with no mark': (rows) => iconv.encode(toCsv(rows), 'utf-16be'),
  'Windows-1252 with euros and semicolons': (rows) =>
    iconv.encode(
      toCsv(
        numbers(rows, (value, key) => value.toLocaleString('de') + (/price/.test(key) ? ' €' : '')),
        ';',
      ),
      'windows-1252',
    ),
  'dollars and thousands': (rows) =>
    toCsv(numbers(rows, (value, key) => `"${/price/.test(key) ? '$' : ''}${value.toLocaleString('en')}"`)),
  'French spaces': (rows) =>
    `sep=;\n${toCsv(
      numbers(rows, (value) => value.toLocaleString('fr')),
      ';',
    )}`,
  'a title and empty rows': (rows) => `Sales, by week\n\n${toCsv(rows).replaceAll('\n', '\n,,,\n')}`,
  'unsorted rows': (rows) => toCsv(rows.toReversed()),
  'month first': (rows) => dates(rows, (y, m, d) => `${+m}/${+d}/${y}`),
  'day first, with a time': (rows) => dates(rows, (y, m, d) => `${d}/${m}/${y.slice(2)} 09:30`),
  'dates with no separators': (rows) => dates(rows, (y, m, d) => `${y}${m}${d}`),
  capitals: (rows) => toCsv(rows).replace(/^date|price|qty/gm, (word) => word.toUpperCase()),
  'month names': (rows) => dates(rows, (y, m, d) => `"${['Jan', 'February'][m - 1]} ${+d}, ${y}"`),
  'JSON Lines': (rows) => rows.map((row) => JSON.stringify(row)).join('\n'),
  'old Mac line ends': (rows) => toCsv(rows).replaceAll('\n', '\r'),
  'seconds since 1970': (rows) => dates(rows, (y, m, d) => Date.UTC(y, m - 1, d, 15) / 1000),
  gzip: (rows) => gzipSync(toCsv(rows)),
  xlsx: (rows) => workbook({ Sales: rows }),
  'a later sheet': (rows) =>
    workbook({ Notes: [{ about: 'x' }], Summary: [{ item: 'all', revenue: 9, units: 3 }], Sales: rows }),
};

describe.each(Object.entries({ long, wide }))('a %s log', (_, rows) => {
  it.each(Object.keys(FORMS))('reads the same when saved as: %s', async (form) => {
    const log = await read(FORMS[form](rows));
    expect(namesOf(log)).toEqual(['café', 'tea']);
    const inOrder = linesOf(log).sort((a, b) => (a.date + a.product).localeCompare(b.date + b.product));
    expect(inOrder).toEqual(long);
    expect([log.unit, ...log.periods.map(({ position }) => position)]).toEqual(['week', 0, 1, 2, 3, 4, 5]);
  });
});

it('reads a line end that falls between two chunks of the file', async () => {
  const { lines } = await read(`${'t,price,qty'.padEnd(2 ** 18 - 1)}\r\n1,2,3\r\n2,2,3\r`);
  expect([...lines.row]).toEqual([2, 3]);
});

it('keeps returns, marks what is unknown, and counts what it leaves out', async () => {
  const rows = [
    'WEEK,Item,Unit Price (£),QTY',
    '1,Tea,2,30',
    '1,tea ,4,10',
    '1,tea.,2,-5',
    '1,bun,1,9',
    '2,tea,,3',
    '2,bun,1,7',
    '6,tea,3,0',
    'Total,all,1,99',
  ];
  const log = await read(rows.join('\n'));
  expect(namesOf(log)).toEqual(['bun', 'Tea']);
  expect([...log.lines.quantity]).toEqual([30, 10, -5, 9, NaN, 7, 0]);
  expect(log.periods.map(({ label }) => label)).toEqual(['1', '2', '6']);
  expect(log.omissions.map(({ cause, firstRow }) => `${firstRow}: ${cause}`)).toEqual([
    '6: no price',
    '9: a period that is neither a date nor a whole number',
  ]);
  expect(log.columns).toEqual({
    period: ['WEEK'],
    good: ['Item'],
    price: ['Unit Price (£)'],
    quantity: ['QTY'],
  });
});

it('takes a row of no units and no revenue for a sale of 0', async () => {
  const log = await read('t,revenue,units\n1,6,3\n2,0,0');
  expect([[...log.lines.quantity], [...log.lines.price], causesOf(log)]).toEqual([[3, 0], [2, NaN], {}]);
});

it('says when it guesses a code page, and takes another', async () => {
  const bytes = iconv.encode('t,good,price,qty\n1,чай,2,3', 'windows-1251');
  expect((await read(bytes)).notes.join()).toContain('Windows-1252');
  expect(namesOf(await read(bytes, { encoding: 'windows-1251' }))).toEqual(['чай']);
});

it('pairs listed columns by their names, not their order', async () => {
  const flags = { price: 'Tea Price,Bun Price', quantity: 'Bun Qty,Tea Qty' };
  expect(linesOf(await read('Tea Price,Bun Price,Tea Qty,Bun Qty\n2,3,20,30', flags))).toMatchObject([
    { product: 'Bun', price: 3, quantity: 30 },
    { product: 'Tea', price: 2, quantity: 20 },
  ]);
});

it('reads the sheet that it is told to, and lists them if there is no such one', async () => {
  const book = workbook({ North: long.slice(0, 4), South: long });
  expect((await read(book)).notes.join()).toContain('"North", and not "South"');
  for (const sheet of ['south', '2']) expect((await read(book, { sheet })).rows).toBe(long.length);
  await expect(read(book, { sheet: 'East' })).rejects.toThrow('The sheets are: "North", "South"');
});

it('refuses a gzip file that is cut short, or unpacks past the limit', async () => {
  await expect(read(gzipSync(toCsv(long)).subarray(0, 60))).rejects.toThrow('damaged or cut short');
  const member = gzipSync(Buffer.alloc(1 << 22));
  await expect(read(Buffer.concat(Array(130).fill(member)))).rejects.toThrow('over the limit of 500 MB');
});

it('takes as many goods as a shop does', async () => {
  const catalogue = (size) =>
    toCsv(Array.from({ length: size }, (_, k) => ({ day: k % 300, item: `g${k}`, price: 1, qty: 1 })));
  expect((await read(catalogue(20_000))).goods).toHaveLength(20_000);
  await expect(read(catalogue(20_001))).rejects.toThrow('the limit is 20000');
});

it('reads one market of many', async () => {
  const text = 't,store,item,price,qty\n1,b,tea,2,3\n2,A,bun,1,4\n3,a ,bun,1,5';
  expect(await read(text, { only: 'a' })).toMatchObject({
    markets: ['A'],
    goods: [{ name: 'bun' }],
    periods: [{ position: 0 }, { position: 1 }],
  });
  await expect(read(text, { only: 'c' })).rejects.toThrow('The markets are: "A", "b"');
});

it.each([
  ['date,price,qty\n01/02/2024,1,1\n01/03/2024,1,1', 'could be day first or month first', { dates: 'dmy' }],
  [
    'date;price;qty\n2024-01-01;2;1.234',
    'row 2: "1.234" could have a decimal mark or a thousands separator',
    { decimal: ',' },
  ],
  ['t,dish,price,qty\n1,a,2,3\n1,b,2,3', '--good dish', { good: 'dish' }],
  ['t,haul,qty\n1,6,3', '--revenue', { revenue: 'haul' }],
  ['when,p,q\n1,2,3', '--price p', { price: 'P', quantity: 'q' }],
  [
    'store,shop,price,qty\na,b,1,1\na,c,1,1',
    '"store" or "shop" could be the market',
    { market: 'store', period: 'none' },
  ],
  ['t,price,qty\n1,-0.1,5\n2,-0.2,5', 'give --logged price', { logged: ['price'] }],
])('asks about unclear log %#, and reads it once told', async (content, message, answer) => {
  await expect(read(content)).rejects.toThrow(message);
  expect((await read(content, answer)).markets).toHaveLength(1);
});

it.each([
  ['(1,234.50)', '.', -1234.5],
  ['-$3', '.', -3],
  ['1.234,5 EUR', ',', 1234.5],
  ["1'234.5", '.', 1234.5],
  ['12,34,567', '.', 1234567],
  ['5-', '.', -5],
  ['1,5', '.', NaN],
  ['0x10', '.', NaN],
  ['', '.', NaN],
  ['1 2', '.', NaN],
])('reads %s with mark %s as %d', (text, mark, value) => expect(parseNumber(text, mark)).toBe(value));

it('knows one day by many spellings, and no day that does not exist', () => {
  const spellings = [
    '2024-03-05',
    '20240305',
    '2024/3/5',
    '05.03.2024',
    '5 Mar 2024',
    'Tue, 5th March 2024',
    '05-Mar-24',
    '5. März 2024, 09:15',
    '5 mars 2024',
    '2024-03-05 Tuesday',
    '2024-03-05T23:59:00+01:00',
    '2024-02-30',
  ];
  expect(spellings.map((text) => possibleDays(text).map(dateOfDay)[0])).toEqual([
    ...Array(11).fill('2024-03-05'),
    undefined,
  ]);
});

it('says when a stray byte has made a name of its own', async () => {
  const rows = Array.from({ length: 30 }, (_, k) => `${k + 1},café,2,${3 + (k % 4)}\n`).join('');
  const bytes = Buffer.concat([
    Buffer.from(`t,good,price,qty\n${rows}31,ca`),
    Buffer.of(0xff),
    Buffer.from('fé,2,3'),
  ]);
  expect((await read(bytes)).notes.join()).toContain('a damaged character');
});
