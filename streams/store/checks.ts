import { deepStrictEqual, ok } from 'node:assert';
import { from, lastValueFrom, toArray } from 'rxjs';
import type { MaybePromise } from '../../src/core/maybe-async.js';
import type { Store } from '../../src/core/store.js';
import { tabulate } from '../../src/math/vector.js';
import { learn } from '../../src/problems/learn.js';
import type { ShopEvent } from '../../src/shop/intake/events.js';
import type { ShopProblem } from '../../src/shop/problem/problem.js';
import { lineOf } from './format/lines.js';
import { FORMAT_VERSION } from './format/records.js';
import { learnOnStore } from './learn-on-store.js';

/** One thing that every store must do. `check` rejects if it does not. */
export interface StoreCheck {
  readonly name: string;
  readonly check: () => Promise<void>;
}

type Open = (run: string) => MaybePromise<Store>;

const SHOP: ShopProblem = {
  kind: 'shop',
  from: '2026-03-01',
  clock: 'events',
  goods: [{ name: 'tea', start: 3, min: 1, max: 9, unitCost: 1 }],
};

/** Commits that hold these values, after a first that holds the problem. */
function commitsOf(lists: readonly (readonly unknown[])[]): string[][] {
  const notes = lists.map((values) => values.map((value) => ({ type: 'note', name: 'check', value })));
  let number = 0;
  return [[{ type: 'problem', version: FORMAT_VERSION, problem: SHOP }], ...notes].map((records) =>
    records.map((record, k) => lineOf(JSON.stringify(record), ++number, k < records.length - 1)),
  );
}

/** It names the last record that it stands for. */
const checkpointAfter = (record: string): Buffer => Buffer.from(`\0\n\xff${record}`);

async function commit(store: Store, records: readonly string[]): Promise<void> {
  let [hasReturned, wasLate] = [false, false];
  const checkpoint = (): Uint8Array => {
    wasLate ||= hasReturned;
    return checkpointAfter(records[records.length - 1]);
  };
  const committing = store.commit({
    records,
    output: [],
    checkpoint: records.length > 0 ? checkpoint : undefined,
  });
  hasReturned = true;
  await committing;
  ok(!wasLate, 'checkpoint() was called after an await, when the run may be further on than its records');
}

/** Opens the store, loads it, makes these commits and closes it. Gives what it loaded. */
async function visit(
  open: Open,
  run: string,
  whole: boolean,
  commits: readonly (readonly string[])[] = [],
): Promise<(string | Uint8Array)[]> {
  const [store, loaded] = [await open(run), [] as (string | Uint8Array)[]];
  try {
    for await (const item of await store.load(whole)) loaded.push(item);
    for (const records of commits) await commit(store, records);
    return loaded;
  } finally {
    await store.close?.();
  }
}

async function givesBack(open: Open, run: string, commits: readonly (readonly string[])[]): Promise<void> {
  await visit(open, run, false, commits);
  deepStrictEqual(await visit(open, run, true), commits.flat());
}

async function keepsCheckpointsInPlace(open: Open, run: string): Promise<void> {
  const commits = commitsOf(tabulate(30, (k) => [`${k}`.repeat(50_000), k]));
  await visit(open, run, false, commits);
  const [records, loaded] = [commits.flat(), await visit(open, run, false)];
  const [first] = loaded;
  if (typeof first === 'string') {
    deepStrictEqual(loaded, records);
    return;
  }
  const last = records.findIndex((record) => checkpointAfter(record).equals(first));
  ok(last >= 0, 'the checkpoint is not one that it was given');
  deepStrictEqual(loaded.slice(1), records.slice(last + 1));
  deepStrictEqual(await visit(open, run, true), records);
}

async function resumesShop(open: Open, run: string): Promise<void> {
  const days = tabulate(6, (k): ShopEvent[] => [
    { type: 'sale', time: `2026-03-0${k + 1}`, good: 'tea', quantity: 40 + ((7 * k) % 5), price: 3, id: k },
    { type: 'clock', time: `2026-03-0${k + 2}` },
  ]);
  let said: { readonly type: string }[] = [];
  // Each part repeats the last day of the one before.
  for (const part of [days.slice(0, 2), days.slice(1, 5), days.slice(4)]) {
    const store = await open(run);
    said = await lastValueFrom(from(part.flat()).pipe(learnOnStore(SHOP, { store }), toArray()));
    ok(!said.some(({ type }) => type === 'error'), 'an event was refused');
  }
  deepStrictEqual(said.at(-1), await lastValueFrom(from(days.flat()).pipe(learn(SHOP))));
}

const CHECKS: Readonly<Record<string, (open: Open, run: string) => Promise<void>>> = {
  'is empty at first': async (open, run) => deepStrictEqual(await visit(open, run, false), []),
  // More than nine, so that an order by text shows.
  'gives its records back in order': (open, run) =>
    givesBack(open, run, commitsOf(tabulate(12, (k) => tabulate(k % 4, (j) => j)))),
  'keeps any text as it is': (open, run) =>
    givesBack(open, run, commitsOf([[`Café № 1 🍵 '"\\ %s \t\n\u2028 ,"n":1}`]])),
  'takes a record of 3 MB, and a commit of 5,000': (open, run) =>
    givesBack(open, run, commitsOf([['é'.repeat(1_500_000)], tabulate(5000, (k) => k)])),
  'goes on after it is opened again': async (open, run) => {
    const commits = commitsOf([[1, 2], [3], [4, 5]]);
    await visit(open, run, false, commits.slice(0, 2));
    await visit(open, run, false, commits.slice(2));
    deepStrictEqual(await visit(open, run, true), commits.flat());
  },
  'keeps runs apart': async (open, run) => {
    const [own, other] = [commitsOf([['own']]), commitsOf([['other']])];
    await visit(open, run, false, own);
    await givesBack(open, `${run}-other`, other);
    deepStrictEqual(await visit(open, run, true), own.flat());
  },
  'gives a checkpoint, if it keeps any, with just the records after it': keepsCheckpointsInPlace,
  'resumes a shop as if it had never stopped': resumesShop,
};

/**
 * The checks that the file and Kafka stores pass, for a store of your own. They cannot crash your store, so they do not
 * show that a commit is all or nothing, or on disk.
 *
 * @param open Opens the store of the run with this name, which is new and empty the first time.
 * @example
 * for (const { name, check } of storeChecks((run) => postgresStore(pool, run))) it(name, check);
 */
export const storeChecks = (open: (run: string) => Store | PromiseLike<Store>): StoreCheck[] =>
  Object.entries(CHECKS).map(([name, check], k) => ({ name, check: () => check(open, `check-${k + 1}`) }));
