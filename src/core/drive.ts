import {
  type OperatorFunction,
  type SchedulerLike,
  type Subscriber,
  type Subscription,
  filter,
  map,
  pipe,
} from 'rxjs';
import { type Speaker, converse } from './converse.js';
import type { Ack, Cursor, Effects, Machine, Questions, Request } from './machine.js';
import { isPromiseLike } from './maybe-async.js';
import type { Refusal } from './protocol.js';
import { Queue } from './queue.js';
import type { Store } from './store.js';

/** For {@link drive}. */
export interface DriveOptions<Stored, Message> {
  /** As `commit` is called, the machine stands at the turn's end. By the time that a promise settles, it may be further on. */
  readonly store?: Pick<Store<Stored, Message>, 'commit'>;
  /** The wall clock. */
  readonly scheduler?: SchedulerLike;
  /** Whether input is known to be on its way, so that an alarm should not be acted on yet. */
  readonly isBehind?: () => boolean;
  /** For a transport's flow control: hears when work begins, and when no request, question or commit is left. */
  readonly onBusy?: (isBusy: boolean) => void;
}

/**
 * Runs a machine, with a policy for its questions and a store for its records. Lists of requests come in; messages and
 * acks go out, each only once its turn is committed. The end of the input is a `close`.
 *
 * It is synchronous where the policy and the store are. While either is at work, requests wait in order, and all that
 * is done during one commit goes into the next. A later subscription goes on with the machine, and with
 * any requests that were left waiting.
 *
 * A sale (s) and a clock (c) get acks (k). The policy takes three frames for an action (a) or the result (r):
 *
 * ```
 * requests  -----s-cs------|
 * drive     ---a-k-k--(ak)----(rk|)
 * ```
 *
 * @example
 * const { machine, policy } = machineFor(problem);
 * events$.pipe(map((message) => [{ type: 'input', message } as const]), drive(machine, policy));
 */
export function drive<Problem, Policy, Stored, Message>(
  machine: Machine<Problem, Policy, Stored, Message>,
  policy: Policy,
  options: DriveOptions<Stored, Message> = {},
): OperatorFunction<readonly Request<Problem>[], Message | Ack> {
  const requests = new Queue<Request<Problem>>();
  return converse((out, inTurn) => new Driver(machine, policy, options, requests, out, inTurn));
}

const isAck = (output: { readonly type: string }): output is Ack => output.type === 'ack';

/** Makes a driven machine a leader: each value is an input, and of the acks only the refusals are left. */
export const asLeader = <Message extends { readonly type: string }>(
  driven: OperatorFunction<readonly Request<never>[], Message | Ack>,
  requestFor = (message: unknown): Request<never> => ({ type: 'input', message }),
): OperatorFunction<unknown, Message | Refusal> =>
  pipe(
    map((message) => [requestFor(message)]),
    driven,
    map((output) => (isAck(output) ? output.refusal : output)),
    filter((message) => message !== undefined),
  );

const TAKEN: Ack = { type: 'ack' };

const REQUEST_TYPES: readonly unknown[] = ['input', 'invalid', 'edit', 'close'];
const NO_REQUEST = {
  type: 'invalid',
  cause: 'a request must have the type "input", "edit" or "close"',
} as const;
const isRequest = (value: unknown): boolean =>
  REQUEST_TYPES.includes((value as Request<never> | undefined)?.type);

class Driver<Problem, Policy, Stored, Message>
  implements Speaker<readonly Request<Problem>[]>, Effects<Problem, Stored, Message>
{
  readonly now: (() => number) | undefined;
  private records: Stored[] = [];
  private output: (Message | Ack)[] = [];
  private cursor?: Cursor;
  private alarm?: Subscription;
  private isAlarmDue = false;
  private isAsking = false;
  private isCommitting = false;
  private failure?: { readonly error: unknown };

  constructor(
    private readonly machine: Machine<Problem, Policy, Stored, Message>,
    private readonly policy: Policy,
    private readonly options: DriveOptions<Stored, Message>,
    private readonly requests: Queue<Request<Problem>>,
    private readonly out: Subscriber<Message | Ack>,
    private readonly inTurn: (call: () => void) => void,
  ) {
    const { scheduler } = options;
    this.now = scheduler && (() => Math.floor(scheduler.now()));
    out.add(() => this.alarm?.unsubscribe());
  }

  open(): void {
    this.work(() => this.follow(this.machine.step({ type: 'open' }, this)));
  }

  hear(requests: readonly Request<Problem>[]): void {
    for (const request of requests) this.requests.push(isRequest(request) ? request : NO_REQUEST);
    this.work();
  }

  close(): void {
    this.hear([{ type: 'close' }]);
  }

  waiting(most: number): Request<Problem>[] {
    return this.requests.peek(most);
  }

  record(record: Stored): void {
    if (this.options.store) this.records.push(record);
  }

  say(message: Message): void {
    this.output.push(message);
  }

  ack(cause?: string): void {
    const { round } = this.machine;
    const cursor = this.requests.shift()?.cursor;
    const ack: Ack =
      cause === undefined ? TAKEN : { type: 'ack', refusal: { type: 'error', round, message: cause } };
    this.cursor = cursor ?? this.cursor;
    this.output.push(cursor === undefined ? ack : { ...ack, cursor });
  }

  setAlarm(milliseconds?: number): void {
    this.alarm?.unsubscribe();
    this.isAlarmDue = false;
    if (milliseconds === undefined || this.out.closed) return;
    this.alarm = this.options.scheduler?.schedule(
      () => this.resume(() => (this.isAlarmDue = true)),
      milliseconds,
    );
  }

  /** Goes on after a wait. */
  private resume(first: () => void): void {
    this.inTurn(() => this.work(first));
  }

  /** Does all that can be done without waiting. */
  private work(first?: () => void): void {
    const { machine, options, out } = this;
    options.onBusy?.(true);
    try {
      first?.();
      while (!out.closed && !machine.hasEnded && !this.failure && this.takeNext());
    } catch (error) {
      this.failure ??= { error };
    }
    // What came before a failure has happened, and is still recorded and said.
    this.commit();
    if (this.isCommitting) return;
    if (this.failure) out.error(this.failure.error);
    else if (machine.hasEnded) out.complete();
    else options.onBusy?.(this.isAsking);
  }

  /** Says whether there was anything. An alarm comes after the requests, which may hold the round's last sales. */
  private takeNext(): boolean {
    const request = this.requests.first;
    if (this.isAsking && !(request && this.overtakes(request))) return false;
    if (request?.type === 'input' && this.machine.readsStore?.(request.message)) {
      this.commit();
      if (this.isCommitting) return false;
    }
    if (request?.type === 'invalid') this.ack(request.cause);
    else if (request) this.follow(this.machine.step(request, this));
    else if (!this.isAlarmDue) return false;
    // A transport counts a request as on its way until it has the ack.
    else if (this.output.length > 0 && !this.isCommitting) this.commit();
    else {
      this.isAlarmDue = false;
      this.follow(this.machine.step({ type: 'alarm', isBehind: this.options.isBehind?.() ?? false }, this));
    }
    return true;
  }

  private overtakes(request: Request<Problem>): boolean {
    if (!request.isUrgent) return false;
    return (
      request.type === 'invalid' ||
      (request.type === 'input' && !!this.machine.takesMeanwhile?.(request.message))
    );
  }

  /** Answers a step's questions, until it ends or must wait. */
  private follow(step: Questions<Policy> | undefined, from = step?.next()): void {
    for (let next = from; step && next && !next.done;) {
      // A slow policy must not hold up what has been done already.
      this.commit();
      if (this.out.closed) return;
      let answer: unknown;
      try {
        answer = next.value(this.policy);
      } catch (error) {
        next = step.throw(error);
        continue;
      }
      if (isPromiseLike(answer)) {
        this.await(step, answer);
        return;
      }
      next = step.next(answer);
    }
  }

  private await(step: Questions<Policy>, answer: PromiseLike<unknown>): void {
    const goOn = (advance: () => ReturnType<typeof step.next>): void =>
      this.resume(() => {
        this.isAsking = false;
        if (!this.failure) this.follow(step, advance());
      });
    this.isAsking = true;
    answer.then(
      (value) => goOn(() => step.next(value)),
      (error: unknown) => goOn(() => step.throw(error)),
    );
  }

  /** Throws if the store does, and the turn is then never emitted. */
  private commit(): void {
    const { records, output, cursor, out } = this;
    if (this.isCommitting || records.length + output.length === 0) return;
    [this.records, this.output, this.cursor] = [[], [], undefined];
    const emit = (): void => output.forEach((each) => out.next(each));
    const committing = this.options.store?.commit({ records, output, cursor });
    if (!isPromiseLike(committing)) {
      emit();
      return;
    }
    this.isCommitting = true;
    committing.then(
      () =>
        this.resume(() => {
          this.isCommitting = false;
          emit();
        }),
      (error: unknown) => this.inTurn(() => out.error(error)),
    );
  }
}
