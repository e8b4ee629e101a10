import { strToU8, zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { parseNumber } from '../../streams/logs/numbers.js';
import { periodsOf } from '../../streams/logs/periods.js';
import { readSalesLog } from '../../streams/logs/sales-log.js';
import { scratch } from '../support/cli.js';
import { syntheticRows, toCsv } from '../support/logs.js';

const file = scratch();
const read = (content, options = {}) => readSalesLog(file('log', content), options);
const salesIn = async (content, options?) =>
  (await read(content, options)).markets.map((market) => market.sales());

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

function workbook(rows) {
  const cell = (value, column, row) => {
    const place = `r="${String.fromCharCode(65 + column)}${row + 1}"`;
    if (/^\d{4}-/.test(value)) return `<c ${place} s="1"><v>${Date.parse(value) / 864e5 + 25569}</v></c>`;
    return typeof value === 'number'
      ? `<c ${place}><v>${value}</v></c>`
      : `<c ${place} t="inlineStr"><is><t>${value}</t></is></c>`;
  };
  const body = [Object.keys(rows[0]), ...rows.map(Object.values)].map(
    (cells, row) =>
      `<row r="${row + 1}">${cells.map((value, column) => cell(value, column, row)).join('')}</row>`,
  );
  const kind = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const parts = {
    'xl/workbook.xml': `<workbook xmlns:r="${kind}"><sheets><sheet name="Sales" sheetId="1" r:id="a"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships><Relationship Id="a" Type="${kind}/worksheet" Target="worksheets/sheet1.xml"/><Relationship Id="b" Type="${kind}/styles" Target="styles.xml"/></Relationships>`,
    'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
    'xl/worksheets/sheet1.xml': `<worksheet><sheetData>${body.join('')}</sheetData></worksheet>`,
  };
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)]))),
  );
}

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
  'month names': (rows) => dates(rows, (y, m, d) => `"${['Jan', 'February'][m - 1]} ${+d}, ${y}"`),
  'JSON Lines': (rows) => rows.map((row) => JSON.stringify(row)).join('\n'),
  xlsx: workbook,
};

describe.each(Object.entries({ long, wide }))('a %s log', (_, rows) => {
  it.each(Object.keys(FORMS))('reads the same when saved as: %s', async (form) => {
    const [{ names, periods }] = await salesIn(FORMS[form](rows));
    expect(names).toEqual(['café', 'tea']);
    const found = periods.flatMap(({ label, prices, quantities }) =>
      names.map((product, i) => ({ date: label, product, price: prices[i], quantity: quantities[i] })),
    );
    expect(found).toEqual(long);
    expect(periods.map(({ position }) => position)).toEqual([0, 1, 2, 3, 4, 5]);
  });
});

it('adds up rows at their average price, and counts what it leaves out', async () => {
  const rows = [
    'WEEK,Item,Unit Price (£),QTY',
    '1,Tea,2,30',
    '1,tea ,4,10',
    '1,tea,2,-5',
    '1,bun,1,9',
    '2,tea,,3',
    '2,bun,1,7',
    '3,bun,1,8',
    '6,bun,1,2',
    '6,tea,3,0',
    'Total,all,1,99',
  ];
  const log = await read(rows.join('\n'));
  const { names, periods, merged } = log.markets[0].sales();
  expect([names, merged]).toEqual([['bun', 'Tea'], 1]);
  expect(periods[0]).toMatchObject({ prices: [1, 2.5], quantities: [9, 40] });
  expect(periods[1]).toMatchObject({ prices: [1, 2.5], missing: [false, true] });
  expect(periods.map(({ position }) => position)).toEqual([0, 1, 2, 5]);
  expect(log.omissions.map(({ cause, firstRow }) => `${firstRow}: ${cause}`)).toEqual([
    '4: a return (a quantity below 0)',
    '6: no price',
    '11: a period that is neither a date nor a whole number',
  ]);
});

it('says when it guesses a code page, and takes another', async () => {
  const bytes = iconv.encode('t,good,price,qty\n1,чай,2,3', 'windows-1251');
  expect((await read(bytes)).guessedCodePage).toBe(true);
  expect((await salesIn(bytes, { encoding: 'windows-1251' }))[0].names).toEqual(['чай']);
});

it('pairs listed columns by their names, not their order', async () => {
  const flags = { price: 'Tea Price,Bun Price', quantity: 'Bun Qty,Tea Qty' };
  const [{ names, periods }] = await salesIn('Tea Price,Bun Price,Tea Qty,Bun Qty\n2,3,20,30', flags);
  expect([names, periods[0].prices, periods[0].quantities]).toEqual([
    ['Bun', 'Tea'],
    [3, 2],
    [30, 20],
  ]);
});

it('keeps the weeks of different years apart', async () => {
  const [{ periods }] = await salesIn('year,week,revenue,units\n2024,52,6,3\n2025,1,8,2\n2024,51,1,1');
  expect(periods.map(({ position, prices }) => [position, prices[0]])).toEqual([
    [0, 1],
    [1, 2],
    [2, 4],
  ]);
});

it.each([
  ['date,price,qty\n01/02/2024,1,1\n01/03/2024,1,1', 'could be day first or month first', { dates: 'dmy' }],
  [
    'date;price;qty\n2024-01-01;2;1.234',
    'row 2: "1.234" could have a decimal mark or a thousands separator',
    { decimal: ',' },
  ],
  ['t,dish,price,qty\n1,a,2,3\n1,b,2,3', 'give --good with one of "dish"', { good: 'dish' }],
  ['t,takings,qty\n1,6,3', '--revenue', { revenue: 'takings' }],
  ['when,p,q\n1,2,3', 'give --price NAME --quantity NAME', { price: 'P', quantity: 'q' }],
  ['store,shop,price,qty\na,b,1,1', '"store" or "shop" could be the market', { market: 'shop' }],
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
    '2024-03-05T23:59:00+01:00',
    '2024-02-30',
  ];
  expect(periodsOf(spellings).map((period) => period?.label)).toEqual([
    ...Array(8).fill('2024-03-05'),
    undefined,
  ]);
});
