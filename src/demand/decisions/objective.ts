import { type Evaluation, minimizeOnBox } from '../../math/minimize.js';
import { type Vector, clamp, dot, sum } from '../../math/vector.js';
import type { SteadySales, SteadyDemand } from '../steady-demand.js';

/** The cost of some quantities, up to a constant, and the marginal costs. */
export type Cost = (quantities: Vector) => Evaluation;

export const linearCost =
  (unitCosts: Vector): Cost =>
  (quantities) => ({ value: dot(unitCosts, quantities), gradient: unitCosts });

/** A payoff and its gradient in log prices. Its lists are by member of the aisle. */
export interface Payoff extends Evaluation, SteadySales {
  readonly margins: Vector;
  /** The payoff's slope in each log demand. */
  readonly pulls: Vector;
}

/** Keeps a good that sells nothing in the search. */
const LEAST_SHARE = 1e-6;
/** A price of 0 has no log, so the search stops at this share of the reference price. */
const LEAST_RATIO = 1e-3;
const SEARCH = { firstStep: 0.01, tolerance: 1e-6, iterations: 50 };

/** What an aisle earns in a round of the steady state: side · (prices · sold − cost). A price of NaN is a good not on sale. */
export class Objective {
  constructor(
    readonly steady: SteadyDemand,
    readonly side: 1 | -1,
    readonly cost: Cost,
    /** By member: the share of its price that is not tax. */
    readonly kept: Vector = steady.aisle.goods.map(() => 1),
    /** By member: a charge for each unit of its price, which is the multiplier of a limit on the prices. */
    private readonly levies?: Vector,
  ) {}

  at(asked: Vector): Payoff {
    const { steady, side } = this;
    const sales = steady.at(asked);
    const prices = asked.map((price, i) => this.kept[i] * price || 0);
    const cost = this.cost(sales.sold);
    const margins = prices.map((price, i) => side * (price - cost.gradient[i]));
    const pulls = margins.map((margin, i) => margin * sales.stakes[i]);
    const gradient = steady.pullBack(pulls).map((slope, i) => slope + side * prices[i] * sales.sold[i]);
    let value = side * (dot(prices, sales.sold) - cost.value);
    this.levies?.forEach((levy, i) => {
      value -= levy * asked[i] || 0;
      gradient[i] -= levy * asked[i] || 0;
    });
    return { value, gradient, margins, pulls, ...sales };
  }

  /** The same with further levies. */
  levied(more: Vector): Objective {
    const levies = more.map((levy, i) => levy + (this.levies?.[i] ?? 0));
    return new Objective(this.steady, this.side, this.cost, this.kept, levies);
  }

  /** The best prices between `low` and `high`. The search is scaled by spending, so that small goods settle as fast as large. */
  bestWithin(low: Vector, high: Vector, tolerance = SEARCH.tolerance): Vector {
    const { references, rates } = this.steady.scene;
    const spending = [...references].map((price, i) => price * rates[i]);
    const volume = sum(spending) || 1;
    const roots = spending.map((amount) => Math.sqrt(amount / volume + LEAST_SHARE));
    const pricesAt = (point: Vector): Vector =>
      point.map((value, i) => clamp(references[i] * Math.exp(value / roots[i]), low[i], high[i]));
    const pointOf = (prices: Vector): Vector =>
      prices.map((price, i) => roots[i] * Math.log(Math.max(price / references[i], LEAST_RATIO)) || 0);
    const loss = (point: Vector): Evaluation => {
      const { value, gradient } = this.at(pricesAt(point));
      return { value: -value / volume, gradient: gradient.map((slope, i) => -slope / (roots[i] * volume)) };
    };
    const box = { start: pointOf([...references]), low: pointOf(low), high: pointOf(high) };
    return pricesAt(minimizeOnBox(loss, { ...box, ...SEARCH, tolerance }).point);
  }
}
