import { describe, expect, it } from 'vitest';
import { bakerySales, cents, linesOf, reader } from '../../support/till-exports.js';

const read = reader();
const [daily, receipts] = [bakerySales(), bakerySales(5)];
const totalOf = ({ price, quantity }) => cents(price * quantity);

describe.each(Object.entries({ daily, receipts }))('in %s rows', (_, sales) => {
  const shareOff = (k) => (k % 7 === 0 ? 0.2 : 0);
  const paid = sales.map((row, k) => row.price * (1 - shareOff(k)));
  const expectPaid = ({ lines }) =>
    sales.forEach(({ price }, k) => {
      expect(Math.abs(lines.price[k] - paid[k])).toBeLessThan(0.011);
      expect(lines.listPrice[k]).toBeCloseTo(price, 6);
    });

  it('knows line totals in a price column', async () => {
    const log = await read(sales.map((row) => ({ ...row, price: totalOf(row) })));
    expect([linesOf(log), log.columns.revenue]).toEqual([sales, ['price']]);
  });

  it('knows line totals in a cost column, and leaves unit costs alone', async () => {
    for (const units of [({ quantity }) => quantity, () => 1]) {
      const { lines } = await read(sales.map((row) => ({ ...row, cost: cents(1.15 * units(row)) })));
      expect(new Set(lines.cost)).toEqual(new Set([1.15]));
    }
  });

  it.each([
    ['Net Revenue', (row, off) => cents(totalOf(row) * (1 - off))],
    ['Line Total', (row, off) => cents(totalOf(row) * (1 - off))],
    ['Price paid', (row, off) => cents(row.price * (1 - off))],
    ['Discounts', (row, off) => -cents(totalOf(row) * off)],
    ['Discount %', (_, off) => 100 * off],
    ['Markdown', (row, off) => cents(totalOf(row) * off)],
    ['Sale price', (row, off) => (off ? cents(row.price * (1 - off)) : '')],
    ['Unit discount', (row, off) => cents(row.price * off)],
  ])('takes what was paid from %s beside a list price', async (heading, value) => {
    expectPaid(await read(sales.map((row, k) => ({ ...row, [heading]: value(row, shareOff(k)) }))));
  });

  it('does not take a discount off a price that it is already off', async () => {
    const rows = sales.map((row, k) => ({ ...row, price: cents(paid[k]), 'discount %': 100 * shareOff(k) }));
    expect([...(await read(rows)).lines.price]).toEqual(paid.map(cents));
  });

  it('takes no tax for a discount where net sales exclude it', async () => {
    const log = await read(
      sales.map((row, k) => ({ ...row, 'Net Sales': cents((paid[k] * row.quantity) / 1.19) })),
    );
    expectPaid(log);
    expect(log.goods.map(({ tax }) => tax)).toEqual([0.19, 0.19, 0.19]);
  });

  const rateOf = ({ product }) => (product === 'quiche' ? 0.21 : 0.06);
  it.each([
    ['percentages', (row) => `${100 * rateOf(row)}%`],
    ['whole numbers', (row) => 100 * rateOf(row)],
    ['fractions', rateOf],
    ["the row's amounts", (row) => cents(totalOf(row) * (1 - 1 / (1 + rateOf(row))))],
    ["one unit's amounts", (row) => cents(row.price * (1 - 1 / (1 + rateOf(row))))],
  ])('reads tax from a column of %s', async (_, value) => {
    const rows = sales.map((row) => ({ ...row, GST: value(row) }));
    expect((await read(rows, { tax: 'gst' })).goods.map(({ tax }) => tax)).toEqual([0.06, 0.06, 0.21]);
    expect((await read(rows)).notes.join()).toMatch(/"GST" was not used.*--tax/);
  });

  it('takes no tax off sales that it was charged on top of', async () => {
    const rows = sales.map(({ price, ...row }) => ({
      ...row,
      'Net Sales': cents(price * row.quantity),
      Tax: cents(price * row.quantity * 0.08875),
    }));
    const log = await read(rows, { tax: 'Tax' });
    expect([log.goods[0].tax, log.notes]).toEqual([0, [expect.stringContaining('before tax already')]]);
  });
});

it('does not take a price that rises with demand for a total', async () => {
  const rows = daily.map((row) => ({ ...row, price: cents(row.quantity ** 0.9 / 10) }));
  expect(linesOf(await read(rows))).toEqual(rows);
});

it('goes by the revenue where it exceeds a base price', async () => {
  const rows = daily.map(({ price, ...row }) => ({
    ...row,
    'base price': 2,
    revenue: cents(price * row.quantity),
  }));
  expect(linesOf(await read(rows))).toEqual(daily);
});

it.each(['20%', '20', '0.2'])('reads --tax %s as a fifth', async (tax) => {
  expect((await read(daily, { tax })).goods[0].tax).toBe(0.2);
});

it.each([
  [{ tax: '-5' }, 'is not a rate'],
  [{ tax: 'product' }, 'holds no rates or amounts'],
  [{ stock: 'date' }, 'holds no numbers'],
])('refuses %o', (options, message) =>
  expect(
    read(
      daily.map((row) => ({ when: row.date, item: row.product, ...row })),
      { ...options, good: 'item', period: 'when' },
    ),
  ).rejects.toThrow(message),
);

it('loses only the cost that is blank or cannot be read', async () => {
  const log = await read(daily.map((row, k) => ({ ...row, cost: ['', 'ask', -1][k] ?? 1.5 })));
  expect([linesOf(log), [...log.lines.cost].slice(0, 4)]).toEqual([daily, [NaN, NaN, NaN, 1.5]]);
  expect(log.notes).toEqual([expect.stringContaining('row 3 ("cost: ask") and 1 more')]);
  await expect(read(daily.map((row) => ({ ...row, cost: -0.3 })))).rejects.toThrow('--logged cost');
});

it('reads stock when told to, and otherwise names the flags for it and for promotions', async () => {
  const rows = daily.map((row, k) => ({ ...row, 'On hand': k ? 80 : '', onPromo: k % 2 }));
  expect([...(await read(rows, { stock: 'on hand' })).lines.stock].slice(0, 2)).toEqual([NaN, 80]);
  expect((await read(rows)).notes).toEqual([
    expect.stringMatching(/"onPromo".*--control/),
    expect.stringMatching(/"On hand".*--stock/),
  ]);
});

it('counts a row as one sale only where rows repeat and nothing else could count them', async () => {
  const uncounted = (rows, more = () => ({})) =>
    rows.map(({ quantity, ...row }) => ({ ...row, ...more(quantity) }));
  expect(linesOf(await read(uncounted(receipts)))).toEqual(receipts.map((row) => ({ ...row, quantity: 1 })));
  for (const rows of [uncounted(daily), uncounted(receipts, (Ilosc) => ({ Ilosc }))]) {
    await expect(read(rows)).rejects.toThrow('give --quantity none');
    expect((await read(rows, { quantity: 'none' })).lines.count).toBe(rows.length);
  }
});

it('takes text in a control for categories, and one stray word among numbers for a slip', async () => {
  const rows = daily.map((row, k) => ({
    ...row,
    sky: ['', 'Rain', 'rain ', 'Snow', 'none'][k % 5],
    flyer: k === 9 ? '?' : k % 2,
  }));
  const { lines, omissions } = await read(rows, { control: 'sky,flyer' });
  expect(lines.controls.map(({ texts, values }) => [texts, [...values].slice(0, 5)])).toEqual([
    [
      ['', 'Rain', 'Snow'],
      [0, 1, 1, 2, 0],
    ],
    [undefined, [0, 1, 0, 1, 0]],
  ]);
  expect(omissions).toMatchObject([{ count: 1, firstRow: 11 }]);
});

it('counts the units as the takings ÷ the price where no column has them', async () => {
  const rows = daily.map(({ quantity, ...row }) => ({ ...row, revenue: cents(row.price * quantity) }));
  expect(linesOf(await read(rows))).toEqual(daily);
});

it('gives each column its own decimal mark', async () => {
  const rows = daily.map((row) => ({
    ...row,
    price: `$${row.price.toFixed(2)}`,
    quantity: `"${row.quantity},0"`,
  }));
  expect(linesOf(await read(rows))).toEqual(daily);
});

it("shares an order's discount among its lines, and takes its total for no price", async () => {
  const rows = daily.map((row, k) => ({
    'Order no': Math.floor(k / 3),
    ...row,
    'Discount amount': 1 + Math.floor(k / 3),
    Total: 900 + Math.floor(k / 3),
  }));
  const { totals, lines } = await read(rows);
  expect(totals.discounts).toBeCloseTo((30 * 31) / 2, 4);
  expect([...lines.listPrice]).toEqual(daily.map(({ price }) => price));
});

it('takes a discount that stays the same whatever the quantity for one off each unit', async () => {
  const log = await read(daily.map((row, k) => ({ ...row, discount: k > 44 ? 1.13 : 0 })));
  expect(linesOf(log)).toEqual(
    daily.map((row, k) => ({ ...row, price: cents(row.price - (k > 44 ? 1.13 : 0)) })),
  );
});

it.each([3.3, 7])(
  "takes no tax from takings that move under or about a catalogue's price of %d",
  async (price) => {
    const rows = daily.filter(({ product }) => product === 'flapjack');
    const log = await read(rows.map((row) => ({ ...row, price, revenue: totalOf(row) })));
    expect([linesOf(log), log.goods[0].tax]).toEqual([rows, 0]);
  },
);

it('stops where many rows have units and no price', () =>
  expect(read(daily.map((row, k) => ({ ...row, price: k % 2 ? '' : row.price })))).rejects.toThrow(
    'have no price',
  ));

it('knows currencies by their codes under any heading, and by their signs', async () => {
  const rows = daily.map((row, k) => ({ ...row, Ccy: k % 2 ? 'GBP' : 'EUR' }));
  await expect(read(rows)).rejects.toThrow('--currency EUR or --currency GBP');
  const signed = daily.map((row, k) => ({ ...row, price: `${k % 2 ? '£' : '€'}${row.price}` }));
  expect(linesOf(await read(signed, { currency: 'gbp' }))).toEqual(daily.filter((_, k) => k % 2));
});
