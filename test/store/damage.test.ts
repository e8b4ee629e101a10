import { copyFileSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { DamagedFile } from '../../streams/store/file/damage.js';
import { carryOut, examine } from '../../streams/store/file/repair.js';
import { lineOf } from '../../streams/store/format/lines.js';
import { cli, scratch } from '../support/cli.js';
import { harm, harmed } from '../support/harm.js';
import { feedStored, onJournal, recordsIn, runIn } from '../support/journals.js';
import { linesOf } from '../support/server.js';
import { CAFE, clock, feed, on, sale, tallyOf } from '../support/shop-events.js';

const file = scratch();
const teaSold = (tally) =>
  feed(tally, [clock(5)])
    .at(-1)
    .rounds.map(({ sold }) => sold[0]);

/** Resumes, and takes each list of events as one commit. Gives what a clock would then count. */
const resume = (path, writes = []) =>
  onJournal(path, CAFE, (shop) => ({
    ends: writes.map((events) => (feedStored(shop, events), statSync(path).size)),
    notices: shop.notices,
    sold: teaSold(shop.tally),
  }));

const sold = (day, quantity) => sale(on(day), quantity, { id: `${day} ${quantity}` });
const WRITES = [[sold(1, 1), sold(3, 2)], [clock(2)], [sold(2, 4)], [sold(2, 8), sold(1, 16)], [sold(2, 32)]];
function soldAfter(writes) {
  const tally = tallyOf(CAFE);
  feed(tally, WRITES.slice(0, writes).flat());
  return teaSold(tally);
}

describe('a journal', () => {
  const path = file('shop.jsonl');
  let whole, ends, lines;
  beforeAll(() => {
    ({ ends } = resume(path, WRITES));
    whole = readFileSync(path);
    lines = String(whole).split(/(?<=\n)/);
    expect(soldAfter(5)).toEqual([17, 44, 2]);
  });

  function expectRightOrRefused(bytes) {
    writeFileSync(path, bytes);
    let outcome;
    try {
      outcome = resume(path);
    } catch (error) {
      expect(error.name).toBe('InputError');
      expect(error.message).toMatch(/shop\.jsonl: line \d+: /);
      expect(readFileSync(path).equals(bytes)).toBe(true);
      return;
    }
    expect(outcome.sold).toEqual(soldAfter(5));
  }
  const flipped = (at, bit) => Buffer.from(whole).fill(whole[at] ^ (1 << bit), at, at + 1);

  it('is refused, and left as it is, after any one flipped bit', () => {
    for (let at = 0; at < whole.length; at++) expectRightOrRefused(flipped(at, at % 8));
  });

  it('gives the right state or a refusal after any damage', () => {
    fc.assert(
      fc.property(harm, (how) => {
        const bytes = harmed(whole, how);
        // A file that has lost its last line end is what a crash leaves.
        fc.pre(bytes.at(-1) === 10 && !whole.subarray(0, bytes.length).equals(bytes));
        expectRightOrRefused(bytes);
      }),
      { seed: 1, numRuns: 1000 },
    );
    for (const end of ends.slice(0, -1)) expectRightOrRefused(Buffer.from(whole).fill(0, end));
  });

  it('loses only the unfinished commit, and says so, wherever a crash cuts it', () => {
    for (let length = ends[0]; length < whole.length; length++) {
      if (length % 7 !== 0 && !whole.subarray(length - 2, length + 2).includes(10)) continue;
      writeFileSync(path, whole.subarray(0, length));
      const { sold, notices } = resume(path, [[]]);
      // A commit that lacks only its line end is whole.
      const commits = ends.filter((end) => end - 1 <= length).length;
      expect([sold, notices.length]).toEqual([soldAfter(commits), ends[commits - 1] >= length ? 0 : 1]);
      expect(readFileSync(path)).toEqual(whole.subarray(0, ends[commits - 1]));
    }
  });

  it('counts a doubled commit once, and misses no line', () => {
    for (let k = 0; k < lines.length; k++) {
      writeFileSync(path, lines.toSpliced(k, 0, lines[k]).join(''));
      expect(resume(path).sold).toEqual(soldAfter(5));
      if (k === 0 || k === lines.length - 1) continue;
      writeFileSync(path, lines.toSpliced(k, 1).join(''));
      expect(() => resume(path)).toThrow(`line ${k + 1}: record ${k + 1} is missing`);
    }
  });

  const withLast = (record, number = lines.length + 1) =>
    file('added.jsonl', `${whole}${lineOf(JSON.stringify(record), number, false)}\n`);

  it('refuses the records of a second writer, and of a newer release', () => {
    for (const number of [1, lines.length])
      expect(() => resume(withLast({ type: 'revived' }, number))).toThrow('two writers');
    expect(() => resume(withLast({ type: 'coupon' }))).toThrow(/newer release$/);
    expect(() => resume(withLast({ type: 'problem', version: 5 }))).toThrow(/version 5, from a newer .* 4$/);
  });

  it('counts every sale once after a repair, when the input is sent again', () => {
    fc.assert(
      fc.property(fc.integer({ min: lines[0].length, max: whole.length - 1 }), fc.nat(7), (at, bit) => {
        writeFileSync(path, flipped(at, bit));
        for (let repair; (repair = examine(path).repair);) repair.apply();
        const [{ ledger }, again] = [runIn(path).past, WRITES.flat()];
        // As the repair says: what was sent since the open round began.
        const isEarlyLost = !readFileSync(path, 'utf8').includes('"3 2"') && ledger.round === 2;
        const { sold } = resume(path, [ledger.round === 2 ? again.slice(3) : again]);
        expect(sold).toEqual(isEarlyLost ? [17, 44] : soldAfter(5));
      }),
      { seed: 1, numRuns: 150 },
    );
  });

  it('loses only a damaged batch, and keeps the file as it was', () => {
    const damaged = String(whole).replace('"2 4"', '"2 5"');
    writeFileSync(path, damaged);
    expect(() => resume(path)).toThrow(DamagedFile);
    const { repair } = examine(path);
    expect(repair.outcome).toContain('All others are kept');
    expect(readFileSync(carryOut(repair), 'utf8')).toBe(damaged);
    expect(resume(path).sold).toEqual([17, 40, 2]);
  });

  it('loses nothing by the repair of a line that is no record', () => {
    writeFileSync(path, lines.toSpliced(3, 0, '{"type":"checkpoint","tag"\n').join(''));
    const { repair } = examine(path);
    expect(repair.outcome).toBe('Nothing is lost');
    repair.apply();
    expect(readFileSync(path)).toEqual(whole);
  });
});

describe('the repair command', () => {
  const run = (path, events = []) =>
    cli(['run', file('cafe.json', CAFE), '--journal', path], linesOf(events));
  const unitsIn = (path) => recordsIn(path).flatMap(({ units }) => units ?? []);
  function threeDays(name) {
    const path = file(`${name}.jsonl`);
    resume(
      path,
      [1, 2, 3].map((day) => [sale(on(day), day), clock(day + 1)]),
    );
    return path;
  }

  it('says what it would do, does it, and keeps a copy', () => {
    const path = threeDays('command');
    const damaged = readFileSync(path, 'utf8').replace('"units":[2]', '"units":[7]');
    writeFileSync(path, damaged);
    expect(run(path)).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(/line \d+: .* damaged.* repair /),
    });
    expect(cli(['repair', path, '--dry-run']).stdout).toMatch(/Nothing was changed[^]*with 2 of its actions/);
    expect(readFileSync(path, 'utf8')).toBe(damaged);
    expect(cli(['repair', path]).status).toBe(0);
    expect([readFileSync(`${path}.kept-1`, 'utf8'), unitsIn(path)]).toEqual([damaged, [1]]);
    expect(cli(['repair', path]).stdout).toContain('no damage found');
  });

  it.each([
    ['in its last line', (text) => text.replace(/\}\n$/, '|\n')],
    ['by zeros at the end', (text) => text.slice(0, -20) + '\0'.repeat(20)],
    ['in its last line end', (text) => text.replace(/\n$/, '*')],
  ])('keeps the commits before damage %s', (name, damage) => {
    const path = threeDays(name);
    writeFileSync(path, damage(readFileSync(path, 'utf8')));
    expect(() => resume(path)).toThrow(/line \d+: .* damaged.* repair "/);
    examine(path).repair.apply();
    expect([resume(path).sold, unitsIn(path)]).toEqual([
      [1, 2],
      [1, 2],
    ]);
  });

  it('does not take a journal whose line ends have become CR for one torn line', () => {
    for (const sound of ['test/fixtures/journal-v2-shop.jsonl', threeDays('lf')]) {
      const text = readFileSync(sound, 'utf8').replaceAll('\n', '\r');
      const path = file('cr.jsonl', text);
      expect(() => resume(path)).toThrow('damaged');
      expect(readFileSync(path, 'utf8')).toBe(text);
    }
  });

  it('leaves alone a file that is no journal, or has lost its problem', () => {
    const notes = file('notes.txt', 'tea,3\nbun,4\n');
    const headless = file('headless.jsonl');
    copyFileSync('test/fixtures/journal-v1.jsonl', headless);
    writeFileSync(headless, readFileSync(headless, 'utf8').replace('"problem":{', '"problem":['));
    expect(cli(['repair', notes])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('not a journal'),
    });
    expect(cli(['repair', headless])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/line 1: .*damaged.*backup\n/),
    });
    expect(readdirSync(file('')).filter((name) => /^(notes|headless).*\.(kept|lock)/.test(name))).toEqual([]);
  });
});
