import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as breathe } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { type Observable, Subject, identity } from 'rxjs';
import { seeded } from '../../src/math/random.js';
import { tabulate } from '../../src/math/vector.js';
import type { ShopEvent } from '../../src/shop/intake/events.js';
import type { Tally } from '../../src/shop/intake/tally.js';
import type { Entry } from '../../src/shop/ledger/entries.js';
import type { ShopProblem } from '../../src/shop/problem/problem.js';
import { DAY } from '../../src/shop/time/durations.js';
import { MarketFiles, stemOf } from '../../streams/http/folder/market-files.js';
import { learnOnJournal } from '../../streams/kafka/index.js';
import { FileStore } from '../../streams/store/file/file-store.js';
import { fileStore, learnOnStore } from '../../streams/store/index.js';
import { openRun } from '../../streams/store/open-run.js';
import { FIRST_DAY, Server, dateOf } from './service/server.js';
import { PRICE, shopOf } from './service/shop.js';
import { table } from './table.js';

const MEGABYTE = 1024 * 1024;

async function inFolder(use: (folder: string) => Promise<void>): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'watch-and-learn-'));
  await use(folder).finally(() => rmSync(folder, { recursive: true }));
}

async function seconds(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

/** A journal of a shop that sold everything everywhere each day, and has posted its open round's action. */
function writeShop(path: string, problem: ShopProblem, days: number): void {
  const [store, random] = [new FileStore(path), seeded('service')];
  store.lock();
  const { recorder } = openRun(store, undefined, { problem }, { source: 'bench' });
  const tally = recorder.run.past as Tally;
  const { lineCount, stores } = tally.ledger.catalogue;
  const [lines, open] = [lineCount, stores.count].map((count) => tabulate(count, identity));
  for (let round = 1; round <= days; round++) {
    const units = lines.map(() => 1 + Math.floor(9 * random()));
    const action = { type: 'action', round: round + 1, from: dateOf(round), changes: [] } as const;
    const records: Entry[] = [
      {
        type: 'sales',
        round,
        open,
        lines,
        units,
        revenue: units.map((sold) => Math.round(100 * sold * PRICE) / 100),
      },
      { type: 'clock', round: round + 1, time: FIRST_DAY + round * DAY },
      action,
    ];
    for (const entry of records) tally.enter(entry);
    recorder.take({ records, output: [action] });
    if (round % 10 === 0 || round === days) void recorder.flush();
  }
  store.close();
}

const WAITS = ['Seconds', '/health, s', 'A small shop, s', 'Peak memory, MB'];
type Measure = (label: string, work: () => Promise<unknown>) => Promise<void>;

function measuring(server: Server, title: string): Measure {
  const row = table(title, 'Work', ...WAITS);
  return async (label, work) => {
    let taken = 0;
    const { health, market } = await server.beside(async () => (taken = await seconds(work)));
    row(label, taken, health, market, server.peakMegabytes);
  };
}

export const largeShop = (): Promise<void> =>
  inFolder(async (folder) => {
    // As many days as a shop of this size keeps.
    const [problem, days, shop] = [shopOf(20_000, 50), 40, '/markets/large'];
    writeShop(new MarketFiles(folder, stemOf('large')).journal, problem, days);
    const bodies = tabulate(5, (part) => {
      const sales = (problem.stores ?? []).slice(10 * part, 10 * part + 10).flatMap((store) =>
        problem.goods.map(({ name: good }, id) =>
          JSON.stringify({
            type: 'sale',
            time: dateOf(days),
            good,
            store,
            quantity: 1 + (id % 9),
            price: PRICE,
            id: `${store} ${id}`,
          }),
        ),
      );
      return Buffer.from(sales.join('\n'));
    });
    const server = await Server.start(folder, ['--decision-mb', '8192']);
    const measure = measuring(server, 'The longest waits beside 20,000 goods in 50 stores');
    await measure('Restoring it', () => server.send('POST', `${shop}/events`, ''));
    await measure('A million sales', async () => {
      for (const body of bodies) await server.send('POST', `${shop}/events`, body);
    });
    // A fortnight on, every price is due.
    await measure('A clock, and its decision', async () => {
      await server.send('POST', `${shop}/events`, JSON.stringify({ type: 'clock', time: dateOf(days + 14) }));
      while ((await server.send('GET', `${shop}/actions?after=${days + 1}&wait=200`)) === '');
    });
    await measure('Its price list', () => server.send('GET', `${shop}/prices.csv`));
    await measure('Its view', () => server.send('GET', `${shop}?wait=0`));
    await server.stop();
  });

/** Of 1,000 goods in 10 stores. Its rows are as short as an export's get, so that there are as many as can be. */
function exportOf(days: number): Buffer {
  const random = seeded('export');
  const rowsOn = (day: number, date = dateOf(day)): string[] =>
    tabulate(
      10_000,
      (k) =>
        `${date},store${k % 10},g${Math.floor(k / 10)},${1 + Math.floor(9 * random())},${(day + k) % 56 < 28 ? 2 : 3}\n`,
    );
  const texts = ['date,store,item,quantity,price\n', ...tabulate(days, (day) => rowsOn(day).join(''))];
  return Buffer.concat(texts.map((text) => Buffer.from(text)));
}

export const uploads = (): Promise<void> =>
  inFolder(async (folder) => {
    // Just within both of the default limits.
    const text = exportOf(790);
    const [largest, tooLarge] = [text, Buffer.concat([text, text])].map((each) =>
      gzipSync(each, { level: 1 }),
    );
    const server = await Server.start(folder);
    const measure = measuring(server, 'The longest waits beside an upload');
    const upload = (body: Buffer, expected?: number): Promise<string> =>
      server.send('POST', '/markets/large/export?clock=events', body, expected);
    const size = Math.round(text.length / MEGABYTE);
    await measure(`${2 * size} MB in a gzip, which is refused`, () => upload(tooLarge, 4));
    await measure('100 MB, which are no export', () => upload(Buffer.alloc(100 * MEGABYTE, 'x'), 4));
    await measure(`${size} MB in a gzip, for a new shop`, () => upload(largest));
    await measure('The same again, for the open shop', () => upload(largest));
    await server.stop();
  });

export const manyShops = (): Promise<void> =>
  inFolder(async (folder) => {
    const row = table(
      '1,000 shops of 20 goods and five years',
      'From the start of `serve`, until',
      'Seconds',
      'Peak memory, MB',
    );
    const [days, names] = [1826, tabulate(1000, (k) => `shop-${k}`)];
    const [first, ...others] = names.map((name) => new MarketFiles(folder, stemOf(name)).journal);
    writeShop(first, shopOf(20, 1), days);
    for (const journal of others)
      for (const ending of ['', '.checkpoint']) copyFileSync(first + ending, journal + ending);
    // A first server gives the copies their names.
    let server = await Server.start(folder);
    for (const name of names) await server.send('POST', `/markets/${name}/events`, '');
    await server.stop();

    const began = performance.now();
    server = await Server.start(folder);
    const until = async (label: string, work: Promise<unknown>): Promise<void> => {
      await work;
      row(label, (performance.now() - began) / 1000, server.peakMegabytes);
    };
    await until("one shop's price list", server.send('GET', '/markets/shop-700/prices.csv'));
    await until('the list of them all', server.send('GET', '/markets'));
    for (const name of names.slice(1)) await server.send('GET', `/markets/${name}/problem`);
    await until('all have been restored', server.send('GET', `/markets/${names[0]}/problem`));
    await server.stop();
  });

export const commits = (): Promise<void> =>
  inFolder(async (folder) => {
    const row = table('3,000 sales, each in a turn of the event loop of its own', 'Through', 'Seconds');
    const problem = shopOf(20, 1);
    const operators = {
      learnOnStore: learnOnStore(problem, { store: fileStore(join(folder, 'store.jsonl')) }),
      learnOnJournal: learnOnJournal(problem, { journal: join(folder, 'journal.jsonl'), sink: identity }),
    };
    for (const [name, operator] of Object.entries(operators)) {
      const events = new Subject<ShopEvent>();
      const taken = await seconds(async () => {
        const done = (operator(events) as Observable<unknown>).forEach(identity);
        for (let id = 0; id < 3000; id++) {
          events.next({ type: 'sale', time: dateOf(0), good: 'g1', quantity: 1, price: PRICE, id });
          await breathe();
        }
        events.complete();
        await done;
      });
      row(`\`${name}\``, taken);
    }
  });
