import type { Outcome } from '../../games/game.js';
import type { Roads } from '../../games/tolling.js';
import { bestTolls } from '../../math/network/best-tolls.js';
import { seeded } from '../../math/random.js';
import { type Vector, sameVector, sum } from '../../math/vector.js';
import { latenciesFromTotals } from './inverse-equilibrium.js';
import type { RoadRecord } from './road-record.js';

/** As a share of the mean time on a link. */
const STIR = 0.5;
const ROUNDS_FITTED = 14;
/** Random tolls must have failed to unsettle the model this many rounds running. */
const QUIET_ROUNDS = 4;

/**
 * The next tolls when only exact flows and the total time are seen, as in the paper. The model's best tolls
 * alternate with the same tolls stirred at random, which shows the model flows that it did not choose.
 */
export function proposeFromTotals(
  roads: Roads,
  record: RoadRecord,
  best: Outcome,
  seed: number | string,
): Vector | 'converged' {
  const { rails, graph } = roads;
  const { count, rounds } = record;
  const usualTime = -best.payoff / sum(best.response) || 0;
  if (count === 1) return rails.start.map(() => STIR * usualTime);

  const fitted = [best, ...rounds.filter((round) => round !== best).slice(1 - ROUNDS_FITTED)];
  const sightings = fitted.map(({ action, response, payoff }) => ({
    tolls: action,
    flows: response,
    totalTime: -payoff,
    count: 1,
  }));
  const { tolls, totalTime } = bestTolls(
    graph,
    latenciesFromTotals(graph, sightings).latencies,
    rails.high,
    best.action,
  );
  const promised = -best.payoff - totalTime;
  // A model that cannot even match the best round is wrong, and needs more stirring.
  if (Math.abs(promised) <= 10 * record.negligible && record.roundsSinceGain >= QUIET_ROUNDS)
    return 'converged';
  if (
    promised > record.negligible &&
    count % 2 === 0 &&
    rounds.every((round) => !sameVector(round.action, tolls))
  )
    return tolls;

  const random = seeded(seed, 'stir', count);
  const size = (STIR * usualTime) / Math.sqrt(1 + count / 4);
  return tolls.map((toll, link) => {
    const change = size * (2 * random() - 1);
    return toll + change < 0 || toll + change > rails.high[link] ? toll - change : toll + change;
  });
}
