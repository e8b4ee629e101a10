// Until checkpoints said `once`, a retry could commit a batch twice. Such histories must restore whole.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { withoutDoubles } from '../../dist/streams/kafka/history/doubles.js';
import { tabulate } from '../../src/math/vector.js';
import { jsonLines } from '../support/cli.js';
import { MemoryPartition, record } from '../support/memory-partition.js';
import { CAFE, clock, on, sale } from '../support/shop-events.js';

const to = (market, messages) => messages.map((message) => [market, message]);
const open = (problem) => ({ type: 'open', problem });
const tallyIn = (partition, name = 'shop') =>
  new Map(partition.markets.runs()).get(name).market.machine.tally;
const teaSold = (partition, name?) =>
  tallyIn(partition, name)
    .ledger.books()
    .rounds.map(({ sold }) => sold[0]);

async function started(messages = []) {
  const partition = new MemoryPartition();
  await partition.restore();
  await partition.settle(messages);
  return partition;
}

/** Commits the messages, and then that transaction's records again. */
async function settleTwice(partition, messages) {
  const start = partition.log.length;
  await partition.settle(messages);
  for (const each of partition.log.slice(start))
    partition.log.push({ ...each, offset: String(partition.log.length) });
}

/** A history of version 2, whose checkpoints lack `once`. */
function recorded(name) {
  const partition = new MemoryPartition();
  for (const { key, value } of jsonLines(readFileSync(`test/fixtures/kafka-v2-${name}.jsonl`, 'utf8')))
    partition.log.push(record(partition.log.length, key, value));
  return partition;
}

it('counts a transaction once that is in the history twice', async () => {
  const partition = await started(to('shop', [open(CAFE)]));
  await settleTwice(partition, to('shop', [sale(on(1), 2), clock(2), sale(on(2), 4)]));
  await partition.restore();
  await partition.settle(to('shop', [clock(3)]));
  expect(teaSold(partition)).toEqual([2, 4]);
});

it('restores what release 626de03 doubled on three brokers', async () => {
  const all = jsonLines(gunzipSync(readFileSync('test/fixtures/626de03/kafka-doubled.jsonl.gz')).toString());
  const numbers = new Set(all.map(({ partition }) => partition));
  expect(numbers.size).toBeGreaterThan(3);
  for (const number of numbers) {
    const [partition, name] = [new MemoryPartition(), `shop-${number}`];
    for (const { key, value } of all.filter((each) => each.partition === number))
      partition.log.push(record(partition.log.length, key, value));
    await partition.restore();
    await partition.settle([[name, clock(31)]]);
    expect(partition.doubles).toBeGreaterThan(0);
    expect(teaSold(partition, name)).toEqual(tabulate(30, () => 10));
  }
});

it('leaves out any batch that is repeated, any number of times, and nothing else', () => {
  const keyed = (key, text) => ({ key, value: Buffer.from(text) });
  const batch = fc.record({
    records: fc.integer({ min: 1, max: 4 }),
    copies: fc.integer({ min: 1, max: 3 }),
  });
  fc.assert(
    fc.property(
      fc.array(fc.array(batch, { minLength: 1, maxLength: 3 }), { maxLength: 5 }),
      (transactions) => {
        const [original, written] = [[], []];
        for (const [number, batches] of transactions.entries()) {
          for (const [k, { records, copies }] of batches.entries()) {
            // Other transactions hold the same records.
            const own = tabulate(records, (j) => keyed(`market ${j % 2}`, `${k} ${j}`));
            if (k === batches.length - 1) own.push(keyed('mark', String(number)));
            original.push(...own);
            for (let copy = 0; copy < copies; copy++) written.push(...own);
          }
        }
        const kept = [];
        let [before, pending] = [[], []];
        for (const each of written) {
          pending.push(each);
          if (each.key !== 'mark') continue;
          const own = withoutDoubles(before, pending);
          kept.push(...own);
          [before, pending] = [own.length > 0 ? own : before, []];
        }
        expect(kept).toEqual(original);
      },
    ),
    { seed: 1, numRuns: 500 },
  );
});

describe('a doubled sale that a restore has counted twice', () => {
  // Day 1 sold 1 and then 32 late, day 2 sold 2, 4 and 8 around a count of 50, and day 3 has 16 so far. The 2, 4, 16
  // and 32 were doubled, so its snapshot has 20 for day 2.
  const miscounted = () => recorded('miscounted');

  it("counts once, in the round's totals and in a snapshot", async () => {
    const partition = miscounted();
    await partition.restore();
    await partition.settle(to('shop', [sale(on(2, 9), 2, { id: 'a' }), clock(4)]));
    for (const renew of [false, true]) {
      if (renew) await partition.snapshot();
      await partition.restore();
      expect(teaSold(partition)).toEqual([33, 14, 16]);
      expect(tallyIn(partition).ledger.books().stock[0]).toBe(50 - 8 - 16);
    }
    expect(await partition.restore()).toBeLessThan(5);
  });

  it('stays as the snapshot has it, if the records before that are gone', async () => {
    const partition = miscounted();
    const from = Number(JSON.parse(partition.log.at(-1).value).from);
    partition.log.fill({ offset: '0', key: null, value: null }, 0, from);
    await partition.restore();
    expect(teaSold(partition)).toEqual([1, 20]);
  });

  it('stays so too if those records make no sense', async () => {
    const partition = miscounted();
    partition.log.findLast(({ key }) => String(key) === 'shop').value = Buffer.from('{"type":"cl');
    await partition.restore();
    expect(teaSold(partition)).toEqual([1, 20]);
  });
});

it('brings back a market that a double had stopped, though the checkpoint has passed it', async () => {
  const partition = recorded('stopped');
  await partition.restore();
  await partition.settle([['tea', { round: 2, quantities: [9] }]]);
  expect(teaSold(partition)).toEqual([3]);
  expect(partition.said.at(-1)).toMatchObject({ market: 'tea', round: 3 });
});

it('sets no market aside for a record that has no key', async () => {
  const partition = await started([['shop', open(CAFE)]]);
  partition.log.push(record(partition.log.length, '', 'keyless'));
  await partition.restore();
  expect(partition.markets.names).toEqual(['shop']);
});

it.each([
  ['journal', 'hurt', '{"type":"clock","round":1,"time":0}'],
  ['end', 'watch-and-learn\tend\thurt', '{"type":"end","sum":"00000000"}'],
  ['waiting', 'watch-and-learn\twaiting\thurt', '{"messa'],
])('sets aside only the market with a damaged %s record, until it is closed', async (_, key, value) => {
  const partition = await started(['hurt', 'shop'].map((name) => [name, open(CAFE)]));
  const offset = partition.log.length;
  partition.log.push(record(offset, key, value));
  for (const day of [2, 3]) {
    await partition.restore();
    await partition.settle([
      ['hurt', clock(day)],
      ['hurt', open(CAFE)],
      ...to('shop', [sale(on(day - 1), day), clock(day)]),
    ]);
    await partition.snapshot();
  }
  const reason = expect.stringContaining(`damaged at partition 0, offset ${offset}`);
  expect(partition.letters).toMatchObject(tabulate(4, () => ({ market: 'hurt', reason })));
  expect(partition.said).toContainEqual({
    type: 'setAside',
    reason: 'damaged',
    market: 'hurt',
    message: reason,
  });
  expect(teaSold(partition)).toEqual([2, 3]);

  await partition.settle(to('hurt', [{ type: 'close' }, open(CAFE), sale(on(1), 7), clock(2)]));
  await partition.restore();
  expect(teaSold(partition, 'hurt')).toEqual([7]);
});
