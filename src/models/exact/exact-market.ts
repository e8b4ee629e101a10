import type { Market } from '../../games/market.js';
import { gaussian, seeded } from '../../math/random.js';
import { sameVector } from '../../math/vector.js';
import type { Learner } from '../learner.js';
import { type MarketRecord, negligibleGain, withMarketRound } from './market-record.js';
import { nextMove } from './next-move.js';
import { nextTest, withOffers } from './unsold.js';

/** Learns prices from exact feedback: a trust-region search on local models of demand and cost. */
export function exactMarketLearner(market: Market, seed: number | string): Learner<MarketRecord | undefined> {
  const { names, rails } = market;
  const patience = 2 * names.length + 15;
  return {
    initial: undefined,
    record: (record, outcome) => withMarketRound(record, outcome, rails),

    propose(record, { round }) {
      if (!record) return rails.start;
      const { best, others, rival, radius, brackets } = record;
      const patient = record.roundsSinceGain < patience;
      const draws = names.map((name) => gaussian(seeded(seed, round, name)));
      const situation = { best, others, radius, draws, negligible: negligibleGain(record) };
      const move = patient ? nextMove(market, situation) : undefined;
      if (move?.purpose === 'measurement') return move.action;

      const offers = rails.nearest(withOffers(market, best, others, move?.action ?? best.action));
      const fresh = [best, ...others].every((seen) => !sameVector(seen.action, offers));
      const testing = Object.keys(brackets).length > 0 && best.response.some((sold) => sold > 0);
      if (fresh && (move ?? (patient && !testing))) return offers;
      return rival?.action ?? nextTest(market, best, brackets) ?? 'converged';
    },

    conclude: (record) => ({ action: rails.nearest((record?.rival ?? record?.best)?.action ?? rails.start) }),
  };
}
