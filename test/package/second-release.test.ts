// What users made with release 626de03 keeps working. The fixtures are that release's own files: never edit them.
// Only what it stored is compared, since a later learner may decide otherwise.
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, readFileSync, readdirSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { EMPTY, identity, lastValueFrom, toArray } from 'rxjs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { learnOnJournal } from 'watch-and-learn/kafka';
import { viewOf } from '../../dist/streams/http/view/index.js';
import { cli, jsonLines, skipsPython } from '../support/cli.js';
import { recordsIn } from '../support/journals.js';
import { MemoryPartition } from '../support/memory-partition.js';
import { linesOf, servers } from '../support/server.js';
import { storedFacts } from '../support/stored-facts.js';

const FIXTURES = 'test/fixtures/626de03';
const LEARNER = ['--learner', `${FIXTURES}/examples/hill-climber.js`];
const { file, serve, command } = servers();

const read = (path) => readFileSync(path, 'utf8');
const FACTS = JSON.parse(read(`${FIXTURES}/facts.json`));
const JOURNALS = Object.keys(FACTS.journals);

let copies = 0;
function copyOf(folder) {
  const copy = file(`copy-${++copies}`);
  cpSync(`${FIXTURES}/${folder}`, copy, { recursive: true });
  return copy;
}

const recordsOf = (name) => jsonLines(read(`${FIXTURES}/journals/${name}.jsonl`));
const ofType = (messages, wanted) => messages.filter(({ type }) => type === wanted);
const distinct = (values) => [...new Set(values)].filter((value) => value !== undefined).sort();
const fieldsOf = (objects) => distinct(objects.flatMap(Object.keys));
const words = (text) => text.split(' ').sort();

/** The problem as its user last gave it. After a history, the recorded one has an earlier `from`. */
function problemIn(records) {
  const [history] = ofType(records, 'history');
  return { ...ofType(records, 'problem').at(-1).problem, ...(history && { from: history.from }) };
}

const day = (round) => new Date(Date.UTC(2025, 2, round)).toISOString().slice(0, 10);
const clock = (round) => ({ type: 'clock', time: day(round) });
/** It counts only if its id is not known. */
const sale = (round, id, store?) => ({
  type: 'sale',
  time: `${day(round)}T09:00`,
  good: 'tea',
  store,
  quantity: 1000,
  price: 10,
  id,
});

const stemOf = (name, hint = name) =>
  `${hint}-${createHash('sha256').update(name).digest('hex').slice(0, 32)}`;
const factsFrom = (server, name) =>
  storedFacts(
    async (query) =>
      (await server.get(`/markets/${encodeURIComponent(name)}?${new URLSearchParams(query)}`)).json,
  );
const rowIn = ({ rows }, good, store?) => rows.find((row) => row.good === good && row.store === store);

describe('its examples', () => {
  it.each([
    ['shop', /best prices: /],
    ['sell-stock', /sell 120,45/],
    ['tolls', /worth 10\.0 minutes/],
    ['own-game', /taxes 1\.0 and 0\.5/],
    ['swap-inner', /^(\w+: profit 0\.062 .*\n){3}$/],
    ['event-emitter', /best price 5\.00/],
  ])('runs %s.js', (name, output) => {
    const program = `${FIXTURES}/examples/${name}.js`;
    expect(execFileSync(process.execPath, [program], { encoding: 'utf8', timeout: 150_000 })).toMatch(output);
  });

  it.skipIf(skipsPython())('runs the Python follower, on its problem file', () => {
    symlinkSync(resolve('dist'), file('dist'), 'junction');
    symlinkSync(resolve(FIXTURES, 'examples'), file('examples'), 'junction');
    const options = { cwd: file(''), encoding: 'utf8', timeout: 150_000 } as const;
    expect(execFileSync('python3', ['examples/follower.py'], options)).toBe('best price 5.00\n');
  });

  it('runs bakery.json', () => {
    const input = linesOf([{ type: 'clock', time: '2026-05-05' }]);
    const { stdout, stderr, status } = cli(['run', `${FIXTURES}/examples/bakery.json`], input);
    expect(status, stderr).toBe(0);
    expect(jsonLines(stdout)).toMatchObject([{ round: 1 }, { round: 2 }, { type: 'result', rounds: 1 }]);
  });
});

describe('its journals', () => {
  const RULES = words('cost tick endings zones near ladders onlyDown maxStep hold maxChanges');
  const OPTIONAL_TERMS = 'group maxStep tick allowBelowCost endings hold tax near onlyDown sellBy salvage';

  it('hold every value that the release could store', () => {
    const records = JOURNALS.flatMap(recordsOf);
    const [problems, actions] = [ofType(records, 'problem'), ofType(records, 'action')];
    const notices = ofType(records, 'events').flatMap(({ events }) => events);
    const goods = ofType(notices, 'good');
    expect({
      types: distinct(records.map(({ type }) => type)),
      versions: distinct(problems.map(({ version }) => version)),
      kinds: distinct(problems.map(({ problem }) => problem.kind)),
      problem: fieldsOf(problems),
      action: fieldsOf(actions),
      observation: fieldsOf(ofType(records, 'observation')),
      sales: fieldsOf(ofType(records, 'sales')),
      good: fieldsOf(goods),
      price: fieldsOf(ofType(notices, 'price')),
      stock: fieldsOf(ofType(notices, 'stock')),
      endsCounting: ofType(notices, 'stock').some(({ quantity }) => quantity === undefined),
      context: fieldsOf(ofType(notices, 'context')),
      contextValues: distinct(ofType(notices, 'context').map(({ value }) => typeof value)),
      edit: fieldsOf(goods.map(({ edit }) => edit)),
      cleared: distinct(goods.flatMap(({ cleared }) => cleared)),
      why: distinct(actions.flatMap(({ changes = [] }) => changes.map(({ why }) => why))),
      yielded: distinct(actions.flatMap(({ yielded = [] }) => yielded.map(({ rule }) => rule))),
      brake: distinct(actions.map(({ brake }) => brake)),
    }).toEqual({
      types: words('problem action observation events sales clock history'),
      versions: [1, 2, 3],
      kinds: words('pricing tolling contract shop'),
      problem: words('type version problem history learner'),
      action: words('type round prices tolls rates from changes yielded brake'),
      observation: words(
        'type round skip quantities profit soldOut flows totalTime times output prices tolls rates',
      ),
      sales: words('type round open lines units revenue counts'),
      good: words('type time good edit cleared'),
      price: words('type time good store price pinned onSale'),
      stock: words('type time good store quantity'),
      endsCounting: true,
      context: words('type time good store name value'),
      contextValues: words('number string'),
      edit: words(`start min max unitCost retired ${OPTIONAL_TERMS}`),
      cleared: words(OPTIONAL_TERMS),
      why: words('better test stock rule'),
      yielded: RULES,
      brake: words('budget losing unexplained'),
    });
  });

  function resume(journal, flags = []) {
    const written = read(journal);
    const records = jsonLines(written);
    const action = records.at(-1);
    const input = action.changes
      ? clock(action.round + 1)
      : { ...ofType(records, 'observation').at(-1), round: action.round };
    const problem = file('problem.json', problemIn(records));
    const { stdout, stderr, status } = cli(
      ['run', problem, '--journal', journal, ...flags],
      linesOf([input]),
    );
    expect(status, stderr).toBe(0);
    expect(stderr).not.toContain('.inbox');
    const messages = jsonLines(stdout);
    expect(messages[0]).toEqual(action);
    expect(ofType(messages, 'error')).toEqual([]);
    expect(ofType(messages, 'action').map(({ round }) => round)).toEqual([action.round, action.round + 1]);
    expect(recordsIn(journal).slice(0, records.length)).toEqual(
      records.map((record) => (record.type === 'problem' ? { ...record, version: 4 } : record)),
    );
    expect(read(`${journal}.kept-1`)).toBe(written);
  }

  it.each(JOURNALS)('resumes %s, and goes on', (name) => {
    resume(join(copyOf('journals'), `${name}.jsonl`), name === 'own-learner' ? LEARNER : []);
  });

  // The release reads these two, though its learner always keeps to them.
  it('resumes a journal in which min and max yielded', () => {
    const edited = read(`${FIXTURES}/journals/shop-rules.jsonl`)
      .replace('"rule":"cost"', '"rule":"min"')
      .replace('"rule":"cost"', '"rule":"max"');
    expect(edited).toMatch(/"rule":"min".*"rule":"max"/);
    const problem = file('problem.json', problemIn(jsonLines(edited)));
    const { stdout, stderr, status } = cli(['run', problem, '--journal', file('bounds.jsonl', edited)]);
    expect(status, stderr).toBe(0);
    expect(jsonLines(stdout)[0]).toEqual(jsonLines(edited).at(-1));
  });

  it.each([
    ['pricing', 7],
    ['shop-events', 5],
  ])('replays %s', (name, rounds) => {
    const { stdout, stderr, status } = cli(['replay', join(copyOf('journals'), `${name}.jsonl`), '--json']);
    expect(status, stderr).toBe(0);
    expect(JSON.parse(stdout).result.rounds).toBe(rounds);
  });

  it('sends again the actions that a pipeline had not delivered', async () => {
    const records = recordsOf('shop-pipeline');
    const journal = join(copyOf('journals'), 'shop-pipeline.jsonl');
    const messages = await lastValueFrom(
      EMPTY.pipe(learnOnJournal(problemIn(records), { journal, sink: identity }), toArray()),
    );
    const owed = ofType(records, 'action').filter(({ round }) => round > 4);
    expect(owed).toHaveLength(3);
    expect(messages).toMatchObject([...owed, { type: 'result' }]);
  });

  /** A server takes up a journal that has a market's file name, and its view shows what was read. */
  function asFolder() {
    const data = copyOf('journals');
    for (const each of readdirSync(data))
      renameSync(
        join(data, each),
        join(
          data,
          each.replace(/^[^.]+/, (name) => stemOf(name)),
        ),
      );
    return data;
  }

  it('reads the same rounds, units, prices and actions from them', async () => {
    const server = await command({ data: asFolder(), flags: LEARNER });
    for (const name of JOURNALS) {
      expect(await server.actions(name, 0, 0), name).toEqual(ofType(recordsOf(name), 'action'));
      expect(await factsFrom(server, name), name).toEqual(FACTS.journals[name]);
    }
  });

  it("keeps the sales, ids and events of an inbox's snapshot and log", async () => {
    const server = await serve({ data: asFolder() });
    // The ids of an ended round's sale, of one in the snapshot, and of two in the log.
    const repeats = [sale(6, 's1'), sale(6, 's67'), sale(6, 's81'), sale(7, 's84')];
    const { json } = await server.post('shop-events', [
      ...repeats.map((each) => ({ ...each, store: 'Cork' })),
      clock(8),
    ]);
    expect(json).toMatchObject({ refused: 0, round: 8 });
    const facts = await factsFrom(server, 'shop-events');
    // Of the teas, two were sold after a count of 250.
    expect(rowIn(facts, 'tea', 'Cork')).toMatchObject({ sold: [35, 34, 27, 34, 31, 5 + 11 + 2], stock: 248 });
    expect(rowIn(facts, 'scone', 'Cork').sold.slice(4)).toEqual([33 + 19, 0]);
    expect(rowIn(facts, 'scone', 'Galway').sold.slice(5)).toEqual([0, 7 + 17]);
    expect(rowIn(facts, 'bun', 'Cork')).toMatchObject({ price: 12.5, pinned: true });
  });
});

describe("its server's folder", () => {
  const CAFE = 'Café № 1';

  /** As after a crash on this host: each lock names a process that has ended. */
  function serveFolder() {
    const data = copyOf('server');
    const { pid } = spawnSync(process.execPath, ['--version']);
    for (const lock of readdirSync(data).filter((name) => name.endsWith('.lock'))) {
      const text = read(join(data, lock));
      writeFileSync(join(data, lock), text.replace(/^\d+/, String(pid)).replace('shop-server', hostname()));
    }
    return serve({ data });
  }

  it("is refused while it has another host's lock", async () => {
    await expect(serve({ data: copyOf('server') })).rejects.toThrow(/process 4605 on shop-server/);
  });

  it('has each market as it was, and not the removed one', async () => {
    const server = await serveFolder();
    expect(await server.states()).toEqual({
      [CAFE]: 'open',
      braked: 'open',
      ended: 'ended',
      exported: 'open',
      slow: 'setAside',
      tea: 'open',
    });
    const states = await server.states();
    for (const name in FACTS.server) expect(await factsFrom(server, name), name).toEqual(FACTS.server[name]);
    // Again, from the files that it has migrated.
    await server.stop();
    const again = await serve({ data: server.data });
    expect(await again.states()).toEqual(states);
    for (const name in FACTS.server) expect(await factsFrom(again, name), name).toEqual(FACTS.server[name]);
    expect((await again.get('/markets/removed/actions')).status).toBe(404);
  });

  it('gives the warning, the notice and the result in their places', async () => {
    const server = await serveFolder();
    expect(await server.actions('braked', 7, 0)).toMatchObject([
      { type: 'warning', round: 8, reason: 'budget' },
      { type: 'action', round: 8, brake: 'budget' },
    ]);
    expect(await server.actions('slow', 0, 0)).toMatchObject([
      { type: 'action', round: 1 },
      { type: 'setAside', round: 2, reason: 'time' },
    ]);
    const { notices } = JSON.parse(read(`${FIXTURES}/server/${stemOf('ended')}.market.json`));
    expect((await server.close('ended')).json).toEqual(notices[0].message);
    expect((await server.post('ended', [clock(7)])).status).toBe(409);
  });

  it('goes on with the open markets, and counts no sale twice', async () => {
    const server = await serveFolder();
    await server.post(CAFE, [sale(7, 'tea-1'), sale(7, 'a'), sale(8, 'c'), clock(9)]);
    expect((await server.actions(CAFE, 7)).at(-1)).toMatchObject({ type: 'action', round: 9 });
    const { rows } = await factsFrom(server, CAFE);
    expect(rows.map(({ sold }) => sold.slice(6))).toEqual([
      [11, 17],
      [13, 0],
    ]);

    // An export gave that round's sales.
    expect((await server.post('exported', [sale(15, 'new'), clock(16)])).json).toMatchObject({
      refusals: [{ line: 1, message: expect.stringContaining('export') }],
      round: 16,
    });
    expect(rowIn(await factsFrom(server, 'exported'), 'tea').sold.slice(14)).toEqual([190]);

    await server.post('tea', [{ round: 7, quantities: [80] }]);
    expect(await server.actions('tea', 7)).toMatchObject([{ type: 'action', round: 8 }]);
  });

  it("resumes the removed market's files, once they are moved back", async () => {
    const [place] = readdirSync(`${FIXTURES}/server/removed`);
    const server = await serve({ data: copyOf(`server/removed/${place}`) });
    expect((await server.actions('removed', 0, 0)).map(({ type, round }) => `${type} ${round}`)).toEqual([
      'action 1',
      'action 2',
      'action 3',
    ]);
  });
});

describe('its Kafka history', () => {
  const records = jsonLines(gunzipSync(readFileSync(`${FIXTURES}/kafka-history.jsonl.gz`)).toString());
  const keyed = (kind, market = '') =>
    records.filter(({ key }) => key.startsWith(`watch-and-learn\t${kind}\t${market}`));
  const marks = records.filter(({ key }) => key === 'watch-and-learn').map(({ value }) => JSON.parse(value));
  const from = Number(marks.at(-1).from);

  it('holds every kind of record', () => {
    const kindOf = ({ key }) => key.split('\t')[1];
    const notes = keyed('notes').flatMap(({ value }) => jsonLines(value));
    expect({
      kinds: distinct(records.map(kindOf)),
      marks: distinct(marks.map(({ type }) => type)),
      notes: distinct(notes.map(({ type }) => type)),
      snapshots: distinct(keyed('snapshot').map(({ key }) => key.split('\t')[2])),
      cut: records.filter(({ headers }) => headers.more).map((each) => kindOf(each) ?? 'journal'),
    }).toEqual({
      kinds: words('begin end ended notes snapshot waiting'),
      marks: words('barrier checkpoint'),
      notes: words('notices opening revived sales setAside'),
      snapshots: words('bakery revived slow tea wordy'),
      cut: ['journal', 'snapshot'],
    });
    expect(from).toBe(Number(keyed('snapshot')[0].offset));
  });

  it.each([
    ['from its records', 0],
    ['from its snapshots, where the records before them have been deleted', from],
  ])('is restored %s', async (_, first) => {
    const partition = new MemoryPartition();
    for (const { offset, key, value, ...rest } of records.filter((each) => each.offset >= first)) {
      // The broker's own markers leave gaps, and this log is indexed by offset.
      while (partition.log.length < Number(offset))
        partition.log.push({ offset: String(partition.log.length), key: null, value: null });
      partition.log.push({ ...rest, offset, key: Buffer.from(key), value: Buffer.from(value) });
    }
    await partition.restore();
    onTestFinished(() => partition.markets.stop());
    await partition.settle();

    const runs = () => Object.fromEntries(partition.markets.runs());
    const factsOf = (name) =>
      storedFacts((query) => viewOf(name, runs()[name].market, partition.executor, query));
    const actionsOf = (name) => ofType(partition.said, 'action').filter(({ market }) => market === name);
    expect(Object.keys(runs()).sort()).toEqual(words('bakery queue revived slow tea wordy'));
    for (const name in FACTS.kafka) expect(await factsOf(name), name).toEqual(FACTS.kafka[name]);
    expect(runs().tea.market.problem.goods[0].max).toBe(7);

    // Its worker was killed in round 11, with 50 more days of messages waiting.
    const from1 = (length) => Array.from({ length }, (_, k) => k + 1);
    expect(actionsOf('queue').map(({ round }) => round)).toEqual(from1(61).slice(10));
    expect(rowIn(await factsOf('queue'), 'tea').sold).toEqual(from1(60).map((round) => 99 + round));

    const { problem } = runs().tea.market;
    await partition.settle([
      // The ids of an ended round's sale, and of sales from before and after the snapshot.
      ...['Cork-tea-1', 'a', 'c'].map((id) => ['bakery', sale(9, id, 'Cork')]),
      ['bakery', clock(11)],
      ['tea', { round: 8, run: 7, quantities: [60] }],
      ['ended', { type: 'open', run: 'winter', problem }],
      ['brief', { type: 'open', run: 'summer', problem }],
    ]);
    expect(actionsOf('bakery')).toMatchObject([{ round: 11, run: 'spring' }]);
    expect(actionsOf('tea')).toMatchObject([{ round: 9, run: 7 }]);
    expect(partition.letters.map(({ reason }) => reason).sort()).toEqual([
      'run "summer" has ended',
      'run "winter" has ended',
    ]);
    // Its records in today's format now follow the old ones.
    await partition.restore();
    const bakery = await factsOf('bakery');
    expect(rowIn(bakery, 'tea', 'Cork').sold.slice(8)).toEqual([5 + 11]);
    expect(rowIn(bakery, 'tea', 'Cork').stock).toBe(250);
    expect(rowIn(bakery, 'cake', 'Galway').sold.slice(8)).toEqual([3, 7 + 13]);
  });
});
