import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { EditOutcome } from '../../streams/http/owner/edits.js';
import { Server, dateOf } from './service/server.js';
import { PRICE, shopOf } from './service/shop.js';
import { table } from './table.js';

const [GOODS, DAYS, FEW, SHOP] = [20_000, 14, 5, '/markets/large'];
const TARGET_SECONDS = 2;

async function openShop(server: Server): Promise<void> {
  const problem = shopOf(GOODS, 1);
  const goods = problem.goods.map((good, k) => ({ ...good, sku: `K${k}`, group: `aisle ${k % 500}` }));
  await server.send('PUT', SHOP, JSON.stringify({ ...problem, stores: undefined, confirm: true, goods }));
  for (let day = 0; day < DAYS; day++) {
    const sale = { type: 'sale', time: dateOf(day), price: PRICE };
    const sales = goods.map(({ sku }, k) => ({ ...sale, sku, quantity: 1 + ((k + day) % 9) }));
    const events = [...sales, { type: 'clock', time: dateOf(day + 1) }];
    await server.send('POST', `${SHOP}/events`, events.map((event) => JSON.stringify(event)).join('\n'));
    await server.send('GET', `${SHOP}/actions?after=${day + 1}&wait=200`);
  }
}

/** The downloaded sheet, with this cost in its first rows. */
function withCosts(sheet: string, count: number, cost: number): string {
  const rows = sheet.split('\n').map((line) => line.split(','));
  const column = rows[0].indexOf('Cost');
  return rows.map((row, k) => (k > 0 && k <= count ? row.with(column, `${cost}`) : row).join(',')).join('\n');
}

/** The requests are the console's. */
export async function catalogue(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'watch-and-learn-'));
  let server = await Server.start(folder);
  const row = table(
    `20,000 goods with ${DAYS} days of sales`,
    'Work',
    'Seconds',
    `Within ${TARGET_SECONDS} s`,
  );
  async function measure(label: string, path: string, body?: string): Promise<string> {
    const began = performance.now();
    const response = await fetch(server.url + SHOP + path, body ? { method: 'POST', body } : {});
    const [text, seconds] = [await response.text(), (performance.now() - began) / 1000];
    if (!response.ok) throw new Error(`${path}: ${text}`);
    row(label, seconds, seconds <= TARGET_SECONDS ? 'yes' : 'no');
    return text;
  }
  const restart = async (): Promise<void> => {
    await server.stop();
    server = await Server.start(folder);
  };

  try {
    await openShop(server);
    await measure('Open', '?wait=0&limit=50');
    await restart();
    await measure('Open, after a restart', '?wait=0&limit=50');
    await measure('Search', '?wait=0&limit=50&search=g1234');
    const sheet = await measure('Download the sheet', '/goods.csv');
    for (const [count, cost] of [
      [FEW, 1.1],
      [GOODS, 1.2],
    ])
      for (const isDry of [true, false]) {
        const label = `${isDry ? 'Preview' : 'Save'} it, with ${count.toLocaleString('en-US')} costs edited`;
        const text = await measure(
          label,
          `/goods.csv?dryRun=${Number(isDry)}`,
          withCosts(sheet, count, cost),
        );
        const { changeCount, isSaved } = JSON.parse(text) as EditOutcome;
        if (changeCount !== count || isSaved === isDry) throw new Error(`${label}: ${text.slice(-500)}`);
      }
    await measure('Open, after those edits', '?wait=0&limit=50');
    await measure('Search, after those edits', '?wait=0&limit=50&search=g1234');
    await restart();
    await measure('Open, after those edits and a restart', '?wait=0&limit=50');
  } finally {
    await server.stop();
    rmSync(folder, { recursive: true });
  }
}
