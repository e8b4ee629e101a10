import type { Outcome } from '../../games/game.js';
import type { Rails } from '../../games/rails.js';

/** What an exact tolling run remembers. */
export interface RoadRecord {
  /** The latest rounds, oldest first. */
  readonly rounds: readonly Outcome[];
  /** Of all rounds ever recorded. */
  readonly count: number;
  /** The allowed round with the least total time. */
  readonly best?: Outcome;
  readonly firstPayoff?: number;
  /** A saving of time that is not worth a round. */
  readonly negligible: number;
  readonly roundsSinceGain: number;
}

const ROUNDS_KEPT = 40;

export const emptyRecord: RoadRecord = { rounds: [], count: 0, negligible: 0, roundsSinceGain: 0 };

export function withRound(record: RoadRecord, outcome: Outcome, rails: Rails): RoadRecord {
  const firstPayoff = record.firstPayoff ?? outcome.payoff;
  const gain = rails.allows(outcome.action) ? outcome.payoff - (record.best?.payoff ?? -Infinity) : 0;
  const best = gain > 0 ? outcome : record.best;
  const negligible = 1e-5 * Math.abs((best ?? outcome).payoff - firstPayoff) + 1e-9 * Math.abs(firstPayoff);
  return {
    rounds: [...record.rounds.slice(1 - ROUNDS_KEPT), outcome],
    count: record.count + 1,
    best,
    firstPayoff,
    negligible,
    roundsSinceGain: gain > negligible ? 0 : record.roundsSinceGain + 1,
  };
}
