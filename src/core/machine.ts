import type { Refusal } from './protocol.js';

/** A place in a source of input, such as an offset or a sequence number. It must survive as JSON. */
export type Cursor = string | number | { readonly [part: string]: string | number };

/** An observation or an event. */
export interface InputRequest {
  readonly type: 'input';
  readonly message: unknown;
}

/** What a market is sent. Each gets one `Ack`, in order. */
export type Request<Problem> = (
  | InputRequest
  /** Input that its transport has refused. It waits its turn, so that the answers keep their order. */
  | { readonly type: 'invalid'; readonly cause: string }
  | { readonly type: 'edit'; readonly problem: Problem }
  | { readonly type: 'close' }
) & {
  /** If it has no bearing on a decision under way, it need not wait for that. Its ack may then come before the action. */
  readonly isUrgent?: boolean;
  /** Comes back in its ack, and is committed with its records. */
  readonly cursor?: Cursor;
};

/** A request has been taken, or refused and so changed nothing. */
export interface Ack {
  readonly type: 'ack';
  readonly refusal?: Refusal;
  readonly cursor?: Cursor;
}

/** What a machine is given, one at a time. */
export type Input<Problem> =
  | Exclude<Request<Problem>, { type: 'invalid' }>
  /** The first of each subscription. */
  | { readonly type: 'open' }
  /** @param isBehind Whether input is known to be on its way. */
  | { readonly type: 'alarm'; readonly isBehind: boolean };

/** All that a machine can do, or know of the world. */
export interface Effects<Problem, Stored, Message> {
  /** The time in milliseconds since 1970. Undefined where there is no wall clock. */
  readonly now: (() => number) | undefined;
  /** The first so many requests that have no ack. */
  waiting(most: number): readonly Request<Problem>[];
  record(record: Stored): void;
  say(message: Message): void;
  /** Answers the first waiting request: with a refusal, if there is a cause. */
  ack(cause?: string): void;
  /** In the place of any other. Without a delay, there is none. */
  setAlarm(milliseconds?: number): void;
}

/** The part of a step that needs the policy. It yields each question, and is resumed with the answer or the error. */
export type Questions<Policy, Value = void> = Generator<(policy: Policy) => unknown, Value, unknown>;

/** Puts one question to the policy, which may answer by a promise. */
export function* ask<Policy, Answer>(
  question: (policy: Policy) => Answer | PromiseLike<Answer>,
): Questions<Policy, Answer> {
  return (yield question) as Answer;
}

/**
 * One run as a state machine. It has no clock, I/O or learner of its own, so the same inputs, times and answers
 * always bring the same records and messages.
 */
export interface Machine<Problem, Policy, Stored, Message> {
  /** The open one. */
  readonly round: number;
  /** Once it has said its result. */
  readonly hasEnded: boolean;
  /** A request that this leaves without an ack is given to it again. Whatever it throws ends the run. */
  step(input: Input<Problem>, effects: Effects<Problem, Stored, Message>): Questions<Policy> | undefined;
  /** Whether it can take this input, with no question, while another question is open. */
  takesMeanwhile?(message: unknown): boolean;
  /** Whether it will read its store for this input, so that all before it must be committed first. */
  readsStore?(message: unknown): boolean;
}

/** A policy was stopped, since it took more than the time or the memory allowed. */
export class OverBudget extends Error {
  constructor(
    readonly reason: 'time' | 'memory',
    message: string,
  ) {
    super(message);
  }
}

/** A decision took more than its budget. The market keeps its last action, and decides no more until it is edited. */
export interface SetAside {
  readonly type: 'setAside';
  readonly round: number;
  readonly reason: OverBudget['reason'];
  readonly message: string;
}

/** Throws any other error again. */
export function setAsideFor(error: unknown, round: number): SetAside {
  if (!(error instanceof OverBudget)) throw error;
  const message = `a decision was stopped, since ${error.message}. The market keeps its last action; to go on, send its problem again as an edit`;
  return { type: 'setAside', round, reason: error.reason, message };
}

export const CLOSED_WHILE_SET_ASIDE = 'it was closed while set aside, and so has no result';

/** How a run that was recorded goes on. */
export interface Resumption {
  /** Whether an open action that is on record is said again. Default: true. */
  readonly repeats?: boolean;
  /** As it was recorded. Such a market does not try the decision again. */
  readonly setAside?: SetAside;
}
