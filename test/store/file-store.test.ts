import fs, { appendFileSync, existsSync, readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { tabulate } from '../../src/math/vector.js';
import { runNow } from '../../streams/io/steps.js';
import {
  newMark,
  readCheckpointFile,
  writeCheckpointFile,
} from '../../streams/store/file/checkpoint-file.js';
import { keepCopy } from '../../streams/store/file/damage.js';
import { CHUNK_BYTES, fileLines, lineNumberAt } from '../../streams/store/file/file-lines.js';
import { FileStore } from '../../streams/store/file/file-store.js';
import { Fold } from '../../streams/store/file/fold.js';
import { KEPT_FOR } from '../../streams/store/format/records.js';
import { isJournal } from '../../streams/store/file/read-journal.js';
import { rewrite } from '../../streams/store/file/rewrite.js';
import { lineOf } from '../../streams/store/format/lines.js';
import { openRun } from '../../streams/store/open-run.js';
import { restore } from '../../streams/store/restore.js';
import { scratch } from '../support/cli.js';
import { feedStored, recordsIn, runIn } from '../support/journals.js';
import { CAFE, clock, on, sale } from '../support/shop-events.js';

const file = scratch();
let made = 0;
const FOLDER_SYNCS = process.platform === 'win32' ? 0 : 1;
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
    expect([files.mock.calls.length, folders.mock.calls.length]).toEqual([1, FOLDER_SYNCS]);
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

  it.each(['ENOSPC', 'EDQUOT', 'EFBIG', 'EACCES'])('blames the machine for a full disk alone: %s', (code) => {
    const { recorder } = opened();
    spyOn('writeFileSync', () => {
      throw Object.assign(new Error(code), { code });
    });
    expect(() => recorder.flush()).toThrow(
      expect.objectContaining(
        code === 'EACCES' ? { name: 'InputError' } : { cause: expect.objectContaining({ code }) },
      ),
    );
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

describe('a file of several chunks', () => {
  it.each([-2, -1, 0, 1])("has its lines, with a line end %d bytes from a chunk's last", (shift) => {
    const lines = ['a'.repeat(CHUNK_BYTES - 1 + shift), '', ' é ', 'b'.repeat(2 * CHUNK_BYTES), 'c'];
    const bytes = Buffer.from(lines.join('\n'));
    const path = file('chunks', bytes);
    const read = [...fileLines(path)];
    expect(read.map(({ text }) => text.length)).toEqual([lines[0].length, 1, lines[3].length, 1]);
    expect(read.map(({ start }) => lineNumberAt(path, start))).toEqual([1, 3, 4, 5]);
    expect(read.every((line) => line.bytes.equals(bytes.subarray(line.start, line.end)))).toBe(true);
    expect([...fileLines(path, read[2].end)].map(({ text }) => text)).toEqual(['c']);
  });

  it.each([0, CHUNK_BYTES - 20, 2 * CHUNK_BYTES])(
    "has its checkpoint's mark, with %d bytes after that",
    (after) => {
      const [mark, bytes] = [newMark(0), Buffer.alloc(after === 0 ? 17 * CHUNK_BYTES : 9, 'ab\ncd')];
      for (const before of ['', 'first\n']) {
        const path = file('marked', `${before}${mark}\n${'x'.repeat(after)}`);
        runNow(writeCheckpointFile(path, mark, bytes));
        const found = readCheckpointFile(path);
        expect([found.start, bytes.equals(found.bytes)]).toEqual([before.length, true]);
      }
    },
  );

  it('is rewritten whole, and never with much of it still to reach the disk', () => {
    const [path, lines] = [file('rewritten', 'old'), tabulate(20, (k) => String(k % 10).repeat(CHUNK_BYTES))];
    const [syncs, folders] = [spyOn('fdatasyncSync'), spyOn('fsyncSync')];
    runNow(rewrite(path, lines, () => (expect(readFileSync(path, 'utf8')).toBe('old'), [])));
    expect(readFileSync(path, 'utf8') === `${lines.join('\n')}\n`).toBe(true);
    expect([syncs.mock.calls.length, folders.mock.calls.length]).toEqual([3, FOLDER_SYNCS]);
  });
});

it('keeps a copy over no earlier one, and has it on disk', () => {
  const [path, syncs] = [file('copied', 'one'), spyOn('fsyncSync')];
  expect(
    [keepCopy(path), keepCopy(file('copied', 'two'))].map((copy) => [copy, readFileSync(copy, 'utf8')]),
  ).toEqual([
    [`${path}.kept-1`, 'one'],
    [`${path}.kept-2`, 'two'],
  ]);
  expect(syncs).toHaveBeenCalledTimes(2 * (1 + FOLDER_SYNCS));
});

describe('a fold', () => {
  const batch = (number, settledIn?) => ({
    type: 'batch',
    batch: number,
    source: 'a "till"',
    at: 10,
    settledIn,
  });
  const note = (name, value) => ({ type: 'note', name, value });
  const opens = (round, at) => ({ type: 'clock', round, time: 0, at });
  /** Gives what is left of the records, or false if there is nothing to fold. */
  function folded(records, now, later = []) {
    const lines = [...records, ...later].map(
      (record, k) => `${lineOf(JSON.stringify(record), k + 1, k === 1)}\n`,
    );
    const fold = new Fold(file('fold.jsonl', lines.join('')), lines.slice(0, records.length).join('').length);
    return runNow(fold.survey(KEPT_FOR + now)) && [...fold.lines()].map((line) => JSON.parse(line));
  }

  it('joins the batches that were settled a month ago with the notes that no longer stand', () => {
    const records = [
      batch(12, 10),
      note('a', 1),
      note('b', 2),
      batch(13),
      batch(14, 11),
      note('a', 3),
      opens(10, 99),
      opens(11, 100),
    ];
    const [first, ...rest] = folded(records, 100, [note('b', 4), opens(12, 0), batch(15, 1)]);
    expect(first).toMatchObject({ type: 'folded', from: 1, batch: 12, n: 2, more: true });
    expect(rest.map(({ n }) => n)).toEqual([3, 4, 5, 6, 7, 8]);
    expect(folded([opens(10, undefined), batch(1, 10)], 1).map(({ type }) => type)).toEqual([
      'clock',
      'folded',
    ]);
  });

  it('leaves all that is newer, or that a retraction may have opened again', () => {
    expect(folded([batch(1, 10), opens(10, 100)], 100)).toBe(false);
    expect(folded([batch(1, 11), opens(10, 0)], 100)).toBe(false);
    expect(folded([batch(1, 10), opens(10, 0), { type: 'retraction', batch: 2, since: 2 }], 100)).toBe(false);
  });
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
