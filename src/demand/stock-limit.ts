import { normalTail } from '../math/normal.js';
import { median, sum } from '../math/vector.js';
import type { LineHistory } from './panel.js';

/** A limit on the sales of a round, or on their mean over some rounds. */
export interface StockLimit {
  readonly units: number;
  /** The share of the time for which it holds. */
  readonly chance: number;
  /** How many rounds share the stock, so that their luck evens out. */
  readonly rounds: number;
}

/** One or two sell-outs are mishaps. */
const FEWEST_SELL_OUTS = 3;
/** Only the latest count, so that a new size of delivery soon shows. */
const MOST_SELL_OUTS = 10;
/** In rounds. Shelves that are bare less often than this are no sign of a regular delivery. */
const LONGEST_CYCLE = 35;

/** The limit that a line's sell-outs point to, if they keep coming back. */
export function stockLimitOf(history: LineHistory): StockLimit | undefined {
  return history.soldOut.includes(1) ? (limitByCycle(history) ?? limitByRound(history)) : undefined;
}

/** A delivery for each round. Each later round that sold more speaks against it. */
function limitByRound({ sold, soldOut }: LineHistory): StockLimit | undefined {
  const rounds = [...sold.keys()].filter((t) => soldOut[t] && sold[t] > 0).slice(-MOST_SELL_OUTS);
  if (rounds.length < FEWEST_SELL_OUTS) return undefined;
  const units = median(rounds.map((t) => sold[t]));
  const beaten = sold.filter((amount, t) => t > rounds[0] && !soldOut[t] && amount > units).length;
  return { units, chance: rounds.length / (rounds.length + beaten), rounds: 1 };
}

/** A delivery that must last several rounds, and does not: the shelf stands bare until the next. */
function limitByCycle({ sold, soldOut }: LineHistory): StockLimit | undefined {
  const isBare = (t: number): boolean => soldOut[t] === 1 && Number.isNaN(sold[t]);
  // A shelf that was cleared with stock still on it, as for a day off, did not run short.
  const hasRunOut = (t: number): boolean => (isBare(t) ? hasRunOut(t - 1) : soldOut[t] === 1);
  const deliveries = [...sold.keys()]
    .filter((t) => isBare(t - 1) && !isBare(t) && hasRunOut(t - 1))
    .slice(-MOST_SELL_OUTS);
  if (deliveries.length < FEWEST_SELL_OUTS) return undefined;
  const pace = (first: number, end: number): number =>
    sum([...sold.subarray(first, end)].map((amount) => amount || 0)) / (end - first);
  const rounds = Math.round(median(deliveries.slice(1).map((end, k) => end - deliveries[k])));
  const units = median(deliveries.slice(1).map((end, k) => pace(deliveries[k], end)));
  if (rounds > LONGEST_CYCLE || units === 0) return undefined;
  let beaten = 0;
  for (let first = deliveries[deliveries.length - 1]; first + rounds <= sold.length; first += rounds)
    if (pace(first, first + rounds) > units) beaten++;
  return { units, chance: deliveries.length / (deliveries.length + beaten), rounds };
}

/**
 * The mean sales under a limit, and their slope in the log of the mean demand. For log-normal demand D,
 *
 *     E min(D, units) = mean · P(Z > z + sd / 2) + units · P(Z > sd / 2 − z),   z = log(mean / units) / sd
 */
export function salesUnder(
  { units, chance }: StockLimit,
  mean: number,
  sd: number,
): { sales: number; slope: number } {
  const z = Math.log(mean / units) / sd;
  const slope = mean * (1 - chance + chance * normalTail(z + sd / 2));
  return { sales: slope + chance * units * normalTail(sd / 2 - z), slope };
}
