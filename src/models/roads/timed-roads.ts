import type { Outcome } from '../../games/game.js';
import type { Roads } from '../../games/tolling.js';
import { bestTolls } from '../../math/network/best-tolls.js';
import { seeded } from '../../math/random.js';
import { type Vector, median, sameVector } from '../../math/vector.js';
import { type Reading, distinctReadings, latencyThrough, powerThrough } from './latency-curve.js';
import type { RoadRecord } from './road-record.js';

/** Tolls up to this share of a link's time stir the flows in the first rounds. */
const STIR = 0.3;
const STIRRING_ROUNDS = 2;

/**
 * The next tolls when each link's exact time is seen: draw every latency through its readings, and post
 * the best tolls for that model.
 *
 * A link that has shown one flow has an unknown slope, and the model would keep it there for ever. So
 * before stopping, such links are tried once as if flat and then as if steep.
 */
export function proposeFromTimes(
  roads: Roads,
  record: RoadRecord,
  best: Outcome,
  seed: number | string,
): Vector | 'converged' {
  const { rails, graph } = roads;
  const rounds = record.rounds.filter((round) => round.times);
  const readings = rails.start.map((_, link) =>
    distinctReadings(
      [...rounds.filter((round) => round !== best), best].flatMap(({ response, times }) =>
        times ? [{ flow: response[link], time: times[link] }] : [],
      ),
    ),
  );
  const isNew = (tolls: Vector): boolean => rounds.every((round) => !sameVector(round.action, tolls));

  if (record.count <= STIRRING_ROUNDS) {
    const random = seeded(seed, 'stir');
    // The second stirring mirrors the first, so that most links are seen on both sides of their flow.
    const stirred = readings.map((seen, link) => {
      const draw = record.count === 1 ? random() : 1 - random();
      return draw * Math.min(rails.high[link], STIR * seen[0].time);
    });
    if (isNew(stirred)) return stirred;
  }

  const typical = typicalShape(readings);
  const planFor = (elasticity: number): { tolls: Vector; gain: number } => {
    const latencies = readings.map((seen) => latencyThrough(seen, { power: typical.power, elasticity }));
    const { tolls, totalTime } = bestTolls(graph, latencies, rails.high, best.action);
    return { tolls, gain: -best.payoff - totalTime };
  };
  const unmoved = readings.some((seen) => seen.length === 1 && seen[0].flow > 0);
  for (const elasticity of unmoved ? [typical.elasticity, 0, 10] : [typical.elasticity]) {
    const { tolls, gain } = planFor(elasticity);
    if (gain > record.negligible && isNew(tolls)) return tolls;
  }
  return 'converged';
}

/** The median power and elasticity of the links that have shown theirs. */
function typicalShape(readings: readonly (readonly Reading[])[]): { power: number; elasticity: number } {
  const powers = readings.flatMap((seen) =>
    seen.length > 2 ? (powerThrough(seen[0], seen[1], seen[seen.length - 1]) ?? []) : [],
  );
  const elasticities = readings.flatMap((seen) => {
    const [low, high] = seen.slice(-2);
    return seen.length > 1 && high.time > 0
      ? Math.max(0, (1 - low.time / high.time) / (1 - low.flow / high.flow))
      : [];
  });
  return {
    power: powers.length > 0 ? median(powers) : 2,
    elasticity: elasticities.length > 0 ? median(elasticities) : 0.5,
  };
}
