import {
  type MonoTypeOperatorFunction,
  type OperatorFunction,
  connect,
  identity,
  merge,
  mergeMap,
  partition,
  pipe,
} from 'rxjs';
import { isFields } from '../../src/core/fields.js';
import { InputError } from '../../src/core/input-error.js';
import type { Ack, Cursor } from '../../src/core/machine.js';
import type { WarningMessage } from '../../src/core/protocol.js';
import type { Store } from '../../src/core/store.js';
import type { ByKind, OfKind, RoundsOf } from '../../src/problems/kinds.js';
import type { LearnOptions, LearnShopOptions, MessageOf } from '../../src/problems/learn.js';
import type { ObservationOf } from '../../src/problems/messages.js';
import {
  type AnyOptions,
  checkOptions,
  checkSpelling,
  roundHistoryIn,
  shopHistoryIn,
  shopPolicyIn,
} from '../../src/problems/options.js';
import { type AnyProblem, parseAnyProblem } from '../../src/problems/problem.js';
import type { ShopInput } from '../../src/shop/intake/events.js';
import type { BatchList, TakenBack } from '../../src/shop/machine/batches.js';
import type { ShopMessage } from '../../src/shop/machine/messages.js';
import { FileStore } from './file/file-store.js';
import { type Resumed, type StoreSettings, onStore } from './on-store.js';

type InputOf<Kind> = ByKind<Kind, ShopInput, ObservationOf<RoundsOf<Kind>>>;
type AnswerTo<Input> = Input extends { readonly type: 'batches' | 'takeBack' }
  ? BatchList | TakenBack
  : never;
type OutputOf<Kind, Input> = ByKind<
  Kind,
  ShopMessage | AnswerTo<Input>,
  MessageOf<RoundsOf<Kind>> | WarningMessage
>;

/** For {@link learnOnStore}. */
export interface StoreOptions<Input, Output> {
  readonly store: Store;
  /**
   * An input's place in its source. With it, the source must go on after the cursor that `resumed` gives. Without it,
   * the source may repeat itself, but each sale needs an `id`, and each observation its `round`.
   */
  readonly cursorOf?: (input: Input) => Cursor;
  /** Delivers each message, and then passes it on; acks and `resumed` go around it. A shop's action that has not come out of it is sent again after a restart. */
  readonly sink?: MonoTypeOperatorFunction<Output>;
}

/** Those of `learn`'s options that a stored run takes. Throws an `InputError` for any other. */
export function settingsIn(
  operator: string,
  input: unknown,
  options: AnyOptions,
): Pick<StoreSettings, 'problem' | 'shop' | 'history' | 'scheduler'> {
  const [problem, { scheduler }] = [parseAnyProblem(input), options];
  for (const name of ['learner', 'maxGap', 'resume'])
    if (name in options) throw new InputError(`${operator} takes no ${name}; only learn does`);
  return problem.kind === 'shop'
    ? {
        problem,
        scheduler,
        shop: { history: shopHistoryIn(options), policy: shopPolicyIn(problem, options) },
      }
    : { problem, history: roundHistoryIn(problem, options) };
}

/**
 * `learn`, safe to restart on any bus. It carries on from its store, under a problem that may have been edited. It
 * begins with `resumed` (z), and the open action (a) again. Each input gets one ack (k), in order, once it is committed;
 * what comes during one commit goes into the next. A refused input gets an error message before its ack.
 *
 * ```
 * events        -------s-ss-------c------
 * learnOnStore  z---a-----k--(kk)----k--a
 * ```
 *
 * @example
 * socket.pipe(learnOnStore(problem, { store: fileStore('shop.jsonl'), cursorOf: ({ seq }) => seq })).subscribe(socket);
 */
export function learnOnStore<Kind, Used, Input extends InputOf<Kind>>(
  problem: OfKind<Kind, Used>,
  options: StoreOptions<Input, OutputOf<Kind, Input>> &
    ByKind<Kind, Omit<LearnShopOptions, 'resume'>, Pick<LearnOptions<RoundsOf<Kind>>, 'history'>>,
): OperatorFunction<Input, OutputOf<Kind, Input> | Ack | Resumed>;
export function learnOnStore(
  problem: AnyProblem,
  options: AnyOptions & { readonly store: unknown; readonly cursorOf?: unknown; readonly sink?: unknown },
): OperatorFunction<never, object> {
  const { store, cursorOf, sink = identity } = (isFields(options) ? options : {}) as Partial<typeof options>;
  if (!isFields(store) || typeof store.load !== 'function' || typeof store.commit !== 'function')
    throw new InputError('store must have the functions load and commit, as fileStore(path) has');
  for (const [name, value] of Object.entries({ cursorOf, sink }))
    if (value !== undefined && typeof value !== 'function')
      throw new InputError(`${name} must be a function`);
  checkOptions(options);
  checkSpelling(Object.keys(options), ['cursorOf', 'sink']);
  return onStore({
    ...settingsIn('learnOnStore', problem, options),
    store: store as unknown as Store,
    cursorOf: cursorOf as StoreSettings['cursorOf'],
    deliver: pipe(
      mergeMap((message) =>
        'refusal' in message && message.refusal ? [message.refusal, message] : [message],
      ),
      connect((all) => {
        const [own, others] = partition(all, ({ type }) => type === 'ack' || type === 'resumed');
        return merge(own, others.pipe(sink as StoreSettings['deliver']));
      }),
    ),
  });
}

/**
 * A store in a journal, the file that `run --journal` writes and `replay` reads. One process has it at a time.
 *
 * @example
 * events$.pipe(learnOnStore(problem, { store: fileStore('shop.jsonl') }));
 */
export const fileStore = (path: string): Store => new FileStore(path, { isAsync: true });
