import type { Outcome } from '../../games/game.js';
import { type Vector, centroid, mean, median, sameVector, sum } from '../../math/vector.js';

/** The mean of consecutive rounds under the same tolls. */
export interface Sighting {
  readonly tolls: Vector;
  readonly flows: Vector;
  readonly times?: Vector;
  readonly totalTime: number;
  readonly count: number;
}

/** The variances of one round's readings, relative to their size. */
export interface RoadNoise {
  readonly flow: number;
  readonly time: number;
  readonly total: number;
}

const PRIOR_VARIANCE = 0.03 ** 2;

/** Groups the rounds, drops those that are wildly off, and measures the noise within the groups. */
export function sightingsOf(rounds: readonly Outcome[]): { sightings: Sighting[]; noise: RoadNoise } {
  const typical = median(rounds.map((round) => round.payoff));
  const spread = median(rounds.map((round) => Math.abs(round.payoff - typical)));
  const groups: Outcome[][] = [];
  for (const round of rounds) {
    if (Math.abs(round.payoff - typical) > Math.max(10 * spread, 0.3 * Math.abs(typical))) continue;
    const group = groups.at(-1);
    if (group && sameVector(group[0].action, round.action)) group.push(round);
    else groups.push([round]);
  }

  const varianceOf = (read: (round: Outcome) => Vector | undefined): number => {
    const samples = groups.flatMap((group) => {
      const readings = group.map(read).filter((reading) => reading !== undefined);
      if (readings.length < 2) return [];
      const centre = centroid(readings);
      const squares = readings.flatMap((reading) =>
        reading.flatMap((value, i) => (centre[i] > 0 ? (value / centre[i] - 1) ** 2 : [])),
      );
      return (mean(squares) * readings.length) / (readings.length - 1) || 0;
    });
    return (sum(samples) + 0.1 * PRIOR_VARIANCE) / (samples.length + 0.1);
  };

  const sightings = groups.map((group) => {
    const times = group.map((round) => round.times).filter((reading) => reading !== undefined);
    return {
      tolls: group[0].action,
      flows: centroid(group.map((round) => round.response)),
      times: times.length > 0 ? centroid(times) : undefined,
      totalTime: -mean(group.map((round) => round.payoff)),
      count: group.length,
    };
  });
  const noise = {
    flow: varianceOf((round) => round.response),
    time: varianceOf((round) => round.times),
    total: varianceOf((round) => [-round.payoff]),
  };
  return { sightings, noise };
}
