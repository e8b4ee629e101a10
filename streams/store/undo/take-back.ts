import { InputError, at } from '../../../src/core/input-error.js';
import type { Store } from '../../../src/core/store.js';
import { Tally } from '../../../src/shop/intake/tally.js';
import type { BatchLog, Retraction } from '../../../src/shop/machine/batches.js';
import type { Steps } from '../../io/steps.js';
import { KEPT_FOR, type StoredRecord, type StoredRetraction } from '../format/records.js';
import { restore, retractionsIn } from '../restore.js';
import { Replay } from './replay.js';

/** A retraction, with the records that follow it in its commit. */
export interface Restatement extends Retraction, Pick<StoredRetraction, 'batch' | 'since' | 'round'> {
  readonly records: readonly StoredRecord[];
}

export const isTooOld = (receivedAt: number, now: number): boolean => receivedAt < now - KEPT_FOR;

/** Restores a shop up to a batch, and replays what came after it. It writes nothing. */
export function* without(
  store: Pick<Store, 'load'>,
  batch: number,
  now: number,
): Steps<Awaited<ReturnType<BatchLog['without']>>> {
  const earlier = yield* retractionsIn(store);
  if ([...earlier.values()].some((each) => each.batch === batch))
    throw new InputError(`batch ${batch} has been taken back already`);
  const [later, first]: [StoredRecord[], { number?: number; at?: number }] = [[], {}];
  const run = yield* restore(store, {
    retractions: new Map(Array.from(earlier, ([number, { since }]) => [number, since])),
    withholds(record, number) {
      if (record.type === 'batch' && record.batch === batch)
        [first.number, first.at] = [first.number ?? number, record.at];
      return first.number !== undefined && later.push(record) > 0;
    },
  });
  const tally = run?.past;
  if (!(tally instanceof Tally) || (first.number === undefined && batch > (run?.lastBatch ?? 0)))
    throw new InputError(`there is no batch ${batch}`);
  if (first.number === undefined || isTooOld(first.at ?? 0, now))
    throw new InputError(`batch ${batch} came over a month ago, and can no longer be taken back`);

  const replay = new Replay(tally, batch, later);
  for (const record of later) {
    at('a later edit of the problem rests on that batch', () => replay.take(record));
    yield;
  }
  const [round, { records, kept, dropped, changes }] = [tally.ledger.lastAction?.round ?? 0, replay];
  const record: Restatement = { type: 'retraction', batch, since: first.number, round, records };
  return { tally, record, kept: [...kept], dropped, changes };
}
