import { InputError } from '../../core/input-error.js';
import type { Effects, Input, Machine, Questions } from '../../core/machine.js';
import type { Note, Taken } from '../intake/inbox.js';
import type { Tally } from '../intake/tally.js';
import type { Entry } from '../ledger/entries.js';
import type { Retraction } from './batches.js';
import { WallClock } from './wall-clock.js';

/** What a shop's store is given: each event that it takes, and each entry of its ledger. */
export type ShopRecord = Note | Entry | Retraction;

/** Feeds events and the wall clock to a tally. A subclass says what is done as the rounds go by. */
export abstract class EventMachine<Problem, Policy, Message> implements Machine<
  Problem,
  Policy,
  ShopRecord,
  Message
> {
  hasEnded = false;
  protected clock?: WallClock;

  /** @param patience In milliseconds: how long the wall clock waits for a backlog after weeks away. */
  constructor(
    readonly tally: Tally,
    private readonly patience?: number,
  ) {}

  get round(): number {
    return this.tally.ledger.round;
  }

  step(input: Input<Problem>, effects: Effects<Problem, ShopRecord, Message>): Questions<Policy> | undefined {
    switch (input.type) {
      case 'open':
        return this.start(effects);
      case 'input':
        return this.take(input.message, effects);
      case 'alarm':
        return this.ring(input.isBehind, effects);
      case 'edit':
        return this.edit(input.problem, effects);
      case 'close':
        return this.close(effects);
    }
  }

  protected abstract open(effects: Effects<Problem, ShopRecord, Message>): Questions<Policy> | undefined;
  /** A round has opened. */
  protected abstract act(effects: Effects<Problem, ShopRecord, Message>): Questions<Policy> | undefined;
  protected abstract report(effects: Effects<Problem, ShopRecord, Message>): Questions<Policy> | undefined;
  protected abstract edit(
    problem: Problem,
    effects: Effects<Problem, ShopRecord, Message>,
  ): Questions<Policy> | undefined;
  protected abstract close(effects: Effects<Problem, ShopRecord, Message>): Questions<Policy> | undefined;

  /** At the end of the input, a round that is over ends with no wait for a backlog. Says whether one did. */
  protected endOverdueRound(): boolean {
    return !!this.clock?.isOverdue && this.tally.advance(this.clock.now());
  }

  protected setClock(effects: Effects<Problem, ShopRecord, Message>, isNew = false): void {
    const [{ now }, { ledger }] = [effects, this.tally];
    const isByWall = now && ledger.problem.clock !== 'events';
    this.clock = isByWall ? new WallClock(now, this.tally, this.patience, isNew) : undefined;
    effects.setAlarm(this.clock?.wind());
  }

  private *start(effects: Effects<Problem, ShopRecord, Message>): Questions<Policy> {
    const isNew = !this.tally.ledger.lastAction;
    yield* this.open(effects) ?? [];
    this.setClock(effects, isNew);
  }

  protected take(
    event: unknown,
    effects: Effects<Problem, ShopRecord, Message>,
  ): Questions<Policy> | undefined {
    let taken: Taken;
    try {
      taken = this.tally.take(event);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      effects.ack(error.message);
      return undefined;
    }
    if (taken.isReport) return this.report(effects);
    this.clock?.hear(taken.time);
    const hasOpened = taken.isClock && this.tally.advance(taken.time);
    effects.ack();
    return hasOpened ? this.act(effects) : undefined;
  }

  private ring(
    isBehind: boolean,
    effects: Effects<Problem, ShopRecord, Message>,
  ): Questions<Policy> | undefined {
    const { clock } = this;
    const hasOpened = clock?.ring(isBehind) && this.tally.advance(clock.now());
    effects.setAlarm(clock?.wind());
    return hasOpened ? this.act(effects) : undefined;
  }
}
