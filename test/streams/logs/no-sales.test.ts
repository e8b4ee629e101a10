import { describe, expect, it } from 'vitest';
import { sum } from '../../../src/math/vector.js';
import { toCsv } from '../../support/logs.js';
import { bakerySales, causesOf, dayOf, linesOf, namesOf, reader } from '../../support/till-exports.js';

const read = reader();
const sales = bakerySales();
const days = [...new Set(sales.map(({ date }) => date))].map((day) =>
  sales.filter(({ date }) => date === day),
);
const totalOf = (rows, product) => ({
  ...rows[0],
  product,
  price: 4,
  quantity: sum(rows.map(({ quantity }) => quantity)),
});

it.each([
  ['State', 'Settled', 'CANCELED'],
  ['Order Status', 'wc-completed', 'wc-failed'],
  ['result', 'ok', 'Payment declined'],
  ['Financial Status', 'partially_refunded', 'refunded'],
  ['Type', 'Invoice', 'Quote'],
  ['Void?', 'false', 'true'],
  ['is_cancelled', 0, 1],
  ['Void Reason', '', 'wrong table'],
  ['Cancelled at', '', '2023-05-01 10:00:00 +0100'],
])('leaves out the rows that %s marks', async (heading, kept, gone) => {
  const rows = sales.flatMap((row, k) => [
    { ...row, [heading]: kept },
    ...(k % 2 ? [{ ...row, quantity: 7, [heading]: gone }] : []),
  ]);
  const log = await read(rows);
  expect(linesOf(log)).toEqual(sales);
  expect([log.omissions, log.columns.status]).toMatchObject([[{ count: 45, firstRow: 4 }], [heading]]);
});

it('does not take a count of returns for a flag', async () => {
  expect(linesOf(await read(sales.map((row, k) => ({ ...row, refunded: k % 3 }))))).toEqual(sales);
});

it('does not take a returning customer for a return', async () => {
  expect(linesOf(await read(sales.map((row, k) => ({ ...row, visit: k % 2 ? 'New' : 'Return' }))))).toEqual(
    sales,
  );
});

it('names the statuses that it counts as sales', async () => {
  const log = await read(sales.map((row, k) => ({ ...row, status: k % 9 ? 'paid' : 'X7' })));
  expect(log.notes).toEqual([expect.stringMatching(/"X7".*--where/)]);
});

it.each([
  ['a refund of a sale that stands', ['2,5,paid', '2,-1,refund'], [5, -1]],
  ['a refund with its money below 0', ['2,5,paid', '-2,1,refund'], [5, -1]],
  ['a void of a sale that stands', ['2,5,paid', '2,-5,void'], [5, -5]],
  ['a refund of a sale that is marked', ['2,5,paid', '2,3,refunded', '2,-3,refunded'], [5]],
  ['a credit note with its units above 0', ['2,5,posted', '2,3,credit note'], [5, -3]],
  ['a refund that failed', ['2,5,paid', '2,-5,failed'], [5]],
])('takes off %s no more than once', async (_, rows, quantities) => {
  const { lines } = await read(
    ['day,item,price,qty,status', ...rows.map((row) => `1,tea,${row}`)].join('\n'),
  );
  expect([[...lines.quantity], [...new Set(lines.price)]]).toEqual([quantities, [2]]);
});

it("keeps a flag on an order's first line to that line", async () => {
  const rows = sales.map((row, k) => ({ 'Order ID': Math.floor(k / 3), ...row, void: k === 3 ? 'Y' : '' }));
  expect(linesOf(await read(rows))).toEqual(sales.toSpliced(3, 1));
});

it.each([
  ['by its words', (rows) => [...rows, { ...rows[0], product: 'Grand Total:' }], 30],
  [
    'among subtotals',
    (rows) => [
      rows[0],
      rows[1],
      totalOf(rows.slice(0, 2), 'Snacks total'),
      rows[2],
      totalOf([rows[2]], 'Total lunch'),
    ],
    60,
  ],
])('knows a total %s', async (_, withTotals, count) => {
  const log = await read(days.flatMap(withTotals));
  expect([linesOf(log), causesOf(log)]).toEqual([sales, { 'a total of other rows': count }]);
});

it('leaves out charges, and keeps goods that only sound like them or like totals', async () => {
  const goods = [
    'Asparagus tips',
    'Baby carriage',
    'Colgate Total',
    'Green fee',
    'Shipping box',
    'Total Greek Yoghurt',
  ];
  const charges = [
    'Postage & Packing',
    'Tip',
    'Gift Card $25',
    'Service charge',
    'Rounding',
    'Standard Shipping',
  ];
  const rows = sales.flatMap((row, k) => [
    row,
    { ...row, product: [...goods, ...charges][k % 12], quantity: 1 + (k % 7) },
  ]);
  expect(namesOf(await read(rows)).filter((name) => /^[A-Z]/.test(name))).toEqual(goods);
  expect(namesOf(await read(rows, { where: ['product=tip,bagel'] }))).toEqual(['bagel', 'Tip']);
});

it('passes over headings that come again', async () => {
  const log = await read(days.map((rows) => toCsv(rows)).join(''));
  expect([linesOf(log), causesOf(log)]).toEqual([sales, { 'the headings again': 29 }]);
});

describe('--where', () => {
  const rows = sales.map((row, k) => ({ ...row, 'Sold via': ['Shop', 'Web', 'Staff', ''][k % 4] }));

  it.each([
    [['sold via=shop'], (_, k) => k % 4 === 0],
    [['Sold via != web, staff'], (_, k) => k % 4 === 0 || k % 4 === 3],
    [['sold via='], (_, k) => k % 4 === 3],
    [['price=2.40'], ({ price }) => price === 2.4],
    [['quantity<50', 'date>=10 March 2023'], ({ date, quantity }) => quantity < 50 && date >= dayOf(9)],
  ])('keeps the rows with %s', async (where, test) => {
    const log = await read(rows, { where });
    expect(linesOf(log)).toEqual(sales.filter(test));
    expect(sum(Object.values(causesOf(log)))).toBe(sales.length - log.lines.count);
  });

  it.each([
    ['channel=web', 'no column is named "channel"'],
    ['sold via=wbe', 'which holds "Shop", "Web"'],
    ['price>cheap', 'neither a number nor a date'],
    ['price', 'write a column, one of'],
    ['price>99', 'fails --where price>99'],
  ])('refuses %s', (condition, message) =>
    expect(read(rows, { where: [condition] })).rejects.toThrow(message),
  );
});

it('knows a credit note by its number', async () => {
  const { lines } = await read('day,invoice,item,price,qty\n1,INV-1,tea,2,5\n1,CN-1,tea,2,3');
  expect([...lines.quantity]).toEqual([5, -3]);
});
