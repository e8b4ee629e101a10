import type { OperatorFunction } from 'rxjs';
import type { ActionOf, ObservationOf } from '../games/messages.js';
import { gameOf } from '../games/game-of.js';
import { type Problem, parseProblem } from '../games/problem.js';
import type { Findings } from '../models/findings.js';
import { learnerFor } from '../models/learner-for.js';
import type { Action, Result } from './contract.js';
import { defaultLeader } from './default-leader.js';
import { paperLeader } from './paper-leader.js';
import { type Refusal, speakProtocol } from './protocol.js';

/** What {@link learn} emits for a problem of this kind. */
export type MessageOf<P extends Problem> = Action<ActionOf<P>> | Result<ActionOf<P> & Findings> | Refusal;

/**
 * Learns the best action for a problem. Throws an `InputError` at once if the problem is invalid.
 *
 * An invalid observation (x) gets an error message (e) and leaves the round open. A repeated one is ignored.
 *
 * ```
 * observations  --o--x--o--|
 * learn         a-a--e--a--(r|)
 * ```
 *
 * @example
 * sales$.pipe(learn({ kind: 'pricing', goods: [{ name: 'tea', start: 2.5, min: 1, max: 8, unitCost: 0.9 }] }));
 */
export function learn<P extends Problem>(problem: P): OperatorFunction<ObservationOf<P>, MessageOf<P>>;
export function learn(input: Problem): OperatorFunction<never, object> {
  const problem = parseProblem(input);
  const { algorithm, maxRounds = Infinity } = problem;
  const game = gameOf(problem);
  const leader = algorithm
    ? paperLeader(problem, algorithm, game)
    : defaultLeader(game, learnerFor(problem, game), maxRounds);
  return speakProtocol(game, leader, { maxRounds, learnsOverrides: !algorithm });
}
