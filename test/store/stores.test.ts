import { readFileSync } from 'node:fs';
import { setImmediate as breathe } from 'node:timers/promises';
import { Subject, defer, from, lastValueFrom, map, mergeMap, retry, share, take, toArray } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { learn } from '../../src/index.js';
import { tabulate } from '../../src/math/vector.js';
import { runNow } from '../../streams/io/steps.js';
import { fileStore, learnOnStore, storeChecks } from '../../streams/store/index.js';
import { restore } from '../../streams/store/restore.js';
import { scratch } from '../support/cli.js';
import { marbles } from '../support/contract.js';
import { runIn } from '../support/journals.js';
import { MemoryPartition } from '../support/memory-partition.js';
import { CAFE, TEA, clock, feed, on, sale } from '../support/shop-events.js';

const file = scratch();

/** As a database would be: every answer takes a while. It keeps a checkpoint at every third commit. */
function tableStore(table = { rows: [], commits: 0, saved: undefined }) {
  return {
    table,
    async *load(whole) {
      await breathe();
      const saved = whole ? undefined : table.saved;
      if (saved) yield saved.bytes;
      yield* table.rows.slice(saved?.after ?? 0);
    },
    async commit({ records, checkpoint }) {
      const bytes = ++table.commits % 3 === 0 ? checkpoint?.() : undefined;
      await breathe();
      table.rows.push(...records);
      if (bytes) table.saved = { bytes, after: table.rows.length };
    },
  };
}
const listStore = (rows = []) => ({
  rows,
  load: () => rows,
  commit: ({ records }) => void rows.push(...records),
});
const byName = (create) => {
  const stores = new Map();
  return (run) => stores.get(run) ?? stores.set(run, create()).get(run);
};

describe.each([
  ['a file', (run) => fileStore(file(`${run}.jsonl`))],
  [
    "Kafka's history",
    (
      (partition) => (run) =>
        partition.storeOf(run)
    )(new MemoryPartition()),
  ],
  ['a list', byName(listStore)],
  ['a table', byName(tableStore)],
  ['a query', byName(() => ((store) => ({ ...store, load: async () => store.rows }))(listStore()))],
])('%s', (_, open) => {
  for (const { name, check } of storeChecks(open)) it(name, check);
});

describe('the checks', () => {
  const loading = (loaded) =>
    byName(() => ((store) => ({ ...store, load: (whole) => loaded(store.rows, whole) }))(listStore()));
  const committing = (commit) =>
    byName(() => ((store) => ({ ...store, commit: (turn) => commit(store, turn) }))(tableStore()));
  const changing = (change) => loading((rows) => rows.map(change));
  const shared = listStore();

  it.each([
    ['sorts its rows as text', loading((rows) => rows.toSorted()), /in order/],
    [
      'numbers its rows as text',
      loading((rows) =>
        rows
          .map((_, k) => `${k}`)
          .sort()
          .map((k) => rows[k]),
      ),
      /in order/,
    ],
    ['keeps only Latin-1', changing((row) => Buffer.from(row, 'latin1').toString('latin1')), /any text/],
    ['cuts long rows', changing((row) => row.slice(0, 1e6)), /3 MB/],
    ['gives one page of rows', loading((rows) => rows.slice(0, 1000)), /5,000/],
    ['has one list for all runs', () => shared, /apart/],
    ['begins with a blank row', loading((rows) => ['', ...rows]), /empty at first/],
    ['forgets what it has loaded', loading((rows, whole) => (whole ? rows : rows.splice(0))), /opened again/],
    ['skips rows unless it must give all', loading((rows, whole) => rows.slice(whole ? 0 : 1)), /checkpoint/],
    [
      'makes up a checkpoint',
      loading((rows, whole) => (whole || rows.length === 0 ? rows : [Buffer.from('?'), ...rows])),
      /checkpoint.*not one that it was given/,
    ],
    [
      'asks for a checkpoint too late',
      committing((store, turn) => breathe().then(() => store.commit(turn))),
      /checkpoint.*after an await/,
    ],
    [
      'puts a checkpoint a record early',
      committing(async (store, turn) => {
        const before = store.table.saved;
        await store.commit(turn);
        if (store.table.saved !== before) store.table.saved.after--;
      }),
      /checkpoint/,
    ],
    [
      'drops the records before a checkpoint',
      byName(() => ((store) => ({ ...store, load: () => store.load(false) }))(tableStore())),
      /checkpoint/,
    ],
    [
      'loses the commits that say something',
      committing((store, turn) => turn.output.length > 0 || store.commit(turn)),
      /resumes a shop/,
    ],
  ])('fail a store that %s', async (_, open, failure) => {
    const failures = [];
    for (const { name, check } of storeChecks(open))
      await check().catch(({ message }) => failures.push(`${name}: ${message.slice(0, 100)}`));
    expect(failures).toContainEqual(expect.stringMatching(failure));
  });

  it('close each store that they open, and give each run a name of its own', async () => {
    const [stores, opened, closed] = [byName(listStore), [], []];
    const open = (run) => (opened.push(run), { ...stores(run), close: () => void closed.push(run) });
    for (const { check } of storeChecks(open)) await check();
    expect(closed).toEqual(opened);
    expect(new Set(opened).size).toBe(storeChecks(open).length + 1);
  });
});

const numbered = (events) => events.map((event, k) => ({ ...event, seq: k + 1 }));
const cursorOf = ({ seq }) => seq;
const days = (count) =>
  numbered(tabulate(count, (k) => [sale(on(k + 1), 30 + ((7 * k) % 9)), clock(k + 2)]).flat());
const all = (inputs, operator) => lastValueFrom(from(inputs).pipe(operator, toArray()));
function listening(operator) {
  const [source, said] = [new Subject(), []];
  const subscription = source
    .pipe(operator)
    .subscribe({ next: (each) => said.push(each), error: (error) => said.push(error) });
  return { source, said, stop: () => subscription.unsubscribe() };
}

describe('learnOnStore', () => {
  it(
    'acknowledges each input in order, and a refused one after its error',
    marbles((m) => {
      const [s, c] = days(1);
      const events = m.hot('-----s-x-----c', { s, c, x: { type: 'sale', seq: 9 } });
      const said = events.pipe(
        learnOnStore(CAFE, { store: listStore(), cursorOf }),
        map(({ type, cursor }) => cursor ?? type),
      );
      const values = { z: 'resumed', a: 'action', e: 'error', 1: 1, 2: 2, 9: 9 };
      m.expect(said).toBeObservable('(za)-1-(e9)--(2a)', values);
    }),
  );

  it.each([
    ['a file', () => fileStore(file('crashes.jsonl'))],
    [
      'a table',
      (
        (table) => () =>
          tableStore(table)
      )(tableStore().table),
    ],
  ])('counts sales with no id once through crashes, on %s', async (_, open) => {
    const [events, actions] = [days(12), new Map()];
    for (let life = 1, cursor = 0; cursor < events.length; life++) {
      const { source, said, stop } = listening(learnOnStore(CAFE, { store: open(), cursorOf }));
      await vi.waitUntil(() => said.length > 0, { interval: 1 });
      expect(said[0].cursor ?? 0).toBeGreaterThanOrEqual(cursor);
      for (const event of events.slice(said[0].cursor).slice(0, 5)) {
        source.next(event);
        for (let turns = life % 3; turns > 0; turns--) await breathe();
      }
      await vi.waitUntil(() => said.some(({ type }) => type === 'ack') || said[0].cursor === events.length, {
        interval: 1,
      });
      stop();
      await breathe();
      await breathe();
      cursor = said.findLast((each) => each.cursor).cursor;
      for (const each of said) if (each.type === 'action') actions.set(each.round, each);
    }
    const last = await all([], learnOnStore(CAFE, { store: open(), cursorOf }));
    for (const each of last) if (each.type === 'action') actions.set(each.round, each);
    const result = last.find(({ type }) => type === 'result');
    expect([...actions.values(), result]).toEqual(
      (await all(events, learn(CAFE))).filter(({ type }) => type !== 'warning'),
    );
  });

  it('commits in groups, and says nothing before its commit', async () => {
    const store = tableStore();
    const { source, said, stop } = listening(learnOnStore(CAFE, { store, cursorOf }));
    for (const event of numbered(Array(3000).fill(sale(on(1), 1)))) source.next(event);
    while (said.at(-1)?.cursor !== 3000) {
      const { cursor = 0 } = said.at(-1) ?? {};
      expect(runNow(restore(listStore(store.table.rows)))?.notes.get('cursor') ?? 0).toBeGreaterThanOrEqual(
        cursor,
      );
      await breathe();
    }
    stop();
    expect(said.slice(2).map(({ cursor }) => cursor)).toEqual(tabulate(3000, (k) => k + 1));
    expect(store.table.commits).toBeLessThan(4);
  });

  it('gives a store the messages and the cursor with the records, and takes a policy that waits', async () => {
    const turns = [];
    const store = { load: () => [], commit: (turn) => void turns.push(turn) };
    const policy = async ({ round }) => [{ good: 'tea', price: 2 + round }];
    const said = await all(days(1), learnOnStore(CAFE, { store, cursorOf, policy }));
    expect(said.map(({ type }) => type)).toEqual(['resumed', 'action', 'ack', 'ack', 'action', 'result']);
    expect(turns.flatMap(({ output }) => output)).toEqual(
      said.filter(({ type }) => /action|result/.test(type)),
    );
    expect(turns.flatMap(({ cursor }) => cursor ?? []).at(-1)).toBe(2);
  });

  it('fails with its store, says nothing of that commit, and goes on after retry()', async () => {
    const [inner, events, said] = [tableStore(), days(4), []];
    let failures = 2;
    const store = {
      load: inner.load,
      commit: (turn) =>
        turn.cursor > 3 && failures-- > 0 ? Promise.reject(new Error('gone')) : inner.commit(turn),
    };
    const resumed = new Subject();
    const source = resumed.pipe(
      take(1),
      mergeMap((cursor = 0) => events.slice(cursor)),
    );
    await source.pipe(learnOnStore(CAFE, { store, cursorOf }), retry(2)).forEach((message) => {
      said.push(message);
      if (message.type === 'resumed') resumed.next(message.cursor);
    });
    expect([failures < 0, said.at(-1)]).toEqual([true, (await all(events, learn(CAFE))).at(-1)]);
    expect(said.flatMap(({ type, cursor }) => (type === 'ack' ? cursor : []))).toEqual(events.map(cursorOf));
  });

  it('resumes other kinds too, and needs a way to know a repeat', async () => {
    const [store, pricing] = [listStore(), { kind: 'pricing', goods: [TEA] }];
    await all([{ round: 1, quantities: [5] }], learnOnStore(pricing, { store }));
    expect(await all([{ quantities: [5] }], learnOnStore(pricing, { store }))).toMatchObject([
      { type: 'resumed', cursor: undefined },
      { type: 'action', round: 2 },
      { type: 'error', message: expect.stringContaining('round is missing') },
      { type: 'ack', refusal: { round: 2 } },
      { type: 'result', rounds: 1 },
    ]);
    await expect(all([], learnOnStore(CAFE, { store }))).rejects.toThrow('the kind has changed');
  });

  it('needs an id where there is no cursor, and refuses a cursor that JSON would change', async () => {
    const said = await all([sale(on(1), 1)], learnOnStore(CAFE, { store: listStore(), cursorOf }));
    expect(said[2].message).toContain('id is missing');
    for (const seq of [1n, NaN, new Date(), { offset: 1n }])
      await expect(
        all([{ ...clock(2), seq }], learnOnStore(CAFE, { store: listStore(), cursorOf })),
      ).rejects.toThrow('cursorOf must give');
  });

  it.each(['0', 0, { partition: 'a', offset: 7 }])('resumes at the cursor %j', async (seq) => {
    const store = listStore();
    await all([{ ...clock(2), seq }], learnOnStore(CAFE, { store, cursorOf }));
    expect((await all([], learnOnStore(CAFE, { store })))[0]).toEqual({ type: 'resumed', cursor: seq });
  });

  it('takes a history into an empty store alone', async () => {
    const [store, problem] = [listStore(), { ...CAFE, from: on(2) }];
    for (const quantity of [4, 9]) {
      const history = { from: on(1), events: [sale(on(1), quantity), clock(2)] };
      await all([], learnOnStore(problem, { store, history }));
    }
    expect(
      runNow(restore(store))
        .past.ledger.books()
        .rounds.map(({ sold }) => sold[0]),
    ).toEqual([4]);
  });

  it('waits for the commit that an earlier subscription left, and loads nothing if it is left meanwhile', async () => {
    const store = tableStore();
    const [load, operator] = [vi.spyOn(store, 'load'), learnOnStore(CAFE, { store, cursorOf })];
    const first = listening(operator);
    while (first.said.length < 2) await breathe();
    first.source.next(days(1)[0]);
    first.stop();
    listening(operator).stop();
    expect([(await all([], operator))[0].cursor, load.mock.calls.length]).toEqual([1, 2]);
  });

  it('passes an error on only once the commit under way is done', async () => {
    const store = tableStore();
    const { source, said } = listening(learnOnStore(CAFE, { store, cursorOf }));
    while (said.length < 2) await breathe();
    source.next(days(1)[0]);
    source.error(new Error('dropped'));
    expect(said).toHaveLength(2);
    while (said.length < 3) await breathe();
    expect([said[2].message, store.table.rows.join()]).toEqual([
      'dropped',
      expect.stringContaining('"batch"'),
    ]);
  });

  it('lets go of its store before a retry beyond a share', () => {
    let source;
    const said = [];
    defer(() => (source = new Subject()))
      .pipe(learnOnStore(CAFE, { store: listStore() }), share(), retry(1))
      .subscribe(({ type }) => said.push(type));
    source.error(new Error('dropped'));
    expect(said).toEqual(['resumed', 'action', 'resumed', 'action']);
  });

  it('refuses what is no store, a second subscriber, and a store that has lost a record', async () => {
    expect(() => learnOnStore(CAFE, { store: 'shop.jsonl' })).toThrow('as fileStore(path) has');
    expect(() => learnOnStore(CAFE, { store: listStore(), cursorOf: 'seq' })).toThrow(
      'cursorOf must be a function',
    );
    expect(() => learnOnStore(CAFE, { store: listStore(), cursorof: cursorOf })).toThrow(
      'did you mean "cursorOf"',
    );
    for (const options of [undefined, { store: { load() {} } }, { store: { commit() {} } }])
      expect(() => learnOnStore(CAFE, options)).toThrow('store must have the functions load and commit');
    expect(() => learnOnStore(CAFE, { store: listStore(), sink: [] })).toThrow('sink must be a function');
    expect(() => learnOnStore(CAFE, { store: listStore(), Sink: [] })).toThrow('did you mean "sink"');
    expect(() => learnOnStore(CAFE, { store: listStore(), resume: true })).toThrow(
      'learnOnStore takes no resume',
    );
    const store = listStore();
    const first = listening(learnOnStore(CAFE, { store, cursorOf }));
    await expect(all([], learnOnStore(CAFE, { store }))).rejects.toThrow('one run at a time');
    for (const event of days(1)) first.source.next(event);
    first.stop();
    const resumeOn = (rows) => all([], learnOnStore(CAFE, { store: listStore(rows) }));
    await expect(resumeOn(store.rows.toSpliced(1, 1))).rejects.toThrow(
      "the store's record 2: record 2 is missing",
    );
    await expect(resumeOn(store.rows.slice(0, 1))).rejects.toThrow('the store ends within a commit');
    await expect(resumeOn([{}])).rejects.toThrow('load must give each record as text');
    await expect(resumeOn([Buffer.from('?')])).rejects.toThrow('a checkpoint in the place of a record');
  });
});

describe('format 4', () => {
  const FIXTURE = 'test/fixtures/journal-v4-shop.jsonl';

  it('opens, with every kind of record', () => {
    const types = readFileSync(FIXTURE, 'utf8').match(/(?<=^\{"type":")\w+/gm);
    expect([...new Set(types)].sort().join(' ')).toBe(
      'action batch checkpoint clock events folded history note problem retraction revived sales setAside tests warning',
    );
    const { past, ...rest } = runIn(FIXTURE);
    expect(rest).toMatchObject({
      setAside: undefined,
      lastBatch: 4,
      lastRound: 3,
      messages: [{ after: 2 }, { after: 2 }],
    });
    expect(rest.notes.get('name')).toBe('kiosk');
    expect(past.ledger.lastAction).toMatchObject({ brake: 'unexplained', yielded: [{ rule: 'hold' }] });
    const { rounds, stock } = feed(past, [
      sale(on(3), 100, { id: 'b' }),
      sale(on(3), 8, { id: 'wrong' }),
      clock(4),
    ]).at(-1);
    // The batch that was taken back had 510 teas, the id "wrong" and a clock a year ahead.
    expect([rounds.map(({ sold }) => sold[0]), stock[0]]).toEqual([[1, 2, 4 + 8], 50 - 2 - 12]);
  });
});
