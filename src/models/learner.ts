import type { Outcome } from '../games/game.js';
import type { Vector } from '../math/vector.js';

/** Where a run stands when the next action is due. */
export interface Turn {
  readonly round: number;
  /** The action in force, if there is one. */
  readonly last?: Vector;
  /** This round included. Infinite when the run has no end. */
  readonly roundsLeft: number;
}

/**
 * A default learner. `record` only files a round away, and all fitting happens in `propose` and
 * `conclude`, so that restoring a long run costs one decision and not one a round.
 */
export interface Learner<State, Findings extends object = object> {
  readonly initial: State;
  record(state: State, outcome: Outcome): State;
  /** The action wanted next, before the guard rails. */
  propose(state: State, turn: Turn): Vector | 'converged';
  /** The best action known, free of exploration. */
  conclude(state: State): { readonly action: Vector } & Findings;
}
