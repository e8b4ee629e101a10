import { InputError, quote } from '../../games/input-error.js';
import type { Fields } from '../../games/fields.js';
import type { PricingProblem } from '../../games/problem.js';
import { type Vector, sum } from '../../math/vector.js';

/** One period of a log, by good. */
export interface SalesPeriod {
  /** In steps of the log's usual period. */
  readonly position: number;
  readonly label: string;
  readonly prices: Vector;
  readonly quantities: Vector;
  /** NaN where the log gives none. */
  readonly costs: Vector;
  /** Where the log has no row for a good. */
  readonly missing: readonly boolean[];
  readonly controls?: readonly Vector[];
}

/** One market of a log, oldest period first. */
export interface Sales {
  readonly market: string;
  readonly names: readonly string[];
  /** The latest costs. */
  readonly unitCosts: readonly (number | undefined)[];
  readonly periods: readonly SalesPeriod[];
  /** Rows that were added to another of the same good and period. */
  readonly merged: number;
  /** Rows left out because their price is out of all proportion. */
  readonly wildPrices: readonly { readonly good: string; readonly period: string; readonly price: number }[];
}

/** How far a problem made from a log lets prices go beyond those seen. */
const ROOM = 1.1;
/** A longer gap is shortened by whole weeks. */
const LONGEST_GAP = 70;

const tidy = (value: number): number => Number(value.toPrecision(6));

/** A problem that starts from the log's last prices. Without a cost for every good, it maximises revenue. */
export function problemFrom(
  { market, names, unitCosts, periods }: Sales,
  rules: { maxStep: number; tick?: number },
): PricingProblem {
  const costed = unitCosts.every((cost) => cost !== undefined);
  const goods = names.map((name, i) => {
    const prices = periods.map((period) => period.prices[i]);
    const start = prices[prices.length - 1];
    const unitCost = costed ? tidy(unitCosts[i]) : 0;
    const min = tidy(prices.reduce((a, b) => Math.min(a, b)) / ROOM);
    const max = tidy(prices.reduce((a, b) => Math.max(a, b)) * ROOM);
    // A cost that no step can cover is more likely a wrong column than a floor to jump to.
    const allowBelowCost =
      unitCost + (rules.tick ?? 0) > Math.min(max, start * (1 + rules.maxStep)) && unitCost > start;
    return {
      name,
      start,
      min,
      max,
      unitCost,
      maxStep: rules.maxStep,
      tick: rules.tick,
      ...(allowBelowCost && { allowBelowCost }),
    };
  });
  return { kind: 'pricing', name: market, noisy: true, goods };
}

/** The sales of a problem's goods, in its order. */
export function salesFor(
  problem: PricingProblem,
  sales: Sales,
  sameName: (a: string, b: string) => boolean,
): Sales {
  const lone = problem.goods.length === 1 && sales.names.length === 1;
  const order = problem.goods.map(({ name }) => {
    const found = lone ? 0 : sales.names.findIndex((other) => sameName(name, other));
    if (found < 0)
      throw new InputError(
        `the log has no good ${quote(name)}. Its goods are: ${sales.names.map(quote).join(', ')}`,
      );
    return found;
  });
  const pick = <T>(values: readonly T[]): T[] => order.map((i) => values[i]);
  const periods = sales.periods.map(({ prices, quantities, costs, missing, controls, ...rest }) => ({
    ...rest,
    prices: pick(prices),
    quantities: pick(quantities),
    costs: pick(costs),
    missing: pick(missing),
    controls: controls && pick(controls),
  }));
  return {
    ...sales,
    names: problem.goods.map(({ name }) => name),
    unitCosts: pick(sales.unitCosts),
    periods,
  };
}

/** The periods as observations, with a skip for each that is absent. A missing row says only that demand was at least 0. */
export function historyOf(periods: readonly SalesPeriod[]): Fields[] {
  return periods.flatMap(({ position, prices, quantities, costs, missing, controls }, k) => {
    const gap = k === 0 ? 0 : position - periods[k - 1].position - 1;
    const skips = Array.from({ length: gap > LONGEST_GAP ? LONGEST_GAP + (gap % 7) : gap }, () => ({
      skip: true,
    }));
    const profit = sum(quantities.map((sold, i) => sold * (prices[i] - costs[i])));
    const soldOut = missing.includes(true) ? missing : undefined;
    return [
      ...skips,
      { prices, quantities, profit: Number.isNaN(profit) ? undefined : profit, soldOut, controls },
    ];
  });
}
