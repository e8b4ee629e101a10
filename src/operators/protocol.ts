import { type OperatorFunction, Subject } from 'rxjs';
import { isFields } from '../games/fields.js';
import type { Game, Outcome } from '../games/game.js';
import { InputError, quote } from '../games/input-error.js';
import type { Vector } from '../math/vector.js';
import type { Action, Leader, Result } from './contract.js';
import { converse } from './converse.js';

/** An observation was invalid. Nothing has changed, and `round` is still open. */
export interface Refusal {
  readonly type: 'error';
  readonly round: number;
  readonly message: string;
}

export type Message = Action<object> | Result<object> | Refusal;

/** Puts a leader behind the protocol: checks each observation, and names the action as its game does. */
export function speakProtocol(
  game: Game,
  leader: Leader<Outcome>,
  maxRounds: number,
): OperatorFunction<unknown, Message> {
  return converse((out) => {
    const outcomes = new Subject<Outcome>();
    let round = 1;
    let posted: Vector;

    const relay = (message: Action | Result): void => {
      if (message.type === 'action') {
        posted = message.action;
        if (round > maxRounds) outcomes.complete();
        else out.next({ type: 'action', round, [game.actionField]: [...posted] });
        return;
      }
      const { type, action, rounds, reason, ...findings } = message;
      out.next({
        type,
        [game.actionField]: [...action],
        rounds,
        reason: reason === 'endOfInput' && round > maxRounds ? 'maxRounds' : reason,
        ...findings,
      });
      out.complete();
    };

    return {
      open: () =>
        out.add(leader(outcomes).subscribe({ next: relay, error: (error: unknown) => out.error(error) })),
      hear(observation) {
        let outcome: Outcome;
        try {
          if (!isFields(observation))
            throw new InputError(`an observation must be an object, not ${quote(observation)}`);
          if (isStale(observation.round ?? round, round)) return;
          outcome = game.read(observation, posted);
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          out.next({ type: 'error', round, message: error.message });
          return;
        }
        round++;
        outcomes.next(outcome);
      },
      close: () => outcomes.complete(),
    };
  });
}

function isStale(answered: unknown, open: number): boolean {
  if (typeof answered !== 'number' || !Number.isInteger(answered) || answered < 1) {
    throw new InputError(`round must be a whole number from 1, not ${quote(answered)}`);
  }
  if (answered > open) throw new InputError(`round ${answered} has not begun; round ${open} is open`);
  return answered < open;
}
