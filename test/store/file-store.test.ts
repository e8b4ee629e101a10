import fs, { appendFileSync, existsSync, readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { tabulate } from '../../src/math/vector.js';
import { runNow } from '../../streams/io/steps.js';
import { FileStore } from '../../streams/store/file/file-store.js';
import { isJournal } from '../../streams/store/file/read-journal.js';
import { lineOf } from '../../streams/store/format/lines.js';
import { openRun } from '../../streams/store/open-run.js';
import { restore } from '../../streams/store/restore.js';
import { scratch } from '../support/cli.js';
import { feedStored, recordsIn, runIn } from '../support/journals.js';
import { CAFE, clock, on, sale } from '../support/shop-events.js';

const file = scratch();
let made = 0;
const DAY = 86_400_000;

function opened(options = {}, path = file(`${made++}.jsonl`)) {
  const store = new FileStore(path, { takeLock: () => () => {}, ...options });
  const { recorder } = openRun(
    store,
    runNow(restore(store)),
    { problem: CAFE },
    { source: 'test', now: options.now },
  );
  return { path, store, recorder, tally: recorder.run.past };
}
function spyOn(name, replacement) {
  const original = fs[name];
  const spy = vi
    .spyOn(fs, name)
    .mockImplementation(replacement ? (...args) => replacement(original, ...args) : original);
  syncBuiltinESMExports();
  return spy;
}
afterEach(() => (vi.restoreAllMocks(), syncBuiltinESMExports()));

describe('a commit', () => {
  it('waits for the disk, and for the folder of a new file; but not if it has no record', () => {
    const [files, folders, { recorder, store }] = [spyOn('fdatasyncSync'), spyOn('fsyncSync'), opened()];
    expect([recorder.flush(), recorder.flush()]).toEqual([undefined, undefined]);
    expect([files.mock.calls.length, folders.mock.calls.length]).toEqual([
      1,
      process.platform === 'win32' ? 0 : 1,
    ]);
    store.close();
  });

  it('may wait by a promise, and then keeps its file open until the disk has answered', async () => {
    let answer;
    spyOn('fdatasync', (_, __, done) => (answer = done));
    const { recorder, store } = opened({ isAsync: true });
    const [committing, closes] = [recorder.flush(), spyOn('closeSync')];
    store.close();
    expect(closes).not.toHaveBeenCalled();
    answer(Object.assign(new Error('full'), { code: 'ENOSPC' }));
    await expect(committing).rejects.toThrow('cannot write the journal: the disk is full. Make room');
    await vi.waitFor(() => expect(closes).toHaveBeenCalledOnce());
  });

  it('is refused before a load, and after another program has written', () => {
    expect(() => new FileStore(file('early.jsonl')).commit({ records: [] })).toThrow('must be loaded before');
    const { recorder, path } = opened();
    recorder.flush();
    appendFileSync(path, '\n');
    expect(() => recorder.flush()).toThrow('another program has changed the journal');
  });
});

it('tells a journal of any format from a log', () => {
  const texts = ['{ "type": "problem", "version": 1', '\uFEFF{"type":"problem"', '{"type":"sale"}', ''];
  expect([...texts.map((text, k) => isJournal(file(`kind-${k}`, text))), isJournal(file(''))]).toEqual([
    true,
    true,
    false,
    false,
    false,
  ]);
});

describe('upkeep', () => {
  const busyDay = (day, length = 600) => [
    ...tabulate(length, (k) => sale(on(day), 1, { id: `${day} ${k}`.padEnd(480) })),
    clock(day + 1),
  ];
  const marksIn = (path) => recordsIn(path).filter(({ type }) => type === 'checkpoint').length;
  const batchesIn = (path) => recordsIn(path).filter(({ type }) => type === 'batch').length;
  const beside = (path) =>
    readdirSync(file('')).flatMap((name) =>
      file(name).startsWith(`${path}.`) ? file(name).slice(path.length) : [],
    );

  it('writes a checkpoint the more seldom, the larger it is', () => {
    const { path, store, recorder } = opened();
    recorder.flush();
    for (let n = 2; n <= 21; n++) {
      const records = [lineOf(JSON.stringify({ type: 'note', name: 'x'.repeat(300_000) }), n, false)];
      store.commit({ records, checkpoint: () => Buffer.alloc(4_000_000) });
    }
    expect(marksIn(path)).toBe(5);
  });

  /** A shop whose next busy day brings a fold of its first two batches. */
  function aged(options = {}, path?) {
    const time = { now: 0 };
    const shop = opened({ now: () => time.now, ...options }, path);
    for (const events of [busyDay(1), [sale(on(2), 1)], [clock(20)]]) feedStored(shop, events);
    return { ...shop, time };
  }
  const settled = (store) => vi.waitUntil(() => !store.upkeep, { interval: 1 });

  it('folds at most once a week, through a link, and writes on after it', () => {
    const target = file('target.jsonl', '');
    symlinkSync(target, file('link.jsonl'));
    const shop = aged({}, file('link.jsonl'));
    for (const [day, batches] of [
      [30, 4],
      [36, 5],
      [37, 3],
    ]) {
      shop.time.now = day * DAY;
      feedStored(
        shop,
        busyDay(20)
          .slice(0, -1)
          .map((each) => ({ ...each, id: `${day}${each.id}` })),
      );
      expect(batchesIn(target), `day ${day}`).toBe(batches + (day === 37 ? 1 : 0));
    }
    feedStored(shop, [clock(21)]);
    expect(recordsIn(target).flatMap(({ type, batch }) => (type === 'folded' ? batch : []))).toEqual([1, 2]);
    expect([
      marksIn(target),
      beside(target),
      runIn(target)
        .past.ledger.books()
        .rounds.map(({ sold }) => sold[0]),
    ]).toEqual([1, ['.checkpoint'], [600, 1, 1800]]);
  });

  it('may give way, and loses no commit that comes during a fold', async () => {
    const shop = aged({ givesWay: true });
    await settled(shop.store);
    shop.time.now = 40 * DAY;
    // Every step is then a slice.
    let tick = 0;
    vi.spyOn(performance, 'now').mockImplementation(() => (tick += 100));
    feedStored(shop, busyDay(20).slice(0, -1));
    let meanwhile = 0;
    for (; shop.store.folds === 0; meanwhile++) {
      feedStored(shop, [sale(on(20), 1)]);
      await new Promise(setImmediate);
    }
    feedStored(shop, [clock(21)]);
    shop.store.close();
    expect(meanwhile).toBeGreaterThan(5);
    const { tally, store } = opened({}, shop.path);
    for (const each of [tally, runIn(shop.path).past])
      expect(each.ledger.books().rounds.at(-1).sold[0]).toBe(600 + meanwhile);
    expect(store.reader.checkpoint).toBeDefined();
  });

  it('is given up without a word when the store closes', async () => {
    const notices = [];
    const shop = aged({ givesWay: true, onNotice: (notice) => notices.push(notice) });
    await settled(shop.store);
    shop.time.now = 40 * DAY;
    let tick = 0;
    vi.spyOn(performance, 'now').mockImplementation(() => (tick += 100));
    feedStored(shop, busyDay(20));
    while (!existsSync(`${shop.path}.new`)) await new Promise(setImmediate);
    shop.store.close();
    await settled(shop.store);
    expect([notices, beside(shop.path), batchesIn(shop.path)]).toEqual([[], ['.checkpoint'], 4]);
  });

  it('folds no journal that is damaged, and says so', () => {
    const notices = [];
    const shop = aged({ onNotice: (notice) => notices.push(notice) });
    fs.writeFileSync(shop.path, readFileSync(shop.path, 'utf8').replace('"units":[600]', '"units":[601]'));
    shop.time.now = 40 * DAY;
    feedStored(shop, busyDay(20));
    expect([notices, batchesIn(shop.path)]).toEqual([[expect.stringContaining('checksum')], 4]);
  });
});
