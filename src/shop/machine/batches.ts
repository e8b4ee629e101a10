import type { MaybePromise } from '../../core/maybe-async.js';
import type { Tally } from '../intake/tally.js';
import type { LineName, ShopAction } from '../ledger/entries.js';

/** One thing that was set: a good's price or term, or with no `good` a setting of the shop. `null` clears it. */
export interface TrailChange extends Partial<LineName> {
  readonly field: string;
  readonly value: unknown;
  readonly was?: unknown;
}

/** When something reached a shop, in RFC 3339, and from whom, if they said. */
export interface Stamp {
  readonly at: string;
  readonly by?: string;
}

/** Events that a shop took together: one request or upload, or all that was read between two commits. */
export interface Batch extends Stamp {
  readonly batch: number;
  /** Such as `http`, `export`, `stdin` or `kafka`. */
  readonly source: string;
  /** The name of an upload's file. */
  readonly file?: string;
  /** What it added to the shop's sales, and the starts of the first and last rounds that it had any for. */
  readonly units: number;
  readonly money: number;
  readonly from?: string;
  readonly to?: string;
  /** The latest time of its `clock` events. */
  readonly clock?: string;
  /** The first of its other events, and how many there were. */
  readonly changes: readonly TrailChange[];
  readonly changeCount: number;
  readonly takenBack?: Stamp;
  readonly canTakeBack: boolean;
}

/** One thing that happened to a shop. `number` orders them. */
export type TrailItem = { readonly number: number } & (
  | ({ readonly kind: 'batch' } & Batch)
  | ({ readonly kind: 'takeBack'; readonly batch: number } & Stamp)
  /** The problem as it began or was edited, and an action's changes or proposals. */
  | ({ readonly kind: 'start' | 'settings' | 'prices' | 'proposals' } & Stamp &
      Pick<Batch, 'changes' | 'changeCount'>)
);

/** The answer to a `batches` event. `round` is the open one. */
export interface BatchList {
  readonly type: 'batches';
  readonly round: number;
  readonly batches: readonly Batch[];
}

/** The answer to a `takeBack` event. After a `clock` has been taken back, `round` is an earlier one. */
export interface TakenBack {
  readonly type: 'takenBack';
  readonly round: number;
  readonly batch: number;
  /** The round that was open before. */
  readonly was: number;
  /** The goods and stores that it added, and that stay since later batches have sales of them. */
  readonly kept: readonly string[];
  /** How many later events were about something that is now gone. */
  readonly dropped: number;
  /** Those of the actions of rounds that now never opened, in order. They were posted, so they stand. */
  readonly changes: ShopAction['changes'];
}

/** For a store to record. What it holds is the store's own affair. */
export interface Retraction {
  readonly type: 'retraction';
}

/** What a shop's store knows of its past. Each throws an `InputError` if it cannot answer. */
export interface BatchLog {
  list(before: number, limit: number): MaybePromise<readonly Batch[]>;
  /** The shop as it would be, had the batch never come. It changes nothing. */
  without(
    batch: number,
  ): MaybePromise<
    { readonly tally: Tally; readonly record: Retraction } & Pick<TakenBack, 'kept' | 'dropped' | 'changes'>
  >;
}
