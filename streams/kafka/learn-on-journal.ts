import {
  type MonoTypeOperatorFunction,
  type OperatorFunction,
  type SchedulerLike,
  defer,
  filter,
  map,
  pipe,
} from 'rxjs';
import type { Fields } from '../../src/core/fields.js';
import { InputError } from '../../src/core/input-error.js';
import type { Ack } from '../../src/core/machine.js';
import { isPromiseLike } from '../../src/core/maybe-async.js';
import type { WarningMessage } from '../../src/core/protocol.js';
import type { WellSpelt } from '../../src/core/spelling.js';
import type { ByKind, OfKind, RoundsOf } from '../../src/problems/kinds.js';
import type { LearnOptions, LearnShopOptions, MessageOf } from '../../src/problems/learn.js';
import type { ObservationOf } from '../../src/problems/messages.js';
import type { Problem } from '../../src/problems/problem.js';
import type { ShopInput } from '../../src/shop/intake/events.js';
import type { ShopMessage } from '../../src/shop/machine/messages.js';
import type { BooksPolicy } from '../../src/shop/policy/shop-policy.js';
import type { ShopProblem } from '../../src/shop/problem/problem.js';
import type { TollingProblem } from '../../src/tolls/game/problem.js';
import { FileStore } from '../store/file/file-store.js';
import { settingsIn } from '../store/learn-on-store.js';
import { type StoreSettings, onStore } from '../store/on-store.js';

type JournaledMessage<P extends Problem> = MessageOf<P> | (P extends TollingProblem ? WarningMessage : never);

/** For {@link learnOnJournal}. */
export interface JournalOptions<Message> {
  /** The file that records the run, as `run --journal` does. */
  readonly journal: string;
  /** Delivers each message, and then passes it on, as `kafkaSink` does. */
  readonly sink: MonoTypeOperatorFunction<Message>;
}

/**
 * `learn` for a shop, safe to restart. It carries on from the prices and sales in its journal, and first sends the
 * open action again, with any before it that the sink had not delivered. Each sale needs an `id`.
 *
 * ```
 * events          --s-s-c--  (a restart)  --s-c--s-c--
 * learnOnJournal  1-----2--               2--------3--
 * ```
 */
export function learnOnJournal<Used>(
  problem: WellSpelt<ShopProblem, Used>,
  options: JournalOptions<ShopMessage> & Omit<LearnShopOptions, 'resume'>,
): OperatorFunction<ShopInput, ShopMessage>;
/**
 * `learn`, safe to restart. It carries on from the actions and observations in its journal, under a problem that
 * may have been edited, and first sends the open action again. Each observation must name its `round`.
 *
 * ```
 * observations    --1--2--  (a restart)  --2--3--
 * learnOnJournal  1-2--3--               3----4--
 * ```
 */
export function learnOnJournal<P extends Problem, Used = never>(
  problem: P & WellSpelt<Problem, Used>,
  options: JournalOptions<JournaledMessage<P>> & Pick<LearnOptions<P>, 'history'>,
): OperatorFunction<ObservationOf<P>, JournaledMessage<P>>;
/** Either of the above. TypeScript 7 reports only the last overload's error, so this one judges every kind. */
export function learnOnJournal<Kind, Used>(
  problem: OfKind<Kind, Used>,
  options: ByKind<
    Kind,
    JournalOptions<ShopMessage> & Omit<LearnShopOptions, 'resume'>,
    JournalOptions<JournaledMessage<RoundsOf<Kind>>> & Pick<LearnOptions<RoundsOf<Kind>>, 'history'>
  >,
): ByKind<
  Kind,
  OperatorFunction<ShopInput, ShopMessage>,
  OperatorFunction<ObservationOf<RoundsOf<Kind>>, JournaledMessage<RoundsOf<Kind>>>
>;
export function learnOnJournal(
  input: Problem | ShopProblem,
  options: { journal: string; sink: unknown; history?: unknown } & Omit<LearnShopOptions, 'history'>,
): OperatorFunction<never, object> {
  const { shop, scheduler, ...settings } = settingsIn('learnOnJournal', input, options);
  if (typeof options.sink !== 'function')
    throw new InputError(
      "sink must be an operator that delivers each message; RxJS's identity delivers none",
    );
  const deliver: StoreSettings['deliver'] = pipe(
    map((message) => (message.type === 'ack' ? (message as Ack).refusal : message)),
    filter((message): message is NonNullable<typeof message> => !!message && message.type !== 'resumed'),
    options.sink as StoreSettings['deliver'],
  );
  return (source) =>
    defer(() =>
      source.pipe(
        onStore({
          ...settings,
          store: new FileStore(options.journal),
          deliver,
          scheduler: scheduler && afterJoining(scheduler),
          ...(shop && {
            shop: { ...shop, policy: answeringAtOnce(shop.policy) },
            committing: grouped,
            onStop: (recorder) => void recorder.flush(),
          }),
        }),
      ),
    );
}

/** After a kill, a consumer waits half a minute for its group. No round should end before its backlog has begun to come. */
const JOINING_MS = 60_000;

function afterJoining(scheduler: SchedulerLike): SchedulerLike {
  const joined = scheduler.now() + JOINING_MS;
  const schedule = (work: () => void, delay = 0): unknown =>
    scheduler.schedule(work, Math.max(delay, joined - scheduler.now()));
  return { now: () => scheduler.now(), schedule } as SchedulerLike;
}

/** A source may commit what it has emitted, so no event may wait in memory behind a decision. */
const answeringAtOnce = (policy: BooksPolicy): BooksPolicy => ({
  ...policy,
  decide(books) {
    const decision = policy.decide(books);
    if (!isPromiseLike(decision)) return decision;
    decision.then(undefined, () => undefined);
    throw new InputError(
      'policy and approve must answer at once, and not by a promise: events that waited for one would be lost in a crash. learnOnStore takes either',
    );
  },
});

/** Events that come together go to disk together: with the next message, and at the latest before any later promise settles. */
const grouped: StoreSettings['committing'] = (recorder, fail) => {
  let isDue = false;
  const flush = (): void => {
    isDue = false;
    try {
      void recorder.flush();
    } catch (error) {
      fail(error);
    }
  };
  return {
    commit(turn) {
      recorder.take(turn);
      if ((turn.output as readonly Fields[]).some(({ type, refusal }) => type !== 'ack' || refusal))
        return recorder.flush();
      if (!isDue) queueMicrotask(flush);
      isDue = true;
      return undefined;
    },
  };
};
