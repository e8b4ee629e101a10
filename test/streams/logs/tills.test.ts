import { expect, it } from 'vitest';
import { sum } from '../../../src/math/vector.js';
import { TILLS } from '../../../streams/logs/formats/tills.js';
import { parseFormat } from '../../../streams/logs/formats/format.js';
import { bakerySales, causesOf, cents, linesOf, reader } from '../../support/till-exports.js';

const read = reader();
const sales = bakerySales(2);
const totalOf = ({ price, quantity }) => cents(price * quantity);

it("reads Shopify's orders, whose first lines alone carry their fields", async () => {
  const orderOf = (k) => Math.floor(k / 3);
  const rows = sales.map((sale, k) => {
    const order = orderOf(k);
    const first = (value) => (k % 3 === 0 ? value : '');
    return {
      Name: `#${2000 + order}`,
      'Financial Status': first(order % 10 === 1 ? 'refunded' : 'paid'),
      'Paid at': first(`${sale.date} 12:00:00 +0100`),
      Subtotal: first(30),
      Total: first(34),
      'Discount Amount': first(order === 3 ? 2 : 0),
      'Created at': `${sale.date} 11:58:00 +0100`,
      'Lineitem quantity': sale.quantity,
      'Lineitem name': sale.product,
      'Lineitem price': sale.price,
      'Lineitem compare at price': 9,
      'Lineitem sku': '',
      'Billing City': first('Leeds'),
      'Cancelled at': first(order % 10 === 2 ? `${sale.date} 13:00:00 +0100` : ''),
      Location: first(order % 2 ? 'Stall' : ''),
      'Lineitem discount': 0,
    };
  });
  const log = await read(rows);
  const kept = sales.filter((_, k) => ![1, 2].includes(orderOf(k) % 10));
  expect([...log.lines.listPrice]).toEqual(kept.map(({ price }) => price));
  expect([log.till, log.totals.money]).toEqual([
    "Shopify's orders",
    expect.closeTo(sum(kept.map(totalOf)) - 2, 4),
  ]);
  expect(causesOf(log)).toEqual({ 'a refunded sale': 18, 'a voided or cancelled sale': 18 });
  expect([log.markets, [...log.lines.market].slice(0, 6)]).toEqual([
    ['online', 'Stall'],
    [0, 0, 0, 1, 1, 1],
  ]);
});

it("reads Square's item details", async () => {
  const all = [...sales, { ...sales.at(-1), quantity: -1 }];
  const money = (value) => `${value < 0 ? '-' : ''}$${Math.abs(value).toFixed(2)}`;
  const off = (k) => (k % 9 === 1 ? 0.6 * all[k].quantity : 0);
  const log = await read(
    all.map((sale, k) => ({
      Date: sale.date,
      Time: '08:01:02',
      Category: 'Bakes',
      Item: sale.product,
      Qty: sale.quantity.toFixed(1),
      'Price Point Name': 'Regular',
      SKU: '',
      'Gross Sales': money(totalOf(sale)),
      Discounts: money(-off(k)),
      'Net Sales': money(totalOf(sale) - off(k)),
      'Transaction ID': `T${k >> 1}`,
      'Event Type': sale.quantity < 0 ? 'Refund' : 'Payment',
      Location: 'Quay',
      Count: 1,
    })),
  );
  expect(linesOf(log)).toEqual(
    all.map((sale, k) => ({ ...sale, price: cents(sale.price - off(k) / sale.quantity) })),
  );
  expect([...log.lines.listPrice]).toEqual(all.map(({ price }) => price));
});

it("reads Toast's item selections, whose prices are the row's totals", async () => {
  const rows = sales.map((sale, k) => {
    const [year, month, day] = sale.date.split('-');
    return {
      Location: 'Quay',
      'Order Id': 5000 + (k >> 1),
      'Sent Date': `${+month}/${+day}/${year} 1:05 PM`,
      'Order Date': `${+month}/${+day}/${year} 1:00 PM`,
      'Item Selection Id': 70_000 + k,
      'Item Id': 300 + 2 * sale.product.length + (k % 2),
      'Master Id': 100 + sale.product.length,
      SKU: '',
      'Menu Item': sale.product,
      'Gross Price': totalOf(sale),
      Discnt: k === 5 ? sale.quantity : 0,
      'Net Price': cents(totalOf(sale) - (k === 5 ? sale.quantity : 0)),
      Qty: sale.quantity,
      'Void?': k % 11 === 0,
    };
  });
  const log = await read(rows);
  const paid = sales.with(5, { ...sales[5], price: cents(sales[5].price - 1) });
  expect(linesOf(log)).toEqual(paid.filter((_, k) => k % 11 > 0));
  expect(log.goods.map(({ sku }) => sku)).toEqual(['105', '108', '106']);
});

it("reads WooCommerce's orders, whose Item Cost is the price", async () => {
  const log = await read(
    sales.map((sale, k) => ({
      'Order Number': k >> 1,
      'Order Status': (k >> 1) % 8 ? 'Completed' : 'Cancelled',
      'Order Date': `${sale.date} 10:00`,
      'City (Billing)': ['York', 'Hull'][(k >> 1) % 2],
      'Order Total Amount': 40,
      SKU: sale.product.toUpperCase(),
      'Item #': 1 + (k % 2),
      'Item Name': sale.product,
      'Quantity (- Refund)': sale.quantity,
      'Item Cost': sale.price,
      'Discount Amount': k % 5,
    })),
  );
  expect(linesOf(log)).toEqual(sales.filter((_, k) => (k >> 1) % 8));
  expect([log.markets, log.lines.cost]).toEqual([['all'], undefined]);
});

/** Each sale has 10% off on every seventh row, as each till writes that. */
const off = (k) => (k % 7 === 3 ? cents(0.1 * totalOf(sales[k])) : 0);
const comma = (money) => `"${money.toFixed(2).replace('.', ',')}"`;
const dayFirst = (date) => date.split('-').reverse().join('.');
const first = (k, value) => (k % 2 === 0 ? value : '');
const EXPORTS = {
  'shopify-analytics': (sale, k, total) => ({
    Day: sale.date,
    'Product title': sale.product,
    'Product variant title': 'Default Title',
    'Net items sold': sale.quantity,
    'Gross sales': total,
    Discounts: -off(k),
    'Net sales': total - off(k),
    'Total sales': 1.2 * total,
  }),
  'woocommerce-webtoffee': (sale, k, total) => ({
    order_id: k >> 1,
    order_date: `${sale.date} 10:00:00`,
    status: 'completed',
    order_total: 99,
    item_name: sale.product,
    item_quantity: sale.quantity,
    item_subtotal: total,
    item_total: total - off(k),
  }),
  odoo: (sale, k) => ({
    Status: first(k, 'Sales Order'),
    'Order Reference': first(k, `S${k}`),
    'Order Date': first(k, `${sale.date} 13:31:58`),
    'Order Lines/Product': sale.product,
    'Order Lines/Quantity': sale.quantity,
    'Order Lines/Unit Price': sale.price,
    'Order Lines/Discount (%)': off(k) && 10,
    Total: first(k, 99),
  }),
  lightspeed: (sale, k, total) => ({
    ID: k >> 1,
    Date: sale.date,
    Description: sale.product,
    Qty: sale.quantity,
    Retail: `$${sale.price}`,
    Subtotal: `$${total}`,
    Discount: `$${off(k)}`,
    Tax: '8.25%',
    Total: `$${cents(1.0825 * (total - off(k)))}`,
  }),
  'lightspeed-x': (sale, k, total) =>
    ['Sale', 'Sale Line', 'Payment'].map((type) => ({
      Date: `${sale.date} 09:00:00`,
      'Receipt Number': k,
      'Line Type': type,
      Quantity: sale.quantity,
      Subtotal: cents(total - off(k)),
      Discount: off(k),
      Total: total,
      Details: type === 'Sale Line' ? sale.product : 'Cash',
      Status: type === 'Sale' ? 'CLOSED' : '',
    })),
  sumup: (sale, k, total) => ({
    Date: dayFirst(sale.date),
    Time: '11:53',
    Type: 'Sales',
    'Transaction ID': `T${k}`,
    Quantity: sale.quantity,
    Description: sale.product,
    Currency: 'CHF',
    'Price (Gross)': cents(total - off(k)),
    'Price (Net)': cents(total / 1.1),
    'Tax rate': '10%',
  }),
  'sumup-de': (sale, k, total) => ({
    Datum: `"${dayFirst(sale.date)}, 11:53"`,
    Typ: 'Verkauf',
    Transaktionsnummer: `T${k}`,
    Menge: sale.quantity,
    Beschreibung: sale.product,
    Währung: 'EUR',
    'Preis vor Rabatt': comma(total),
    Rabatt: comma(off(k)),
    'Preis (brutto)': comma(total - off(k)),
    'Preis (netto)': comma(total / 1.1),
    Steuersatz: '10%',
  }),
  'sumup-fr': (sale, k, total) => ({
    Date: `${+sale.date.slice(8)} mars 2023 09:59`,
    Type: 'Vente',
    'Réf. transaction': `T${k}`,
    Quantité: sale.quantity,
    Description: sale.product,
    Devise: 'EUR',
    'Prix avant réduction': comma(total),
    'Prix (TTC)': comma(total - off(k)),
    'Prix (HT)': comma(total / 1.1),
    'Taux de TVA': '10 %',
  }),
  zettle: (sale, k, total) => ({
    Date: sale.date,
    Name: sale.product,
    Variant: '',
    Quantity: sale.quantity,
    'Price (GBP)': total,
    'Final price (GBP)': cents(total - off(k)),
  }),
  'zettle-da': (sale, k, total) => ({
    Dato: sale.date,
    Kvitteringsnummer: k,
    Navn: sale.product,
    Variant: '',
    Antal: sale.quantity,
    'Pris (DKK)': total,
    'Rabat (DKK)': off(k),
    'Endelig pris (DKK)': cents(total - off(k)),
    Kostpris: 0,
  }),
  etsy: (sale, k, total) => ({
    'Sale Date': sale.date.replace(/20(..)-(..)-(..)/, '$2/$3/$1'),
    'Item Name': sale.product,
    Quantity: sale.quantity,
    Price: sale.price,
    'Discount Amount': k % 2 ? 0 : off(k) + off(k + 1),
    'Item Total': total,
    'Transaction ID': k,
    'Listing ID': sale.product.length,
    'Order ID': k >> 1,
    Variations: '',
  }),
};

it.each(Object.keys(EXPORTS))("knows %s, and its totals are the till's", async (till) => {
  const log = await read(sales.flatMap((sale, k) => EXPORTS[till](sale, k, totalOf(sale))));
  expect(log.till).toBe(TILLS[till].name);
  expect(linesOf(log)).toMatchObject(
    sales.map(({ date, product, quantity }) => ({ date, product, quantity })),
  );
  expect(log.totals.money).toBeCloseTo(sum(sales.map((sale, k) => totalOf(sale) - off(k))), 0);
  expect(log.goods[0].tax).toBe(till.startsWith('sumup') ? 0.1 : 0);
});

it.each(Object.values(TILLS).filter(({ row }) => row === 'order'))(
  'says what to export in place of $name',
  async ({ headings, instead }) => {
    await expect(read(`${headings.join()}\n${headings.map(() => 1).join()}`)).rejects.toThrow(
      `Export ${instead}`,
    );
  },
);

it("gives an order's date to all its lines, above a footer", async () => {
  const rows = sales.map((sale, k) => EXPORTS.odoo(sale, k));
  const footer = { ...rows[1], 'Order Reference': 'Total', 'Order Lines/Product': '' };
  expect((await read([...rows, footer])).lines).toEqual((await read(rows)).lines);
});

it("has tills' formats that a user could have written", () => {
  for (const format of Object.values(TILLS)) expect(parseFormat(format)).toEqual(format);
});

it.each([
  [{ period: 'Wann', good: 'Was', quantity: 'Zahl', revenue: 'Geld', where: ['Wer!=staff'], tax: '7%' }],
  [{ period: 'Wann', good: 'Was', quantity: 'Zahl', price: 'Price', dates: 'dmy' }],
])('reads the next export in the format that %j leaves', async (options) => {
  const rows = sales.map((sale, k) => ({
    Wann: sale.date.split('-').reverse().join('/'),
    Was: sale.product,
    Zahl: sale.quantity,
    Geld: cents(totalOf(sale) * 0.9),
    Price: sale.price,
    Discount: 1.5,
    Wer: k % 5 ? 'x' : 'staff',
  }));
  const format = parseFormat(JSON.parse(JSON.stringify((await read(rows, options)).format)));
  // Its dates alone could be in either order.
  const next = rows.slice(6, 30);
  const [again, flagged] = [await read(next, { format }), await read(next, { ...options, dates: 'dmy' })];
  expect([again.lines, again.goods, again.periods]).toEqual([flagged.lines, flagged.goods, flagged.periods]);
  expect((await read(next, { saved: [format] })).totals).toEqual(flagged.totals);
  await expect(read(sales, { format })).rejects.toThrow('it lacks "Wann"');
});

it('names the tills that it knows', () =>
  expect(read(sales, { format: 'abacus' })).rejects.toThrow('"square"'));
