import { type MaybePromise, andThen } from '../../../src/core/maybe-async.js';
import type { Store } from '../../../src/core/store.js';
import type { Tally } from '../../../src/shop/intake/tally.js';
import type { Batch, BatchLog, TrailItem } from '../../../src/shop/machine/batches.js';
import { type Steps, runSteps } from '../../io/steps.js';
import { eachLine } from '../restore.js';
import { without } from './take-back.js';
import { Trail } from './trail.js';

export interface BatchLogOptions {
  /** The time of receipt. */
  readonly now?: () => number;
  /** How the long reading of a store is done. By default, with no pause. */
  readonly runSteps?: <Value>(steps: Steps<Value>) => MaybePromise<Value>;
}

/** A shop's batches, as its store has them. The store is read for the first list, which is then kept up to date. */
export class StoredBatches implements BatchLog {
  private trail?: MaybePromise<Trail>;
  /** Takes the lines that are committed once the reading has begun. */
  private follow?: (lines: readonly string[]) => void;
  private readonly now: () => number;
  private readonly run: NonNullable<BatchLogOptions['runSteps']>;

  constructor(
    private readonly store: Pick<Store, 'load'>,
    private readonly tally: Tally,
    private readonly options: BatchLogOptions & { readonly flush?: () => void },
  ) {
    [this.now, this.run] = [options.now ?? Date.now, options.runSteps ?? runSteps];
  }

  list(before: number, limit: number): MaybePromise<readonly Batch[]> {
    return andThen(this.read(), (trail) => trail.batchesBefore(this.tally, this.now(), before, limit));
  }

  /** All that happened to the shop, newest first. */
  audit(before: number, limit: number): MaybePromise<readonly TrailItem[]> {
    return andThen(this.read(), (trail) => trail.list(this.tally, this.now(), before, limit));
  }

  without(batch: number): ReturnType<BatchLog['without']> {
    this.options.flush?.();
    return this.run(without(this.store, batch, this.now()));
  }

  /** Hears each commit's lines. */
  hear(lines: readonly string[]): void {
    this.follow?.(lines);
  }

  private read(): MaybePromise<Trail> {
    this.options.flush?.();
    return (this.trail ??= this.run(this.reading()));
  }

  private *reading(): Steps<Trail> {
    const [trail, meanwhile] = [new Trail(), [] as (readonly string[])[]];
    const add = (lines: readonly string[]): void => lines.forEach((line) => trail.add(line));
    this.follow = (lines) => meanwhile.push(lines);
    try {
      yield* eachLine(this.store, (line) => trail.add(line));
    } catch (error) {
      this.trail = this.follow = undefined;
      throw error;
    }
    meanwhile.forEach(add);
    this.follow = add;
    return trail;
  }
}
