import { from, lastValueFrom, toArray } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { learn } from 'watch-and-learn';
import { fileStore, learnOnStore } from 'watch-and-learn/store';
import { cli, jsonLines, scratch } from '../support/cli.js';
import { runIn } from '../support/journals.js';
import { MemoryPartition } from '../support/memory-partition.js';
import { clock, linesOf, sale as saleOf, shop } from '../support/server.js';
import { soldIn } from '../support/sold.js';

const file = scratch();
let made = 0;
const sale = (round: number, units: number) => saleOf(round, units, { id: `${round} ${units}` });
const all = (events, operator) => lastValueFrom(from(events).pipe(operator, toArray()));
const ofType = (type: string, messages) => messages.filter((message) => message.type === type);

/** Each gives a shop that is started anew for every list of events, and says what it then said and has sold. */
const onJournal = (run) => () => {
  const path = file(`${made++}.jsonl`);
  return { send: (events) => run(path, events), sold: async () => soldIn(runIn(path).past) };
};
const onKafka = (usesSnapshots: boolean) => () => {
  const partition = new MemoryPartition();
  return {
    async send(events) {
      const [said, letters] = [partition.said.length, partition.letters.length];
      const opening = partition.log.length === 0 ? [{ type: 'open', problem: shop }] : [];
      await partition.restore(usesSnapshots);
      await partition.settle([...opening, ...events].map((message) => ['m', message]));
      const refused = partition.letters
        .slice(letters)
        .map(({ reason }) => ({ type: 'error', message: reason }));
      return [...partition.said.slice(said), ...refused];
    },
    sold: async () => soldIn([...partition.markets.runs()][0][1].market.machine.tally),
  };
};
const WAYS = {
  'the library': onJournal((path, events) => all(events, learnOnStore(shop, { store: fileStore(path) }))),
  '`run --journal`': onJournal((path, events) =>
    jsonLines(cli(['run', file('shop.json', shop), '--journal', path], linesOf(events)).stdout),
  ),
  Kafka: onKafka(true),
  'Kafka with no snapshots': onKafka(false),
};

describe.each(Object.entries(WAYS))('through %s, across restarts', (_, open) => {
  const listed = async ({ send }) => ofType('batches', await send([{ type: 'batches' }]))[0].batches;

  it('wrong sales are listed, and taken back after a decision, once', async () => {
    const way = open();
    for (const events of [[sale(1, 40)], [sale(1, 500)], [clock(2)]]) await way.send(events);
    const batches = await listed(way);
    expect(batches.map(({ batch, units, money }) => [batch, units, money])).toEqual([
      [3, 0, 0],
      [2, 500, 1500],
      [1, 40, 120],
    ]);
    const said = await way.send([{ type: 'takeBack', batch: 2 }, sale(2, 30)]);
    expect(ofType('takenBack', said)).toMatchObject([{ batch: 2, round: 2, was: 2, dropped: 0 }]);
    const refused = await way.send([...[2, 99].map((batch) => ({ type: 'takeBack', batch })), clock(3)]);
    expect(
      ofType('error', refused)
        .map(({ message }) => message)
        .join(),
    ).toMatch(/already.*no batch 99/);
    expect((await listed(way)).filter(({ takenBack }) => takenBack)).toMatchObject([{ batch: 2 }]);
    expect(await way.sold()).toEqual({ '1 tea': 40, '2 tea': 30 });
  });

  it('a clock that is a year ahead is taken back, and the days go on', async () => {
    const way = open();
    for (const events of [[sale(1, 40)], [clock(366)]]) await way.send(events);
    const said = await way.send([{ type: 'takeBack', batch: 2 }]);
    expect(ofType('takenBack', said)).toMatchObject([{ round: 1, was: 366 }]);
    const next = await way.send([sale(1, 2), clock(2), sale(2, 30), clock(3)]);
    expect(ofType('action', next).slice(-2)).toMatchObject([{ round: 2 }, { round: 3 }]);
    expect(await way.sold()).toEqual({ '1 tea': 42, '2 tea': 30 });
  });

  it('a batch is listed and taken back straight after its events', async () => {
    const way = open();
    const said = await way.send([
      sale(1, 500),
      { type: 'batches' },
      { type: 'takeBack', batch: 1 },
      sale(1, 7),
      clock(2),
    ]);
    expect(ofType('batches', said)).toMatchObject([{ batches: [{ batch: 1, units: 500 }] }]);
    await way.send([]);
    expect(await way.sold()).toEqual({ '1 tea': 7 });
  });
});

it('a shop with no store refuses to take a batch back, and says what it needs', async () => {
  const said = await all([{ type: 'takeBack', batch: 1 }], learn(shop, { warnings: true })).catch((error) => [
    error,
  ]);
  expect(said.map(({ message }) => message).join()).toContain('journal');
});
