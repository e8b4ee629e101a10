import { crc32 } from 'node:zlib';
import { from, ignoreElements, lastValueFrom, toArray } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { Transcript, problemRecord } from '../../src/problems/transcript.js';
import { runNow } from '../../streams/io/steps.js';
import { checkpointOf, readCheckpoint } from '../../streams/store/format/checkpoint.js';
import { hasSum, isSumRight, lineOf, readLine, saysMore, withSum } from '../../streams/store/format/lines.js';
import { RecordReader } from '../../streams/store/format/record-reader.js';
import { learnOnStore } from '../../streams/store/index.js';
import { loadNote } from '../../streams/store/legacy/notes.js';
import { upgraded } from '../../streams/store/legacy/records.js';
import { openRun } from '../../streams/store/open-run.js';
import { restore } from '../../streams/store/restore.js';
import { runFrom } from '../../streams/store/stored-run.js';
import { CAFE, CAKE, TEA, clock, feed, on, sale, tallyOf } from '../support/shop-events.js';

const PRICING = { kind: 'pricing', goods: [TEA, CAKE] };
const linesOf = (records) => records.map((record, k) => lineOf(JSON.stringify(record), k + 1, false));
const restored = (lines, options?) => runNow(restore({ load: () => lines }, options));
const FIRST = { type: 'problem', version: 4, problem: CAFE };

it('ends a line as the manual says', () => {
  // The check value of CRC-32.
  expect(crc32('123456789')).toBe(0xcbf43926);
  for (let n = 1; n <= 40; n++) {
    const head = `{"type":"é","n":${n}${n % 2 ? ',"more":true' : ''}`;
    const line = lineOf('{"type":"é"}', n, n % 2 === 1);
    expect(line).toBe(`${head},"sum":"${crc32(head).toString(16).padStart(8, '0')}"}`);
    expect([readLine(line), saysMore(line)]).toEqual([
      { json: '{"type":"é"}', number: n, hasMore: n % 2 === 1, sum: crc32(head) },
      n % 2 === 1,
    ]);
    expect([hasSum(`${line} `), isSumRight(line.replace('é', 'e')), saysMore(`${line}}`)]).toEqual([
      false,
      false,
      false,
    ]);
  }
  expect(() => readLine(withSum('{"type":"x"}'))).toThrow('it has no number');
});

it('voids what a retraction covers, but not itself, or what was said and noted', () => {
  const types = 'clock batch note warning setAside revived result failed action retraction action'.split(' ');
  const reader = new RecordReader(0, new Map([[10, 2]]));
  expect(linesOf(types.map((type) => ({ type }))).flatMap((line) => reader.read(line)?.type ?? [])).toEqual(
    'clock note warning setAside revived result failed retraction action'.split(' '),
  );
});

it.each([
  [[{ type: 'note' }], 'record 1: a journal begins with a record of type "problem"'],
  [[{ ...FIRST, version: 3 }], 'record 1: version must be 4, not 3'],
  [[{ ...FIRST, problem: { kind: 'shop' } }], 'record 1: problem: '],
  [[{ ...FIRST, problem: null }], 'record 1: problem: '],
  [[FIRST, { ...FIRST, problem: { kind: 'shop' } }], 'record 2: problem: '],
  [[FIRST, { ...FIRST, problem: { ...CAFE, period: 'week' } }], 'record 2: it records a different problem'],
  [[FIRST, { type: 'folded', from: 3, batch: 0 }], 'record 2: record 2 is missing'],
])('refuses the records %j', (records, message) =>
  expect(() => restored(linesOf(records))).toThrow(`the store's ${message}`),
);

it('names the record that a commit lacks, and counts batches on from those that are gone', () => {
  expect(() => restored([lineOf(JSON.stringify(FIRST), 1, true)])).toThrow('record 2 is missing');
  expect(
    restored(linesOf([FIRST, { type: 'folded', from: 2, batch: 7 }, { type: 'folded', from: 3, batch: 0 }]))
      .lastBatch,
  ).toBe(7);
});

it("saves a market's rounds by columns, whatever each of them holds", () => {
  const observations = [
    { quantities: [1, 2], profit: 3, soldOut: [true, false] },
    { skip: true },
    { quantities: [0, 5], prices: [2, 3], times: [1, null], flows: [1] },
    { quantities: [7, 8], profit: -1, flows: [1, 2], output: [] },
  ];
  const past = new Transcript(problemRecord(PRICING, [{ prices: [2, 3], quantities: [1, 1] }], 'own'));
  observations.forEach((observation, k) => {
    past.add({ type: 'action', round: k + 1, prices: [2 + k, 3] });
    past.add({ type: 'observation', round: k + 1, ...observation });
  });
  past.add({ type: 'action', round: 5, prices: [4, 4] });
  const bytes = checkpointOf({ ...runFrom(past), lastRecord: 10 });
  const run = readCheckpoint(bytes, false);
  expect([run.lastRecord, run.past.outcomeCount, run.past.round]).toEqual([10, 3, 5]);
  expect(run.past.past).toStrictEqual(past.past);
  expect([bytes.subarray(0, 2), bytes.subarray(1)].map((each) => readCheckpoint(each, false))).toEqual([
    undefined,
    undefined,
  ]);
});

describe('a recorder', () => {
  function opened(problem, options, lines = []) {
    const store = { load: () => lines, commit: ({ records }) => void lines.push(...records) };
    return { lines, ...openRun(store, restored(lines), { problem }, { source: 'test', ...options }) };
  }
  const SET_ASIDE = { type: 'setAside', round: 4, reason: 'time', message: 'slow' };
  const said = [
    { type: 'warning', round: 3 },
    { type: 'action', round: 3 },
    { type: 'report', round: 9 },
    { type: 'ack' },
    SET_ASIDE,
  ];

  it("keeps a service's messages in their places, and that it is set aside until it is not", () => {
    const { recorder, machine, lines } = opened(CAFE, { keepsMessages: true });
    machine.setAside = SET_ASIDE;
    recorder.commit({ records: [], output: said });
    const messages = [
      { after: 0, message: said[0] },
      { after: 3, message: SET_ASIDE },
    ];
    for (const run of [recorder.run, restored(lines), readCheckpoint(recorder.checkpoint(), false)])
      expect([run.messages, run.setAside]).toEqual([messages, SET_ASIDE]);
    expect(opened(CAFE, { keepsMessages: true }, lines).machine.setAside).toEqual(SET_ASIDE);
    const plain = opened(CAFE, {}, lines);
    plain.recorder.commit({ records: [], output: [{ type: 'result' }] });
    expect([plain.machine.setAside, restored(lines).setAside, restored(lines).messages]).toEqual([
      undefined,
      undefined,
      messages,
    ]);
    recorder.commit({ records: [], output: [{ type: 'failed' }, { type: 'result' }] });
    expect(recorder.run.messages.slice(2).map(({ message }) => message.type)).toEqual(['failed', 'result']);
  });

  it('saves no market whose rounds it does not keep, and writes nothing once it is closed', () => {
    expect(
      [{}, { keepsRounds: true }].map((options) => !!opened(PRICING, options).recorder.checkpoint()),
    ).toEqual([false, true]);
    const { recorder, lines } = opened(CAFE, {});
    recorder.close();
    recorder.flush();
    expect(lines).toEqual([]);
  });
});

it('lets acks and the resumption go around a sink', async () => {
  const operator = learnOnStore(CAFE, { store: { load: () => [], commit() {} }, sink: ignoreElements() });
  const said = await lastValueFrom(from([clock(2)]).pipe(operator, toArray()));
  expect(said.map(({ type }) => type)).toEqual(['resumed', 'ack']);
});

describe('of the earlier formats', () => {
  it.each([
    [{ type: 'problem', version: 2 }, false, 'version must be 1, not 2'],
    [{ type: 'problem', version: 1, learner: 'own' }, false, 'version must be 3, not 1'],
    [{ type: 'problem', version: 1 }, true, 'version must be 2, not 1'],
    [{ type: 'clock' }, false, 'not "clock"'],
    [{ type: 'clock', round: 0, time: 0 }, true, 'round'],
    ...[
      { lines: [-1] },
      { lines: [0.5] },
      { open: 0 },
      { units: ['1'] },
      { units: [] },
      { revenue: [1, 2] },
    ].map((fields) => [
      { type: 'sales', round: 1, open: [0], lines: [0], units: [1], revenue: [1], ...fields },
      true,
      Object.keys(fields)[0],
    ]),
    [
      { type: 'action', round: 1, from: '', changes: [{ good: 'tea', price: -1, was: 1, why: 'test' }] },
      true,
      'price',
    ],
    [{ type: 'action', round: 1, from: '', changes: [], brake: 'other' }, true, 'brake'],
  ])('%j is refused', (record, isShop, message) => expect(() => upgraded(record, isShop)).toThrow(message));

  it("a round's sales leave the inbox only if its clock reached the journal", () => {
    const soldAfter = (opening) => {
      const tally = tallyOf(CAFE);
      feed(tally, [clock(2)]);
      const note = {
        type: 'sale',
        sale: { round: opening - 1, elapsed: 0, good: 'tea', store: 0, units: 5e6, revenue: 0, id: 'a' },
      };
      for (const each of [note, { type: 'opening', round: opening }]) loadNote(tally, each);
      return feed(tally, [sale(on(2), 1, { id: 'a' }), clock(3)])
        .at(-1)
        .rounds.map(({ sold }) => sold[0]);
    };
    expect([soldAfter(2), soldAfter(3)]).toEqual([[], [5]]);
  });
});
