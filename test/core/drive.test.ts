import { setImmediate as tick } from 'node:timers/promises';
import { EMPTY, Subject, from, lastValueFrom, map, timer, toArray } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { drive } from '../../src/core/drive.js';
import { ShopMachine } from '../../src/shop/machine/shop-machine.js';
import { marbles } from '../support/contract.js';
import { CAFE, clock, on, sale, tallyOf } from '../support/shop-events.js';

const input = (message, isUrgent = false) => ({ type: 'input', message, isUrgent });
const REQUESTS = {
  s: [input(sale(on(1), 1))],
  c: [input(clock(2))],
  u: [input(sale(on(2), 1), true)],
  d: [input(clock(3), true)],
  x: [input(sale(on(1), 1, { good: 'ale' }))],
  w: [sale(on(1), 1), null],
  i: [{ type: 'invalid', cause: 'not JSON', isUrgent: true }],
};
const LETTERS = { action: 'a', result: 'r', ack: 'k' };
const letters = map(({ type, refusal }) => (refusal ? 'e' : LETTERS[type]));

const policyWith = (answering) => ({
  decide: () => answering({ changes: [], yielded: [] }),
  conclude: ({ prices }) => answering({ best: prices, findings: {} }),
});
const atOnce = policyWith((value) => value);
/** A promise that settles in virtual time. */
const after = (frames, value?) => ({ then: (resolve) => timer(frames).subscribe(() => resolve(value)) });
const slow = policyWith((value) => after(3, value));
const shop = (policy, store?) => drive(new ShopMachine(tallyOf(CAFE)), policy, { store });

describe('drive', () => {
  it.each([
    ['is synchronous where its policy is', atOnce, '-s-x-c----|', 'ak-e-(ka)-(rk|)'],
    ['holds requests behind a decision', slow, '-----s-cs------|', '---a-k-k--(ak)----(rk|)'],
    ['lets an urgent sale overtake one', slow, '-----cu-', '---a-kk-a'],
    ['lets an urgent refusal overtake one', slow, '-----ci-', '---a-ke-a'],
    ['lets no clock overtake one, nor what follows that', slow, '-----cdu', '---a-k--(akk)'],
    ['refuses what is no request', atOnce, '-w', 'a(ee)'],
    ['passes an error on', slow, '-----c#', '---a-k#'],
  ])('%s', (name, policy, requests, output) =>
    marbles((m) => {
      const until = name.includes('no clock') ? '^---------!' : undefined;
      m.expect(m.hot(requests, REQUESTS).pipe(shop(policy), letters), until).toBeObservable(output);
    })(),
  );

  it(
    'says nothing before its commit, and commits together all that comes meanwhile',
    marbles((m) => {
      const turns = [];
      const commit = ({ records }) => (turns.push(records.map(({ type }) => type).join()), after(3));
      const driven = m.hot('----sss---------', REQUESTS).pipe(shop(atOnce, { commit }), letters);
      m.expect(driven).toBeObservable('---a---k--(kk)');
      m.flush();
      expect(turns).toEqual(['action', 'sale', 'sale,sale']);
    }),
  );

  it.each([
    [
      'throws',
      (error) => {
        throw error;
      },
    ],
    ['rejects', (error) => Promise.reject(error)],
  ])('says nothing of a turn whose commit %s', async (_, fail) => {
    const [error, said] = [new Error('the disk is full'), []];
    const commit = ({ records }) => (records.some(({ type }) => type === 'clock') ? fail(error) : undefined);
    const driven = from([REQUESTS.s, REQUESTS.c, REQUESTS.s]).pipe(shop(atOnce, { commit }), letters);
    await expect(driven.forEach((letter) => said.push(letter))).rejects.toBe(error);
    expect(said).toEqual(['a', 'k']);
  });

  it('commits a clock before it asks, so that a policy that fails loses nothing', async () => {
    const [error, stored] = [new Error('no idea'), []];
    const decide = (books) => (books.round === 1 ? atOnce.decide() : Promise.reject(error));
    const commit = ({ records }) => void stored.push(...records.map(({ type }) => type));
    const driven = from([[...REQUESTS.s, ...REQUESTS.c]]).pipe(shop({ decide }, { commit }));
    await expect(lastValueFrom(driven)).rejects.toBe(error);
    expect(stored).toEqual(['action', 'sale', 'clockEvent', 'sales', 'clock']);
  });

  it('gives a cursor back in its ack, and the latest with each commit', async () => {
    const cursors = [];
    const lists = [
      [{ ...REQUESTS.s[0], cursor: 0 }, { ...REQUESTS.x[0], cursor: 1 }, ...REQUESTS.s],
      REQUESTS.s,
    ];
    const driven = from(lists).pipe(shop(atOnce, { commit: ({ cursor }) => void cursors.push(cursor) }));
    const acks = (await lastValueFrom(driven.pipe(toArray()))).slice(1, 5);
    expect(acks.map((ack) => Object.keys(ack).join())).toEqual([
      'type,cursor',
      'type,refusal,cursor',
      'type',
      'type',
    ]);
    expect([acks[0].cursor, cursors]).toEqual([0, [undefined, 1, undefined, undefined]]);
  });

  it('asks nothing once its subscriber has left', async () => {
    let asked = 0;
    const subscription = EMPTY.pipe(
      shop(policyWith((value) => (asked++, Promise.resolve(value)))),
    ).subscribe();
    subscription.unsubscribe();
    await tick();
    expect(asked).toBe(1);
  });

  it('counts 100,000 events that come behind one slow decision, in order', async () => {
    const [tally, requests, stored] = [tallyOf(CAFE), new Subject(), []];
    let release;
    const gate = new Promise((resolve) => (release = resolve));
    const commit = ({ records }) => void records.forEach(({ sale }) => sale && stored.push(Number(sale.id)));
    const driven = drive(
      new ShopMachine(tally),
      policyWith((value) => gate.then(() => value)),
      { store: { commit } },
    );
    const output = lastValueFrom(requests.pipe(driven, letters, toArray()));
    const ids = Array.from({ length: 100_000 }, (_, id) => id);
    for (const id of ids) requests.next([input(sale(on(1), 1, { id }))]);
    requests.next(REQUESTS.c);
    requests.complete();
    expect(stored).toEqual([]);
    release();
    expect((await output).join('')).toBe(`a${'k'.repeat(100_001)}ark`);
    expect(stored).toEqual(ids);
    expect(tally.ledger.books().rounds[0].sold[0]).toBe(100_000);
  });
});
