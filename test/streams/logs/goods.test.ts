import { expect, it } from 'vitest';
import { bakerySales, dayOf, linesOf, namesOf, reader } from '../../support/till-exports.js';

const read = reader();
const sales = bakerySales();
const bagels = sales.filter(({ product }) => product === 'bagel');
const labelsOf = ({ goods }) => goods.map(({ name, sku }) => `${name}|${sku}`);
/** Each row as a mini, and again as a jumbo at twice the price. */
const inTwoSizes = (rows, fields) =>
  rows.flatMap((row) => [
    { ...row, ...fields('mini', row) },
    { ...row, price: 2 * row.price, ...fields('jumbo', row) },
  ]);

it.each(['SKU', 'Barcode', 'article_no', 'Item Code', 'PLU'])(
  'keeps two codes with one name apart, under %s',
  async (heading) => {
    const log = await read(inTwoSizes(bagels, (size) => ({ [heading]: size === 'mini' ? 'B1' : 'B2' })));
    expect(labelsOf(log)).toEqual(['bagel|B1', 'bagel|B2']);
    expect(log.columns).toMatchObject({ good: ['product'], sku: [heading] });
  },
);

it('follows a code through a new name, whatever its case, and through blanks', async () => {
  const rows = bagels.map((row, k) => ({
    ...row,
    product: k < 20 ? 'bagel' : 'Plain bagel',
    sku: ['007b', '007B', ''][k % 3],
  }));
  for (const inOrder of [rows, rows.toReversed()])
    expect(labelsOf(await read(inOrder))).toEqual([expect.stringMatching(/^Plain bagel\|0*7b$/i)]);
});

it('does not join two goods whose codes differ in leading zeros', async () => {
  const log = await read(
    sales.map((row) => ({ ...row, sku: { bagel: '01', flapjack: '001', quiche: '' }[row.product] })),
  );
  expect(labelsOf(log)).toEqual(['bagel|01', 'flapjack|001', 'quiche|null']);
});

it.each([
  [
    'a variant, with no codes',
    (size) => ({ Variation: size, SKU: '' }),
    ['bagel jumbo|null', 'bagel mini|null'],
  ],
  ['a variant, under one code', (size) => ({ Size: size, SKU: 'B' }), ['bagel jumbo|B', 'bagel mini|B']],
  [
    'their names, under one code',
    (size) => ({ product: `${size} bagel`, SKU: 'B' }),
    ['jumbo bagel|B', 'mini bagel|B'],
  ],
  [
    'a column in other words',
    (size, { quantity }) => ({ Clerk: `c${quantity % 3}`, Format: size }),
    ['bagel jumbo|null', 'bagel mini|null'],
  ],
])('tells sizes apart by %s', async (_, fields, labels) => {
  expect(labelsOf(await read(inTwoSizes(bagels, fields)))).toEqual(labels);
});

it('finds the good under an unknown heading, and says so', async () => {
  const log = await read(
    sales.map(({ product, ...rest }) => ({
      ref: product.length + product.charCodeAt(0),
      bake: product,
      ...rest,
    })),
  );
  expect(linesOf(log)).toEqual(sales);
  expect(log.notes.join()).toContain('differ by "bake"');
});

it('does not use a column that parts rows of one price', async () => {
  const log = await read(sales.flatMap((row) => ['front', 'back'].map((counter) => ({ ...row, counter }))));
  expect([log.goods.length, log.notes]).toEqual([3, []]);
});

it('takes no order number, line number or clerk for a good', async () => {
  const receipts = bakerySales(4);
  const log = await read(
    receipts.map((row, k) => ({ 'Item #': 1 + (k % 5), 'Item ID': 900 + k, Clerk: `c${k % 7}`, ...row })),
  );
  expect([linesOf(log), log.columns.sku]).toEqual([receipts, undefined]);
  const numbered = await read(
    receipts.map(({ product, ...rest }, k) => ({ Name: `#${k}`, sku: product, ...rest })),
  );
  expect(linesOf(numbered)).toEqual(receipts);
});

it('asks before it adds up rows at different prices that nothing names', async () => {
  const rows = sales.map(({ date, price, quantity }) => ({ date, price, quantity }));
  await expect(read(rows)).rejects.toThrow('no column plainly names the good');
  expect((await read(rows, { good: 'none' })).goods).toHaveLength(1);
});

it('takes no customer for a good', async () => {
  const log = await read(
    sales.map(({ product, ...rest }, k) => ({ Name: 'abcdefg'[k % 7], sku: product, ...rest })),
  );
  expect(linesOf(log)).toEqual(sales);
});

it('takes several columns for --good, and one for --group', async () => {
  const rows = sales.flatMap((row) =>
    ['rye', 'spelt'].map((flour) => ({
      ...row,
      flour,
      Category: row.product === 'quiche' ? 'Lunch' : row.date < dayOf(3) ? 'snacks' : 'Snacks',
    })),
  );
  const log = await read(rows, { good: 'product,flour', group: 'category' });
  expect(namesOf(log).slice(0, 3)).toEqual(['bagel rye', 'bagel spelt', 'flapjack rye']);
  expect(log.goods.map(({ group }) => group)).toEqual([...Array(4).fill('Snacks'), 'Lunch', 'Lunch']);
  expect((await read(rows)).notes.join()).toContain('--group');
});

it('does not name a good after a remark on a write-off', async () => {
  const rows = bagels.map((row) => ({ ...row, sku: 'B' }));
  expect(
    namesOf(await read([...rows, { ...rows[0], date: dayOf(40), product: 'mouldy', price: 0 }])),
  ).toEqual(['bagel']);
});
