import type { Outcome } from '../../games/game.js';
import type { Market } from '../../games/market.js';
import { type Vector, clamp } from '../../math/vector.js';
import { type Estimate, estimateOf } from '../findings.js';
import { findShifts, findSlopeChange } from './changes.js';
import { type Occasion, type Terms, evaluate } from './design.js';
import { varianceOf } from './normal-equations.js';
import { type Regression, regress } from './regression.js';

/** Demand as noisy rounds show it. */
export class DemandModel {
  /** The rounds that it rests on. */
  readonly rounds: readonly Outcome[];
  /** The number of rounds since the last sudden change of slope. */
  readonly roundsSinceChange: number;
  readonly regression: Regression;

  /** Rounds before the last change still say how goods differ, and are kept. Those before an earlier one are dropped. */
  constructor(market: Market, all: readonly Outcome[]) {
    let rounds = all;
    let regression = regress(market, rounds, { shifts: [] });
    let slopes = findSlopeChange(regression.fitted);
    if (slopes !== undefined) {
      regression = regress(market, rounds, { slopes, shifts: [] });
      const other = findSlopeChange(regression.fitted);
      if (other !== undefined) {
        const earlier = Math.min(slopes, other);
        rounds = all.filter(({ round }) => round >= earlier);
        slopes = other === slopes ? undefined : Math.max(slopes, other);
        regression = regress(market, rounds, { slopes, shifts: [] });
      }
    }
    const shifts = findShifts(regression.fitted);
    this.regression = shifts.length > 0 ? regress(market, rounds, { slopes, shifts }) : regression;
    this.rounds = rounds;
    this.roundsSinceChange = rounds.filter(({ round }) => round >= (slopes ?? -Infinity)).length;
  }

  /** The median quantities: what to expect of log sales. */
  typical(prices: Vector, occasion?: Occasion): Vector {
    const { design, coefficients } = this.regression;
    const { own, common } = design.terms(design.movesTo(prices), occasion);
    const shared = evaluate(common, coefficients);
    return own.map(
      (terms, i) => design.usual[i] * Math.exp(clamp(evaluate(terms, coefficients) + shared, -30, 30)),
    );
  }

  /** The mean quantities, now, on a usual day. */
  expected(prices: Vector): Vector {
    return this.typical(prices).map((quantity, i) => quantity * this.regression.lifts[i]);
  }

  /** Of a good's quantity to its own price. */
  elasticity(prices: Vector, good: number): Estimate {
    const { design } = this.regression;
    return this.estimate(design.elasticityTerms(design.movesTo(prices), good)[good]);
  }

  /** Of every good's quantity to one price. */
  elasticitiesTo(prices: Vector, priceOf: number): Estimate[] {
    const { design } = this.regression;
    return design.elasticityTerms(design.movesTo(prices), priceOf).map((terms) => this.estimate(terms));
  }

  private estimate(terms: Terms): Estimate {
    const { coefficients, precision } = this.regression;
    return estimateOf(
      evaluate(terms, coefficients),
      Math.sqrt(varianceOf(terms, precision, coefficients.length)),
    );
  }
}
