import { expect, it } from 'vitest';
import { bakerySales, causesOf, dayOf, linesOf, reader } from '../../support/till-exports.js';

const read = reader();
const [sales, receipts] = [bakerySales(), bakerySales(6)];
const notesOf = ({ notes }) => notes.join('\n');

it('takes a cost of 0 as unknown, and all costs of 0 as none', async () => {
  const log = await read(sales.map((row, k) => ({ ...row, cost: k === 87 ? 0 : 1 })));
  expect([log.lines.cost?.[86], log.lines.cost?.[87]]).toEqual([1, NaN]);
  expect(notesOf(log)).toMatch(/row 89 .* is 0/);
  expect((await read(sales.map((row) => ({ ...row, cost: 0 })))).lines.cost).toBeUndefined();
});

const flagged = (heading, no, yes) => receipts.map((row, k) => ({ ...row, [heading]: k % 11 ? no : yes }));
const unflagged = receipts.filter((_, k) => k % 11);

it.each([
  ['Storno', 'nein', 'ja'],
  ['Annulé', 'non', 'oui'],
  ['Anulado', 'No', 'Sí'],
  ['Annullato', '0', '1'],
  ['Void', 'não', 'sim'],
  ['Training mode', 'N', 'Y'],
  ['Movement', 'Sale', 'Waste'],
  ['status', 'voltooid', 'geannuleerd'],
])('leaves out the rows that %s marks', async (heading, no, yes) => {
  expect(linesOf(await read(flagged(heading, no, yes)))).toEqual(unflagged);
});

const spelled = (form, rows = sales) =>
  rows.map((row) => ({ ...row, date: Number(row.date.replace(/(..)(..)-(..)-(..)/, form)) }));

it.each(['$4$3$1$2', '$3$4$1$2', '$2$3$4', '$4$3$2'])('reads dates written as %s', async (form) => {
  expect(linesOf(await read(spelled(form)))).toEqual(sales);
});

it('asks about bare dates that read two ways', async () => {
  const rows = spelled('$4$3$1$2', sales.slice(0, 30));
  await expect(read(rows)).rejects.toThrow('--dates dmy or --dates mdy');
  expect(linesOf(await read(rows, { dates: 'dmy' }))).toEqual(sales.slice(0, 30));
});

it("reads a spreadsheet's days with times", async () => {
  const rows = sales.map((row) => ({ ...row, date: Date.parse(row.date) / 864e5 + 25569.75 }));
  expect(linesOf(await read(rows))).toEqual(sales);
});

it('leaves out far dates, and keeps both sides of a long gap', async () => {
  const log = await read([...sales, ...[-900, 200, 9000].map((k) => ({ ...sales[0], date: dayOf(k) }))]);
  expect([linesOf(log), log.omissions[0].firstRow]).toEqual([sales, 92]);
  const reopened = sales.map((row, k) => (k < 72 ? row : { ...row, date: dayOf(300 + Math.floor(k / 3)) }));
  expect(linesOf(await read(reopened))).toEqual(reopened);
});

it('converts pence where a heading says so, and otherwise warns', async () => {
  const inPence = (heading) =>
    sales.map(({ price, ...row }) => ({ ...row, [heading]: Math.round(100 * price), 'cost (£)': 2 }));
  expect(linesOf(await read(inPence('price (p)')))).toEqual(sales);
  expect(notesOf(await read(inPence('price')))).toContain('about 1% of the price');
});

it.each([
  ['throughout', () => 0],
  ['within each week', (k) => Math.floor((Math.floor(k / 3) + 2) / 7)],
])('asks about a running total %s', async (_, spanOf) => {
  const totals = {};
  const rows = sales.map((row, k) => {
    const key = `${row.product} ${spanOf(k)}`;
    return { ...row, quantity: (totals[key] = (totals[key] ?? 0) + row.quantity) };
  });
  await expect(read(rows)).rejects.toThrow('looks like a running total');
});

it.each([[sales], [receipts]])('counts overlapping exports once, and keeps chance twins', async (rows) => {
  const again = rows.filter(({ date }) => date >= dayOf(10) && date < dayOf(16));
  const log = await read([...rows, ...again]);
  expect([linesOf(log), causesOf(log)]).toEqual([rows, { 'a repeat of another row': again.length }]);
  expect(linesOf(await read(rows))).toEqual(rows);
});
