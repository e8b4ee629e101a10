import { clamp } from '../math/vector.js';
import type { Cells } from './cells.js';
import { liftsFromEmptyRounds } from './empty-rounds.js';
import { type Noise, OUTLIER, censored } from './noise.js';

/** The standard deviation of log demand's third derivative. It makes far prices count for less. */
const MISFIT = 1.5;
/** The carry-over's form is a guess, taken to be wrong at second order by about this factor. */
const CARRY_OVER_MISFIT = 0.7;
/** A Newton step in logs can overshoot wildly where sales are near 0, so one pass may go only so far down or up. */
const [LARGEST_FALL, LARGEST_RISE] = [3, 1.5];
/** In logs, from the usual sales. */
const LARGEST_DEPARTURE = 12;

/** Each cell's sales as a normal reading of its log mean: the working values of iteratively reweighted least squares. */
export class Readings {
  /** By cell: the log mean about which the likelihood is expanded. */
  readonly logs: Float64Array;
  readonly means: Float64Array;
  readonly values: Float64Array;
  /** 0 where there is no reading. */
  readonly weights: Float64Array;

  /** The first expansion is about the sales themselves, so that a poor prior cannot throw it off. */
  constructor(
    private readonly cells: Cells,
    private readonly noise: Noise,
  ) {
    const { sold, usual, steps } = cells;
    this.logs = sold.map((amount, cell) => {
      const line = Math.floor(cell / steps.length);
      return Math.log(noise.inLogs(cells.goodOf(line)) && amount > 0 ? amount : usual[line] || 1);
    });
    this.means = this.logs.map(Math.exp);
    this.values = new Float64Array(sold.length);
    this.weights = new Float64Array(sold.length);
  }

  /** @param carried By cell: the carry-over from past prices. */
  take(carried: Float32Array, isFirst: boolean): void {
    const { cells, noise, logs } = this;
    const { lines, steps, counts, sold, soldOut, usual, moves } = cells;
    const lifts = liftsFromEmptyRounds(cells, this.means);
    for (let line = 0; line < lines; line++) {
      const good = cells.goodOf(line);
      const toLift = ((line % cells.panel.stores) - line) * steps.length;
      const inLogs = noise.inLogs(good);
      for (let cell = line * steps.length; usual[line] > 0 && cell < (line + 1) * steps.length; cell++) {
        if (counts[cell] === 0) continue;
        const expected = this.means[cell];
        let residual = inLogs
          ? Math.log(sold[cell] / expected)
          : sold[cell] / expected - lifts[cell + toLift];
        let variance = noise.variance(line, expected) / counts[cell];
        let distance = inLogs ? Math.abs(residual) : noise.distance(line, sold[cell], expected);
        if (soldOut[cell] && !isFirst) {
          // Selling the last of n items means a demand above n − ½.
          const slack = cells.whole[good] / (2 * counts[cell] * expected);
          distance = Math.max(0, residual);
          ({ residual, variance } = censored(residual - slack, variance));
        }
        const ofCarryOver = CARRY_OVER_MISFIT * carried[cell] * carried[cell];
        const far = moves[cell] - cells.lately[line];
        const ofCurve = MISFIT * far * far * far;
        variance += ofCarryOver * ofCarryOver + ofCurve * ofCurve;
        this.values[cell] = logs[cell] + residual;
        this.weights[cell] = Math.min(1, (OUTLIER * Math.sqrt(variance)) / distance) / variance;
      }
    }
  }

  /** Expands the likelihood about a cell's new fit from now on. */
  follow(cell: number, fit: number, usualLog: number): void {
    const stepped = clamp(fit, this.logs[cell] - LARGEST_FALL, this.logs[cell] + LARGEST_RISE);
    this.logs[cell] = clamp(stepped, usualLog - LARGEST_DEPARTURE, usualLog + LARGEST_DEPARTURE);
    this.means[cell] = Math.exp(this.logs[cell]);
  }
}
