// Formats 1 to 3 are rewritten in format 4. test/package/second-release.test.ts has all that they could hold.
import { existsSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runNow } from '../../streams/io/steps.js';
import { DamagedFile } from '../../streams/store/file/damage.js';
import { migrate } from '../../streams/store/file/migrate.js';
import { JournalReader } from '../../streams/store/file/read-journal.js';
import { examine } from '../../streams/store/file/repair.js';
import { isSumRight, lineOf } from '../../streams/store/format/lines.js';
import { cli, jsonLines, scratch } from '../support/cli.js';
import { harm, harmed } from '../support/harm.js';
import { feedStored, onJournal, runIn } from '../support/journals.js';
import { feed } from '../support/shop-events.js';

const file = scratch();
const OLD = 'test/fixtures/626de03/journals';
const [JOURNAL, INBOX] = ['', '.inbox'].map((ending) => readFileSync(`${OLD}/shop-events.jsonl${ending}`));
const problemIn = (text) => jsonLines(String(text)).findLast(({ type }) => type === 'problem').problem;
const problem = problemIn(JOURNAL);

let made = 0;
function copied(inbox = INBOX, journal = JOURNAL) {
  const path = file(`${made++}.jsonl`, journal);
  if (inbox) writeFileSync(`${path}.inbox`, inbox);
  return path;
}
const filesBeside = (path) =>
  readdirSync(file(''))
    .map((name) => file(name))
    .flatMap((each) => (each.startsWith(`${path}.`) ? each.slice(path.length) : []));

/** The teas of Cork in the open round, which only the inbox has. */
const resume = (path) =>
  onJournal(path, problem, ({ tally, loss, notices }) => {
    const { rounds } = feed(tally, [{ type: 'clock', time: '2025-03-08' }]).at(-1);
    return { loss, notices, teas: rounds.find(({ round }) => round === 6)?.sold[0] };
  });
const TEAS = 18;

it('gives every record a checksum, keeps the old files, and then needs only the new one', () => {
  const path = copied();
  expect(resume(path)).toEqual({ teas: TEAS, notices: [expect.stringContaining(`${path}.kept-1`)] });
  expect(readFileSync(path, 'utf8').trim().split('\n').every(isSumRight)).toBe(true);
  expect(filesBeside(path)).toEqual(['.inbox.kept-1', '.kept-1']);
  expect([readFileSync(`${path}.kept-1`), readFileSync(`${path}.inbox.kept-1`)]).toEqual([JOURNAL, INBOX]);
  expect(resume(path)).toEqual({ teas: TEAS, notices: [] });
});

it("keeps the file's permissions", () => {
  const path = file('private.jsonl');
  writeFileSync(path, JOURNAL, { mode: 0o600 });
  resume(path);
  expect(statSync(path).mode & 0o777).toBe(process.platform === 'win32' ? 0o666 : 0o600);
});

it('leaves the old files as they were if the new one does not read back', () => {
  const path = copied();
  const reader = new JournalReader(path, (inbox) => inbox.records());
  const lines = [...reader.load(true)];
  reader.load = () => [...lines, lines.at(-1)].values();
  expect(() => runNow(migrate(reader))).toThrow('could not be read back');
  expect([readFileSync(path), filesBeside(path)]).toEqual([JOURNAL, ['.inbox']]);
});

it('drops the records of a clock that a crash cut short', () => {
  const sales = '{"type":"sales","round":6,"open":[0],"lines":[0],"units":[99],"revenue":[99]}\n';
  const { teas, notices } = resume(copied(INBOX, Buffer.from(`${JOURNAL}${sales}{"type":"clo`)));
  expect([teas, notices[0]]).toEqual([TEAS, expect.stringContaining('line 25 was cut short')]);
});

it('asks again for a history that format 2 may have only a part of', () => {
  const text = readFileSync(`${OLD}/shop-history.jsonl`, 'utf8');
  const path = file('part.jsonl', text.slice(0, text.indexOf('{"type":"history"')));
  expect(cli(['run', file('part.json', problemIn(text)), '--journal', path])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('give that again'),
  });
});

it('reads a run from Kafka that goes on in format 4', () => {
  const clock = { type: 'clock', round: 7, time: Date.UTC(2025, 2, 7, 12) };
  const line = lineOf(JSON.stringify(clock), 1, false);
  expect(runIn(copied(null, Buffer.from(`${JOURNAL}${line}\n`))).past.ledger.round).toBe(7);
  expect(() => runIn(copied(null, Buffer.from(`${JOURNAL}${line.replace('7', '8')}\n`)))).toThrow('checksum');
});

describe('an inbox of format 2', () => {
  const OTHER = readFileSync(`${OLD}/shop-rules.jsonl.inbox`);

  it.each([
    ['is missing', null, JOURNAL],
    ['belongs to another run', OTHER, JOURNAL],
    [
      'is older than the journal',
      INBOX,
      Buffer.from(`${JOURNAL}{"type":"clock","round":7,"time":1741348800000}\n`),
    ],
  ])('is done without if it %s, and no repeat counts', (fault, inbox, journal) => {
    const path = copied(inbox, journal);
    const { loss, teas } = resume(path);
    expect([teas, loss]).toEqual([
      undefined,
      expect.stringContaining(`.inbox ${fault}. Send the events from`),
    ]);
    expect(existsSync(`${path}.inbox.kept-1`)).toBe(inbox !== null);
    const late = {
      type: 'sale',
      time: '2025-03-05',
      good: 'tea',
      store: 'Cork',
      quantity: 1,
      price: 1,
      id: 'x',
    };
    expect(() => onJournal(path, problem, (shop) => feedStored(shop, [late]))).toThrow('may be a repeat');
  });

  it('still fits a journal that was saved with a byte order mark and CRLF', () => {
    const saved = Buffer.from(`\uFEFF${String(JOURNAL).replaceAll('\n', '\r\n')}`);
    expect(resume(copied(INBOX, saved))).toMatchObject({ teas: TEAS, loss: undefined });
  });

  it('drops a last write that was cut short, and says so', () => {
    const { notices, loss } = resume(copied(INBOX.subarray(0, -5)));
    expect([notices[0], loss]).toEqual([
      expect.stringContaining('bytes were cut short by a crash'),
      undefined,
    ]);
  });

  it('is refused after any damage, or else read right; and a repair never counts more', () => {
    const outcomes = new Set();
    fc.assert(
      fc.property(harm, (how) => {
        const bytes = harmed(INBOX, how);
        // One that has lost a part of its end is what a crash leaves.
        fc.pre(bytes.length >= INBOX.length && !bytes.equals(INBOX));
        const path = copied(bytes);
        expect(() => resume(path)).toThrow(DamagedFile);
        expect([readFileSync(path), readFileSync(`${path}.inbox`)]).toEqual([JOURNAL, bytes]);
        const { repair } = examine(path);
        repair.apply();
        const outcome = /Nothing is lost|all others are kept|does not have yet/.exec(repair.outcome)[0];
        const { teas = 0 } = resume(path);
        outcomes.add(outcome);
        if (outcome === 'all others are kept') expect(teas).toBeLessThanOrEqual(TEAS);
        else expect(teas).toBe(outcome === 'Nothing is lost' ? TEAS : 0);
      }),
      { seed: 1, numRuns: 100 },
    );
    expect(outcomes.size).toBeGreaterThan(1);
  });

  it('loses nothing by the repair of a wrong length', () => {
    const path = copied(Buffer.from(INBOX).fill(INBOX[1] ^ 1, 1, 2));
    const { repair } = examine(path);
    expect(repair.outcome).toBe('Nothing is lost');
    repair.apply();
    expect(resume(path).teas).toBe(TEAS);
  });

  it.each(['emptied', 'deleted'])('is kept, with a notice, when its journal has been %s', (how) => {
    const path = copied(INBOX, Buffer.alloc(0));
    if (how === 'deleted') rmSync(path);
    expect(() => examine(path)).toThrow('missing or empty');
    expect(resume(path).notices).toEqual([expect.stringContaining('damaged')]);
    expect([filesBeside(path), readFileSync(`${path}.inbox.kept-1`)]).toEqual([['.inbox.kept-1'], INBOX]);
  });
});
