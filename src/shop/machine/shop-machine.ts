import * as z from 'zod';
import type { Reason } from '../../core/algorithm.js';
import { type Fields, isFields } from '../../core/fields.js';
import { InputError, differentProblem } from '../../core/input-error.js';
import {
  CLOSED_WHILE_SET_ASIDE,
  type Effects,
  OverBudget,
  type Questions,
  type Resumption,
  type SetAside,
  ask,
  setAsideFor,
} from '../../core/machine.js';
import type { Refusal } from '../../core/protocol.js';
import { validate } from '../../core/validate.js';
import { NOTICE_READERS } from '../intake/read-notice.js';
import type { Tally } from '../intake/tally.js';
import { testsEntryOf } from '../ledger/pairs.js';
import type { BooksPolicy } from '../policy/shop-policy.js';
import type { ShopProblem } from '../problem/problem.js';
import type { BatchList, BatchLog, TakenBack } from './batches.js';
import { EventMachine, type ShopRecord } from './event-machine.js';
import { type ShopMessage, resultFrom } from './messages.js';

export type ShopOutput = Exclude<ShopMessage, Refusal> | SetAside | BatchList | TakenBack;

/** A checked problem, which may be of another kind. */
type Edit = ShopProblem | { readonly kind: 'pricing' | 'tolling' | 'contract' };
type ShopEffects = Effects<Edit, ShopRecord, ShopOutput>;

export interface ShopResumption extends Resumption {
  /** In milliseconds: how long the wall clock waits for a backlog after weeks away. */
  readonly patience?: number;
  /** Without it, no batch can be listed or taken back. */
  readonly batches?: BatchLog;
}

/** These only go into the inbox, which a decision does not read. */
const INBOX_TYPES: readonly unknown[] = ['sale', 'visits', 'statement', ...Object.keys(NOTICE_READERS)];

/** A list of more would be megabytes. */
export const MOST_BATCHES_LISTED = 1000;
export const USUALLY_LISTED = 100;

export const batchNumber = z.int().min(1);

const listSchema = z.object({
  before: batchNumber.nullish(),
  limit: z.int().min(1).max(MOST_BATCHES_LISTED).nullish(),
});

/** A shop: an action as each round opens, a report when asked, and a result at the end. */
export class ShopMachine extends EventMachine<Edit, BooksPolicy, ShopOutput> {
  setAside?: SetAside;
  private readonly repeats: boolean;
  /** Why it is ending, once its tally is finished. */
  private reason?: Reason;
  private readonly batches?: BatchLog;
  private isReadingStore = false;

  constructor(tally: Tally, { repeats = true, setAside, patience, batches }: ShopResumption = {}) {
    super(tally, patience);
    [this.repeats, this.setAside, this.batches] = [repeats, setAside, batches];
  }

  get problem(): ShopProblem {
    return this.tally.ledger.problem;
  }

  get isWaitingForBacklog(): boolean {
    return this.clock?.isPatient ?? false;
  }

  takesMeanwhile(event: unknown): boolean {
    return (
      !this.tally.finished && !this.isReadingStore && isFields(event) && INBOX_TYPES.includes(event.type)
    );
  }

  readsStore(event: unknown): event is Fields {
    return isFields(event) && (event.type === 'batches' || event.type === 'takeBack');
  }

  protected override take(event: unknown, effects: ShopEffects): Questions<BooksPolicy> | undefined {
    return this.readsStore(event) ? this.askStore(event, effects) : super.take(event, effects);
  }

  protected open(effects: ShopEffects): Questions<BooksPolicy> {
    const { tally } = this;
    tally.onNote = (note) => effects.record(note);
    // A finished tally's entries go with no clock, and a resumed run makes them again.
    tally.onEntry = (entry) => (tally.finished ? undefined : effects.record(entry));
    if (this.reason) return this.conclude(this.reason, effects);
    if (tally.ledger.openAction && this.repeats) effects.say(tally.ledger.openAction);
    return this.act(effects);
  }

  /** Makes the open round's action, if it has none. A shop that is set aside goes on counting, and its rounds get none. */
  protected *act(effects: ShopEffects): Questions<BooksPolicy> {
    const { tally, round, problem } = this;
    if (tally.ledger.openAction || this.setAside) return;
    if (tally.ledger.actionCount >= (problem.maxRounds ?? Infinity)) {
      yield* this.conclude('maxRounds', effects);
      return;
    }
    const books = tally.ledger.books();
    try {
      const decision = yield* ask((policy: BooksPolicy) => policy.decide(books));
      const [action, { brake, assignment, cautions = [] }] = [tally.actionFor(books, decision), decision];
      tally.enter(action);
      if (assignment) tally.enter(testsEntryOf(assignment, tally.ledger.catalogue));
      for (const { reason, message } of brake ? [...cautions, brake] : cautions)
        effects.say({ type: 'warning', round, reason, message });
      effects.say(action);
    } catch (error) {
      effects.say((this.setAside = setAsideFor(error, round)));
    }
  }

  protected *report(effects: ShopEffects): Questions<BooksPolicy> {
    if (this.setAside) {
      effects.ack('the market is set aside, and makes no report');
      return;
    }
    try {
      const findings = yield* ask((policy: BooksPolicy) => policy.report(this.tally.ledger.books()));
      effects.say({ type: 'report', round: this.round, ...findings });
      effects.ack();
    } catch (error) {
      if (!(error instanceof OverBudget)) throw error;
      effects.ack(`the report was stopped, since ${error.message}`);
    }
  }

  protected *edit(problem: Edit, effects: ShopEffects): Questions<BooksPolicy> {
    if (problem.kind !== 'shop') {
      effects.ack(differentProblem('kind'));
      return;
    }
    try {
      this.tally.edit(problem);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      effects.ack(error.message);
      return;
    }
    this.setAside = undefined;
    this.setClock(effects);
    effects.ack();
    yield* this.act(effects);
  }

  /** Its ack comes last, so that a transport which restores the shop before then closes it again. */
  protected *close(effects: ShopEffects): Questions<BooksPolicy> {
    const wasSetAside = this.setAside !== undefined;
    try {
      if (this.endOverdueRound()) yield* this.act(effects);
      if (wasSetAside) throw new Error(CLOSED_WHILE_SET_ASIDE);
      if (!this.hasEnded && !this.setAside) yield* this.conclude('endOfInput', effects);
    } finally {
      effects.ack();
    }
  }

  private *askStore(event: Fields, effects: ShopEffects): Questions<BooksPolicy> {
    const { batches } = this;
    this.isReadingStore = true;
    try {
      if (!batches)
        throw new InputError('batches are kept only by a shop that has a journal or another store');
      if (event.type === 'takeBack')
        yield* this.takeBack(validate(z.object({ batch: batchNumber }), event).batch, batches, effects);
      else {
        const { before, limit } = validate(listSchema, event);
        const listed = yield* ask(() => batches.list(before ?? Infinity, limit ?? USUALLY_LISTED));
        effects.say({ type: 'batches', round: this.round, batches: listed });
      }
      effects.ack();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      effects.ack(error.message);
    } finally {
      this.isReadingStore = false;
    }
    yield* this.act(effects);
  }

  private *takeBack(batch: number, batches: BatchLog, effects: ShopEffects): Questions<BooksPolicy> {
    const { tally, record, ...outcome } = yield* ask(() => batches.without(batch));
    const was = this.round;
    this.tally.become(tally);
    effects.record(record);
    effects.say({ type: 'takenBack', round: this.round, batch, was, ...outcome });
    this.setClock(effects);
  }

  /** The tally is finished by then, so a result that is over budget is a failure, and no cause to set the shop aside. */
  private *conclude(reason: Reason, effects: ShopEffects): Questions<BooksPolicy> {
    const { ledger } = this.tally;
    this.reason = reason;
    this.tally.finish();
    const books = ledger.books();
    try {
      const conclusion = yield* ask((policy: BooksPolicy) => policy.conclude(books));
      effects.say(resultFrom(ledger, books, conclusion, reason));
      this.hasEnded = true;
    } catch (error) {
      throw error instanceof OverBudget ? new Error(`its result was stopped, since ${error.message}`) : error;
    }
  }
}
