import type { Outcome } from '../../games/game.js';
import type { Market } from '../../games/market.js';
import { type Vector, clamp } from '../../math/vector.js';
import { type Estimate, estimateOf } from '../findings.js';
import { findShifts, findSlopeChange } from './changes.js';
import { type Occasion, evaluate } from './design.js';
import { varianceOf } from './normal-equations.js';
import { type Regression, regress } from './regression.js';

/** Demand as noisy rounds show it. */
export class DemandModel {
  /** The rounds that it rests on: those since the last sudden change. */
  readonly rounds: readonly Outcome[];
  readonly regression: Regression;

  constructor(market: Market, all: readonly Outcome[]) {
    let regression = regress(market, all, []);
    const change = findSlopeChange(regression.fitted);
    this.rounds = all.slice(change);
    if (change !== undefined) regression = regress(market, this.rounds, []);
    const shifts = findShifts(regression.fitted);
    this.regression = shifts.length > 0 ? regress(market, this.rounds, shifts) : regression;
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

  /** Of good i's quantity to price j. */
  elasticity(prices: Vector, i: number, j = i): Estimate {
    const { design, coefficients, precision } = this.regression;
    const terms = design.elasticityTerms(design.movesTo(prices), i, j);
    return estimateOf(
      evaluate(terms, coefficients),
      Math.sqrt(varianceOf(terms, precision, coefficients.length)),
    );
  }
}
