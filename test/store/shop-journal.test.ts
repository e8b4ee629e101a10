import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { of } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { seeded } from '../../src/math/random.js';
import { scratch } from '../support/cli.js';
import { feedStored, learnShop, onJournal, recordsIn, runIn } from '../support/journals.js';
import {
  CAFE,
  CAKE,
  CHAIN,
  TEA,
  chasing,
  clock,
  count,
  edit,
  feed,
  on,
  sale,
  shuffled,
  tallyOf,
  tradingDays,
} from '../support/shop-events.js';

const file = scratch();
let made = 0;
const newPath = () => file(`${made++}.jsonl`);

/** One process's life: it resumes, takes the events, and ends with no warning. */
const live = (path, problem, events, policy?, now?) =>
  onJournal(
    path,
    problem,
    (shop) => {
      const books = feedStored(shop, events, policy);
      return { ...shop, books, last: books.at(-1) };
    },
    { now },
  );
const teaSold = ({ rounds }) => rounds.map(({ sold }) => sold[0]);

it.each([1, 2, 3])(
  'keeps the books of an unbroken run, though stopped every few events (seed %d)',
  (seed) => {
    const random = seeded('stops', seed);
    const days = tradingDays(seed, 20);
    const some = (day) => (day?.lines ?? []).filter(({ good }) => !good.startsWith('bun') && random() < 0.4);
    const events = days.flatMap(({ day, notices, lines }, k) => {
      const noon = count(on(day, 13), 9, { store: 'south' });
      const todays = [...notices, noon, ...lines.filter(() => random() < 0.7)];
      return [
        ...shuffled([...todays, ...some(days[k - 3]), ...some(days[k + 2])], random),
        clock(day + 1, 0.1),
      ];
    });
    const [path, books] = [newPath(), []];
    for (let k = 0; k < events.length; k += 13)
      books.push(...live(path, CHAIN, events.slice(k, k + 13), chasing).books);
    expect(books).toStrictEqual(feed(tallyOf(CHAIN), events, chasing));
  },
);

it('loses and doubles nothing, wherever a crash cuts the writing of a clock', () => {
  const events = [
    sale(on(1), 1, { id: 1 }),
    clock(2),
    sale(on(1), 2),
    sale(on(2), 4, { id: 2 }),
    sale(on(3), 8),
    edit(on(2), { unitCost: 2 }),
  ];
  const path = newPath();
  live(path, CAFE, events);
  const { size } = statSync(path);

  live(path, CAFE, [clock(3)]);
  const whole = readFileSync(path);
  const rest = [sale(on(2), 4, { id: 2 }), clock(3), clock(4)];
  const expected = feed(tallyOf(CAFE), [...events, ...rest]).at(-1);
  expect(teaSold(expected)).toEqual([3, 4, 8]);
  for (let length = size; length <= whole.length; length++) {
    if (length % 9 !== 0 && whole[length] !== 10 && whole[length - 1] !== 10) continue;
    writeFileSync(path, whole.subarray(0, length));
    expect(live(path, CAFE, rest)).toMatchObject({ last: expected });
    expect(runIn(path).past.ledger.books().rounds).toEqual(expected.rounds);
  }
});

it('keeps the sales of a round whose clock failed halfway, and saves no checkpoint of it', () => {
  const path = newPath();
  const failure = onJournal(path, CAFE, ({ tally, recorder }) => {
    const add = tally.ledger.add.bind(tally.ledger);
    tally.ledger.add = (entry) => (entry.type === 'clock' ? new Array(-1) : add(entry));
    let thrown;
    of(sale(on(1), 7), clock(2))
      .pipe(learnShop(tally, recorder))
      .subscribe({ error: (error) => (thrown = error) });
    expect(recorder.checkpoint()).toBeUndefined();
    return thrown;
  });
  expect(failure).toBeInstanceOf(RangeError);
  expect(teaSold(live(path, CAFE, [clock(2)]).last)).toEqual([7]);
});

it('has the same ledger for totals as for till lines', () => {
  const [totals, lines] = ['totals', 'lines'].map((form) => {
    const path = newPath();
    const events = tradingDays(1, 6).flatMap((day) => [...day.notices, ...day[form], clock(day.day + 1)]);
    live(path, CHAIN, events, chasing);
    return recordsIn(path).filter(({ type }) => type !== 'batch');
  });
  expect(lines).toEqual(totals);
});

describe('a batch', () => {
  const batchesIn = (path) => recordsIn(path).filter(({ type }) => type === 'batch');

  it('has its events as they were taken, with their orders, SKUs and repeats, and nothing else', () => {
    const path = newPath();
    const first = sale(on(1, 9), 2, { id: 'a', order: 1041, sku: 'T1', customer: 'private' });
    const early = sale(on(3), 1, { good: 'cake', order: {}, sku: '' });
    live(path, CAFE, [first, early, first, count(on(1), 5), clock(2), sale(on(2), 1)], undefined, () => 777);
    live(path, CAFE, [edit(on(2), { max: 7 })]);
    const tea = {
      round: [1],
      elapsed: [9 * 3_600_000],
      good: ['tea'],
      store: [0],
      units: [2e6],
      revenue: [4e6],
    };
    expect(batchesIn(path)).toMatchObject([
      {
        batch: 1,
        source: 'test',
        settledIn: 3 + 14 + 1,
        sales: { good: ['tea', 'cake'], id: ['a', null], order: ['1041', null], sku: ['T1', null] },
        repeats: { ...tea, id: ['a'] },
        notices: [{ type: 'stock', quantity: 5 }],
        clock: Date.parse(on(2)),
      },
      { batch: 1, sales: { round: [2] } },
      { batch: 2, notices: [{ edit: { max: 7 } }] },
    ]);
    expect(Object.keys(batchesIn(path)[1].sales)).toEqual(Object.keys(tea));
    expect(readFileSync(path, 'utf8')).toContain('"source":"test","at":777');
    expect(readFileSync(path, 'utf8')).not.toContain('private');
  });

  it('has null for the sales before and after the one that has a label', () => {
    const path = newPath();
    live(
      path,
      CAFE,
      [{}, { id: 1, order: 2, sku: 3 }, {}].map((labels) => sale(on(1), 1, labels)),
    );
    expect(batchesIn(path)[0].sales).toMatchObject({
      id: [null, '1', null],
      order: [null, '2', null],
      sku: [null, '3', null],
    });
  });

  it('is cut into records of a modest size, and lasts over commits while it is open', () => {
    const path = newPath();
    onJournal(path, CAFE, (shop) => {
      shop.recorder.beginBatch({ source: 'upload' });
      for (const length of [5001, 1]) feedStored(shop, Array(length).fill(sale(on(1), 1)));
      shop.recorder.endBatch();
      feedStored(shop, [sale(on(1), 1)]);
    });
    expect(batchesIn(path).map(({ batch, source, sales }) => [batch, source, sales.good.length])).toEqual([
      [1, 'upload', 5000],
      [1, 'upload', 1],
      [1, 'upload', 1],
      [2, 'test', 1],
    ]);
  });
});

const DAY = 86_400_000;
const busyDay = (day, length = 1000) => [
  ...Array.from({ length }, (_, k) => sale(on(day), 1, { id: `${day} ${k}`.padEnd(100) })),
  clock(day + 1),
];

describe('a checkpoint', () => {
  function saved() {
    const path = newPath();
    live(path, CAFE, [...busyDay(1), ...busyDay(2), ...busyDay(3).slice(0, -1), count(on(3, 12), 9)]);
    live(path, CAFE, [sale(on(3), 5)]);
    return path;
  }
  /** A repeat, and then the round's end. */
  const ending = (path) => live(path, CAFE, [busyDay(2)[7], clock(4)]);
  const expectRight = ({ last }) => expect([teaSold(last), last.stock[0]]).toEqual([[1000, 1000, 1005], 9]);

  it('is not written for a small journal', () => {
    const path = newPath();
    live(path, CAFE, busyDay(1));
    expect(existsSync(`${path}.checkpoint`)).toBe(false);
  });

  it('stands for the records before it, which are then not read', () => {
    const path = saved();
    writeFileSync(path, readFileSync(path, 'utf8').replace('"lines":[0]', '"lines":[1]'));
    const outcome = ending(path);
    expectRight(outcome);
    expect(outcome.usedCheckpoint).toBe(true);
    expect(() => runIn(path)).toThrow(/line \d+: its checksum does not match/);
  });

  const flip = (place) => (path) => {
    const bytes = readFileSync(path);
    bytes[Math.floor(place * bytes.length)] ^= 1;
    writeFileSync(path, bytes);
  };
  it.each([
    ['is missing', (path) => rmSync(path)],
    ['is empty', (path) => writeFileSync(path, '')],
    ['has a damaged mark', flip(0)],
    ['is damaged', flip(0.6)],
    ["is another journal's", (path) => copyFileSync(`${saved()}.checkpoint`, path)],
  ])('is done without if it %s, and is written again', (_, harm) => {
    const path = saved();
    harm(`${path}.checkpoint`);
    const outcome = ending(path);
    expectRight(outcome);
    expect([outcome.usedCheckpoint, live(path, CAFE, []).usedCheckpoint]).toEqual([false, true]);
  });

  it('still fits a journal that was saved with a byte order mark and CRLF', () => {
    const path = saved();
    writeFileSync(path, `\uFEFF${readFileSync(path, 'utf8').replaceAll('\n', '\r\n')}`);
    const outcome = ending(path);
    expectRight(outcome);
    expect([outcome.usedCheckpoint, runIn(path).lastRound]).toEqual([true, 4]);
  });

  it('stops nothing if it cannot be written', () => {
    const path = newPath();
    const { notices } = onJournal(path, CAFE, (shop) => {
      mkdirSync(`${path}.checkpoint`);
      feedStored(shop, busyDay(1, 3000));
      return shop;
    });
    expect(notices).toEqual([expect.stringContaining('no checkpoint or fold could be written')]);
    expect(teaSold(live(path, CAFE, [clock(3)]).last)).toEqual([3000]);
  });
});

describe('old batches', () => {
  const oddments = [edit(on(1), { ...TEA, name: 'bun' }), sale(on(90), 3, { id: 'early' })];
  /** @param daysApart How far the wall clock moves with each of the shop's days. */
  function traded(daysApart) {
    const [path, events] = [newPath(), []];
    for (let day = 1; day <= 70; day++) {
      const writes = [...(day === 1 ? oddments.map((each) => [each]) : []), busyDay(day, 300)];
      events.push(...writes.flat());
      onJournal(
        path,
        CAFE,
        (shop) =>
          writes.forEach((each) => (shop.recorder.note('cursor', day), feedStored(shop, each, chasing))),
        { now: () => day * daysApart * DAY },
      );
    }
    const firstRounds = recordsIn(path).flatMap(
      ({ type, sales }) => (type === 'batch' && sales?.round[0]) || [],
    );
    return { path, events, firstRounds };
  }

  it('are folded once they have been settled for a month, and nothing is lost by it', () => {
    const { path, events, firstRounds } = traded(1);
    const [early, oldest] = firstRounds;
    expect(early).toBe(90);
    // Two weeks of late sales, a month, and up to a week and a checkpoint since the last fold.
    expect(70 - oldest).toBeGreaterThanOrEqual(14 + 31);
    expect(70 - oldest).toBeLessThan(14 + 31 + 15);
    expect(recordsIn(path).filter(({ type }) => type === 'note').length).toBeLessThan(15);
    const run = runIn(path);
    expect([run.lastBatch, run.notes.get('cursor')]).toEqual([72, 70]);
    const rest = [busyDay(69)[5], oddments[1], clock(91)];
    const unbroken = feed(tallyOf(CAFE), [...events, ...rest], chasing).at(-1);
    expect(feed(run.past, rest, chasing).at(-1)).toEqual(unbroken);
    expect(live(path, CAFE, rest, chasing)).toMatchObject({ last: unbroken, usedCheckpoint: true });
  });

  it("go by their time of receipt, and not by the shop's clock", () =>
    expect(traded(0.4).firstRounds).toHaveLength(71));
});

describe('an edited problem', () => {
  const first = { ...CAFE, goods: [{ ...TEA, maxStep: 0.1 }, CAKE] };
  const begun = () => {
    const path = newPath();
    live(path, first, [sale(on(1), 1), clock(2), edit(on(2, 9), { unitCost: 1.2, max: 6 })]);
    return path;
  };

  it('acts as good events, from the next action on', () => {
    const path = begun();
    const second = {
      ...CAFE,
      seed: 5,
      goods: [
        { ...TEA, name: 'bun', stock: 4 },
        { ...TEA, unitCost: 1.5 },
      ],
    };
    live(path, second, []);
    const { goods, rounds, stock, seed } = live(path, second, [clock(3)]).last;
    expect(goods).toMatchObject([
      { name: 'tea', unitCost: 1.5, high: 6, maxStep: undefined, editedIn: 3 },
      { name: 'cake', retired: true },
      { name: 'bun', retired: false },
    ]);
    expect([rounds[0].unitCosts[0], stock[2], seed]).toEqual([1, 4, 5]);
  });

  it.each([
    [{ from: '2026-03-02' }, '"from" has changed'],
    [{ period: 'week' }, '"period" has changed'],
    [{ timeZone: 'Asia/Tokyo' }, '"timeZone" has changed'],
    [{ stores: ['north'] }, '"stores" has changed'],
    [{ goods: [{ ...TEA, min: 7, start: 7 }] }, 'the edit of "tea": min 7 is above max 6'],
  ])('is refused with %j, and nothing is written', (fields, message) => {
    const path = begun();
    const contents = () => readFileSync(path);
    const before = contents();
    expect(() => live(path, { ...first, ...fields }, [])).toThrow(message);
    expect(contents()).toEqual(before);
  });
});

it('opens a journal of version 2', () => {
  const books = runIn('test/fixtures/journal-v2-shop.jsonl').past.ledger.books();
  expect(books).toMatchObject({ round: 4, lastActionIn: 4, stores: ['north', 'south'] });
  expect(books.goods).toMatchObject([
    { name: 'tea', unitCost: 2.5, maxStep: undefined },
    { name: 'cake', retired: true },
    { name: 'bun' },
  ]);
  expect([...books.prices]).toEqual([2.5, 3, 3, 3, 2, 2]);
  expect([...books.pinned]).toEqual([0, 1, 0, 0, 0, 0]);
  expect(books.stock[0]).toBe(17);
  expect(books.context.get('weather').shop).toBe('rain');
  expect(books.rounds.map(({ sold }) => [...sold])).toEqual([
    [5, 1, 0, 0],
    [3, 0, 0, 0, 0, 0.5],
  ]);
});
