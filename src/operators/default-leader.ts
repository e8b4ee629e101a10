import type { Game, Outcome } from '../games/game.js';
import type { Vector } from '../math/vector.js';
import type { Learner } from '../models/learner.js';
import type { Leader } from './contract.js';
import { lead } from './lead.js';

interface Run<State> {
  readonly learned: State;
  readonly round: number;
  readonly last?: Vector;
}

/** A default learner as an operator. Every action passes the guard rails on its way out. */
export function defaultLeader<State>(
  game: Game,
  learner: Learner<State>,
  maxRounds: number,
): Leader<Outcome> {
  return lead<Run<State>, Outcome, { action: Vector }>({
    init: () => ({ learned: learner.initial, round: 1 }),
    next({ learned, round, last }) {
      if (round > maxRounds) return 'maxRounds';
      const wanted = learner.propose(learned, round);
      return wanted === 'converged' ? wanted : game.rails.nearest(wanted, last);
    },
    update: ({ learned }, outcome) => ({
      learned: learner.record(learned, outcome),
      round: outcome.round + 1,
      last: outcome.action,
    }),
    answer: ({ learned }) => learner.conclude(learned),
  });
}
