import type { Roads } from '../../games/tolling.js';
import type { Learner } from '../learner.js';
import { type RoadRecord, emptyRecord, withRound } from './road-record.js';
import { proposeFromTimes } from './timed-roads.js';
import { proposeFromTotals } from './untimed-roads.js';

/** Rounds without a gain after which the model's promises are no longer believed. */
const PATIENCE = 15;

/** Learns tolls from exact feedback. The first round has none, so the result is never worse than none. */
export function exactRoadsLearner(roads: Roads, seed: number | string): Learner<RoadRecord> {
  const { rails } = roads;
  return {
    initial: emptyRecord,
    record: (record, outcome) => withRound(record, outcome, rails),
    propose(record) {
      if (!record.best) return rails.start;
      if (record.roundsSinceGain >= PATIENCE) return 'converged';
      const propose = record.best.times ? proposeFromTimes : proposeFromTotals;
      return propose(roads, record, record.best, seed);
    },
    conclude: ({ best }) => ({ action: best?.action ?? rails.start }),
  };
}
