import pino from 'pino';
import seedrandom from 'seedrandom';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { DEFAULT_POOL } from '../../dist/streams/host/pool.js';
import { startServer } from '../../dist/streams/http/server.js';
import { csvOf } from '../../streams/io/csv.js';
import { skipsBrowser, useBrowser } from '../support/browser.js';
import { useBundledThreads } from '../support/bundled-threads.js';
import { scratch } from '../support/cli.js';

useBundledThreads();
const file = scratch();
const [MINUTE, DAY] = [60_000, 86_400_000];
const FIRST_EVENING = Date.parse('2026-06-01T18:00Z');
const dateOf = (day: number) => new Date(FIRST_EVENING + (day - 1) * DAY).toISOString().slice(0, 10);
const inWords = (day: number) =>
  new Date(dateOf(day)).toLocaleDateString('en-GB', { dateStyle: 'medium', timeZone: 'UTC' });

/** Gives a function that moves the wall clock to a day's evening. The server's look at it each minute comes sooner. */
function useWallClock() {
  const { now } = Date;
  const { setInterval, setTimeout } = globalThis;
  let shift = FIRST_EVENING - now();
  Date.now = () => now() + shift;
  for (const [name, timer] of Object.entries({ setInterval, setTimeout }))
    vi.stubGlobal(name, (work, wait, ...rest) => timer(work, wait === MINUTE ? 50 : wait, ...rest));
  onTestFinished(() => {
    Date.now = now;
    vi.unstubAllGlobals();
  });
  return (day: number) => (shift = FIRST_EVENING + (day - 1) * DAY - now());
}

/** A café's till, which charges what its owner has keyed in. */
class Till {
  random = seedrandom('café');
  goods = [
    { sku: 'L1', name: 'latte', usual: 3.5, cost: 0.85, units: 65 },
    { sku: 'T1', name: 'tea', usual: 2.5, cost: 0.4, units: 40 },
    { sku: 'S1', name: 'scone', usual: 3, cost: 1.1, units: 30 },
  ];
  prices = {};
  sold = new Map();

  trade(day: number) {
    const rows = this.goods.map(({ sku, name, usual, cost, units }) => {
      const price = this.prices[sku] ?? usual;
      const quantity = Math.round(units * (price / usual) ** -1.2 * (0.9 + 0.2 * this.random()));
      return [dateOf(day), sku, name, quantity, price, cost];
    });
    this.sold.set(day, rows);
    return rows;
  }
}

const exportOf = (rows, name = 'sales.csv') =>
  file(name, csvOf([['Date', 'SKU', 'Product', 'Quantity', 'Price', 'Cost'], ...rows]));

describe.skipIf(skipsBrowser)("a shop's first month, in a browser", () => {
  const visit = useBrowser();

  it('ends with the sales that the till made, whatever its owner got wrong', async () => {
    const goTo = useWallClock();
    const pool = { ...DEFAULT_POOL, threads: 1 };
    const server = await startServer(
      { host: '127.0.0.1', port: 0, pool, data: file('month') },
      pino({ level: 'silent' }),
    );
    const { page, faults, button, press, see, fill, choose, save } = await visit(server);
    const view = async (query = '') => (await fetch(`${server.url}/markets/cafe?wait=20&${query}`)).json();
    const rowOf = async (good) => (await view(`good=${good}`)).prices[0];
    const till = new Till();
    const add = async (rows) => {
      await choose('Add sales', exportOf(rows));
      await press('Add these sales');
      await press('See the prices');
    };
    const open = (summary) => page.getByText(summary, { exact: true }).click();
    const answered = { approved: 0, declined: 0 };

    async function answerProposals(day) {
      const { prices } = await view('only=proposed');
      if (prices.length === 0) return;
      await press('See the proposals');
      const declined = day < 9 && day % 2 === 0 ? prices.shift() : undefined;
      if (declined) await press(`Decline ${declined.good}`);
      if (prices.length > 0) await press(`Approve all ${prices.length}`);
      await button('See the proposals').waitFor({ state: 'detached' });
      for (const { good, proposal } of prices) expect((await rowOf(good)).price).toBe(proposal.price);
      if (declined) expect((await rowOf(declined.good)).price).toBe(declined.price);
      answered.approved += prices.length;
      answered.declined += declined ? 1 : 0;
      await page.getByLabel('Show').selectOption('');
    }

    /** What the owner does in place of just adding the day's sales. Each gives the rows that are left to add. */
    const days = {
      async 2() {
        const others = ['nails', 'glue', 'rope', 'paint'].map((name, k) => [
          dateOf(2),
          `H${k}`,
          name,
          900,
          9,
          4,
        ]);
        await choose(
          'Add sales',
          exportOf([...others, [dateOf(2), 'T1', 'tea', 700, 2.5, 0.4]], 'hardware.csv'),
        );
        await see("Is it another shop's file?");
        await see('4,300');
        await press('Add them anyway');
        await press('See the prices');
        await button('nails').waitFor();
        return [];
      },
      async 3(rows) {
        await press('History');
        const upload = page.getByRole('listitem', { name: /hardware\.csv/ });
        expect(await upload.innerText()).toMatch(/by Sam[^]*4,300 units/);
        await upload.getByRole('button', { name: 'Take it back' }).click();
        await press('Yes, take it back');
        await upload.getByText('taken back').waitFor();
        await press('Close');
        await button('nails').waitFor({ state: 'detached' });
        return [...till.sold.get(2), ...rows];
      },
      async 5(rows) {
        await choose('Add sales', exportOf([rows[0].with(3, 510), ...rows.slice(1)]));
        await see('"latte" sold 510 units');
        await press('Add them anyway');
        await press('See the prices');
        await choose('Add sales', exportOf(rows));
        await press('The file is a correction: use its figures');
        await see(`${510 - rows[0][3]} units fewer`);
        await press('Add these sales');
        await press('See the prices');
        return [];
      },
      async 7(rows) {
        await press('latte');
        await fill({ Cost: '85' });
        await press('Save cost and limits');
        await see('Is this right?');
        expect((await view('good=latte')).detail.terms.unitCost).toBe(0.85);
        await fill({ Cost: '0.85', Highest: '2.60' });
        await press('Save cost and limits');
        await press('Yes, save, and move the price now');
        await see('Saved 2 changes');
        await press('Close');
        expect(await save('Download price list')).toContainEqual(
          expect.objectContaining({ sku: 'L1', price: '2.60' }),
        );
        return rows;
      },
      async 9(rows) {
        await press('scone');
        await open('Plan a promotion');
        await fill({ 'Promotion price': '2', 'First day': dateOf(10), 'Last day': dateOf(12) });
        await press('Plan this promotion');
        await see('Planned.');
        await press('Close');
        return rows;
      },
      async 10(rows) {
        const lowest = Math.min(...[...till.sold].flatMap(([day, sold]) => (day < 10 ? sold[2][4] : [])));
        await press('See the changes');
        await press('Shelf labels');
        const label = page.getByRole('listitem').filter({ hasText: 'scone' });
        expect(await label.innerText()).toBe(
          `scone\n£2.00\nLowest price of the 30 days before: £${lowest.toFixed(2)}\nS1`,
        );
        await press('Back');
        await page.getByLabel('Show').selectOption('');
        return rows;
      },
      async 13(rows) {
        expect(rows[2][4]).toBeGreaterThan(2.3);
        await press('Edit many');
        const sheet = await save('Download the sheet');
        sheet.find(({ SKU }) => SKU === 'T1').Cost = till.goods[1].cost = 0.45;
        await choose(
          'Upload the edited sheet',
          file('sheet.csv', csvOf([Object.keys(sheet[0]), ...sheet.map(Object.values)])),
        );
        await see('tea: Cost from £0.40 to £0.45');
        await press('Save');
        await see('Saved 1 change');
        await press('Close');
        till.goods[0].name = 'caffè latte';
        till.goods.push({ sku: 'B1', name: 'bun', usual: 2, cost: 0.6, units: 25 });
        return rows;
      },
      16: () => [],
      17: () => [],
      async 18(rows) {
        await see(`The last sales are from ${inWords(15)}.`);
        await add(rows);
        await see(`There are no sales for ${inWords(16)}, ${inWords(17)}.`);
        return [...till.sold.get(16), ...till.sold.get(17)];
      },
      async 19(rows) {
        await press('Settings');
        await fill({ 'Largest change': '50' });
        await press('Save the settings');
        await see('The next prices keep to this');
        await press('Close');
        await press('History');
        await see('Largest change from 10% to 50%');
        await press('Put them back');
        await press('Yes, put them back');
        await see('The settings are as they were');
        await press('Close');
        expect((await view()).settings.maxStep).toBe(0.1);
        await press('tea');
        await open('Plan a promotion');
        await fill({ 'Promotion price': '1.90', 'Last day': dateOf(19) });
        await press('Plan this promotion');
        await see('Regular price:');
        await press('Close');
        expect(await rowOf('tea')).toMatchObject({ price: 1.9, change: { why: 'promotion' } });
        return rows;
      },
      async 21(rows) {
        await press('Settings');
        await page.getByLabel('Ask before changing prices').uncheck();
        await fill({ Commission: '2', 'Most that prices may rise': '8' });
        await press('Save the settings');
        await see('The next prices keep to this');
        await open('Gaps between products');
        await fill({ 'The price of': 'scone', 'Against that of': 'bun', 'Is at least': '110' });
        await press('Add this gap');
        await see('scone at 110% to any of bun');
        await press('Put this shop away');
        await press('Yes, put this shop away');
        await see('Start with your till’s export');
        await open('Put away');
        await press('Bring back cafe');
        return rows;
      },
    };

    await choose(
      'Choose a file',
      exportOf(Array.from({ length: 56 }, (_, k) => till.trade(k - 55)).flat(), 'cafe.csv'),
    );
    await fill({ Currency: 'gbp' });
    await press('Read the file');
    await press('Start the shop');
    await press('See the prices');
    await fill({ 'Your name': 'Sam' });
    expect((await view()).settings).toMatchObject({ confirm: true, priceLevel: { min: 0.95, max: 1.05 } });

    for (let day = 1; day <= 30; day++) {
      goTo(day);
      await page.locator('#round').getByText(inWords(day), { exact: true }).waitFor();
      await answerProposals(day);
      for (const { sku, price } of (await view()).prices) till.prices[sku] = price;
      const rows = await (days[day] ?? ((sold) => sold))(till.trade(day));
      if (rows.length > 0) await add(rows);
    }
    goTo(31);
    await see(inWords(31));

    const { prices, settings, today } = await view();
    expect(prices.map(({ good }) => good)).toEqual(['caffè latte', 'scone', 'tea', 'bun']);
    expect([settings.confirm, settings.commission, settings.priceLevel.max, today.proposals]).toEqual([
      false,
      0.02,
      1.08,
      0,
    ]);
    expect(Math.min(answered.approved, answered.declined)).toBeGreaterThan(0);
    for (const { good, sku } of prices) {
      const made = [...till.sold.values()].flat().filter((row) => row[1] === sku);
      const { past } = (await view(`good=${good}`)).detail;
      expect(past.map(({ from, sold }) => [from.slice(0, 10), sold])).toEqual(
        made.map((row) => [row[0], row[3]]),
      );
    }
    expect(faults).toEqual([]);
  }, 300_000);
});
