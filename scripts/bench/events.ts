import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { from } from 'rxjs';
import { learn } from '../../src/problems/learn.js';
import type { ShopEvent } from '../../src/shop/intake/events.js';
import { Tally } from '../../src/shop/intake/tally.js';
import type { ShopRecord } from '../../src/shop/machine/event-machine.js';
import type { ShopProblem } from '../../src/shop/problem/problem.js';
import { DAY } from '../../src/shop/time/durations.js';
import { runNow } from '../../streams/io/steps.js';
import { FileStore } from '../../streams/store/file/file-store.js';
import { openRun } from '../../streams/store/open-run.js';
import type { Recorder } from '../../streams/store/recorder.js';
import { restore } from '../../streams/store/restore.js';
import { processorMilliseconds, table } from './table.js';

const FIRST_DAY = Date.UTC(2026, 0, 1);
const MEGABYTE = 1e6;

const shopOf = (goods: number, stores: number, timeZone = 'UTC'): ShopProblem => ({
  kind: 'shop',
  from: '2026-01-01',
  timeZone,
  stores: Array.from({ length: stores }, (_, store) => `store ${store}`),
  goods: Array.from({ length: goods }, (_, good) => ({
    name: `good ${good}`,
    start: 2.49,
    min: 1,
    max: 5,
    unitCost: 1,
  })),
});

/** A day's sales, spread over it: each line's `units` in `parts` equal events. */
function* salesOn(
  day: number,
  { goods, stores = [] }: ShopProblem,
  units: number,
  parts: number,
): Generator<ShopEvent> {
  const count = goods.length * stores.length * parts;
  for (let k = 0; k < count; k++) {
    yield {
      type: 'sale',
      time: new Date(FIRST_DAY + (day + k / count) * DAY).toISOString(),
      good: goods[k % goods.length].name,
      store: stores[Math.floor(k / goods.length) % stores.length],
      quantity: units / parts,
      price: 2.49,
      id: `receipt ${day}-${k}`,
    };
  }
}

function throughput(): void {
  const row = table('Sale events a second through `learn`', 'Times', 'Events a second');
  const problem = shopOf(400, 5, 'Europe/London');
  // Ten days around the start of summer time.
  const sales = Array.from({ length: 10 }, (_, k) => [...salesOn(83 + k, problem, 50, 50)]).flat();
  for (const [label, offset] of [
    ['In UTC', 'Z'],
    ['With an offset', '+01:00'],
    ["On the shop's clock", ''],
  ]) {
    const events = JSON.parse(JSON.stringify(sales).replaceAll('Z"', `${offset}"`)) as ShopEvent[];
    const taken = processorMilliseconds(() =>
      from(events)
        .pipe(learn(problem))
        .subscribe((message) => {
          if (message.type === 'error') throw new Error(message.message);
        }),
    );
    row(label, (1000 * events.length) / taken);
  }
}

function withShop(
  path: string,
  problem: ShopProblem,
  now: () => number,
  use: (tally: Tally, recorder: Recorder) => void,
): void {
  const store = new FileStore(path, { now });
  const { recorder } = openRun(store, runNow(restore(store)), { problem }, { source: 'bench', now });
  use(recorder.run.past as Tally, recorder);
  store.close();
}

function journals(): void {
  const row = table(
    'A journal of 400 goods',
    'Days',
    'Events a day',
    'Journal, MB',
    'Checkpoint, MB',
    'Restore, ms',
  );
  const [problem, units] = [shopOf(400, 1), 50];
  for (const [days, parts] of [
    [90, 1],
    [90, units],
    [360, 1],
    [360, units],
  ]) {
    const folder = mkdtempSync(join(tmpdir(), 'watch-and-learn-'));
    const path = join(folder, 'shop.jsonl');
    let day = 0;
    const now = (): number => FIRST_DAY + day * DAY;
    withShop(path, problem, now, (tally, recorder) => {
      const records: ShopRecord[] = [];
      tally.onEntry = tally.onNote = (record: ShopRecord) => records.push(record);
      for (; day < days; day++) {
        for (const sale of salesOn(day, problem, units, parts)) tally.inbox.take(sale);
        tally.advance(FIRST_DAY + (day + 1) * DAY);
        void recorder.commit({ records: records.splice(0), output: [] });
      }
    });
    const taken = processorMilliseconds(() => withShop(path, problem, now, ({ ledger }) => ledger.books()));
    const [journal, checkpoint] = [path, `${path}.checkpoint`].map((file) => statSync(file).size / MEGABYTE);
    row(days, problem.goods.length * parts, journal, checkpoint, taken);
    rmSync(folder, { recursive: true });
  }
}

/** The peak is the whole process's, so it is true only where this section is run alone. */
function backlog(): void {
  const row = table(
    'A year of sales for 2,000 goods in 20 stores, then one clock',
    'Events',
    'Seconds',
    'Peak memory, MB',
  );
  const [problem, days] = [shopOf(2000, 20), 365];
  const tally = new Tally(problem);
  const taken = processorMilliseconds(() => {
    for (let day = 0; day < days; day++)
      for (const sale of salesOn(day, problem, 3, 1)) tally.inbox.take(sale);
    tally.advance(FIRST_DAY + days * DAY);
    tally.ledger.books();
  });
  row(
    days * tally.ledger.catalogue.lineCount,
    taken / 1000,
    (process.resourceUsage().maxRSS * 1024) / MEGABYTE,
  );
}

export function events(): void {
  backlog();
  throughput();
  journals();
}
