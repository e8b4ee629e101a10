import { clamp, tabulate } from '../../math/vector.js';
import type { ShopRound } from '../books.js';
import { writePricesInForce } from './prices-in-force.js';

/** No sale or surcharge moves a price by this factor from the shelf's, so the till must have another unit. */
const WRONG_UNIT = 5;
/** A round is a slip or a windfall if it sold this multiple of the second best of the rounds within `NEARBY` of it. */
const [SPIKE, NEARBY] = [10, 14];
/** With fewer rounds of sales than this, a slow seller's second best is too small to go by. */
const FEWEST_OTHERS = 6;
/**
 * An order's size counts within this factor of the usual one. A price's effect on the size of orders is smaller than
 * that, so it shows; the luck of who came is far larger, so it does not.
 */
const ORDER_SIZES = 1.25;

export const isInWrongUnit = (paid: number, shelf: number): boolean =>
  paid > WRONG_UNIT * shelf || (paid > 0 && WRONG_UNIT * paid < shelf);

export const isSpike = (sold: number, secondBest: number): boolean => sold > SPIKE * secondBest;

/** What round `t` counts for: its sales, or for a spike, that second best. */
export function countedAt(sold: ArrayLike<number>, t: number): number {
  let [best, second, others] = [0, 0, 0];
  for (let distance = 1; distance <= 2 * NEARBY && isSpike(sold[t], second); distance++) {
    const other = sold[distance % 2 === 0 ? t + distance / 2 : t - (distance + 1) / 2];
    if (other > 0) others++;
    if (other > best) [best, second] = [other, best];
    else if (other > second) second = other;
  }
  return others >= FEWEST_OTHERS && isSpike(sold[t], second) ? second : sold[t];
}

/**
 * One line at a time, as the demand model and the tests both take it, so that no slip counts for much. Its lists
 * are by round, and are written over by each `read`.
 */
export class LineReader {
  /** The price that customers faced. NaN where there was nothing to buy. */
  readonly prices: Float64Array;
  /** NaN there too, where the store was closed, and on a promotion. */
  readonly units: Float64Array;
  /** The units, had each order been of about the usual size. */
  readonly demand: Float64Array;
  readonly soldOut: Uint8Array;
  /** The mean units on an order, where orders are known. */
  orderSize?: number;
  private readonly shelf: Float64Array;
  private readonly paid: Float64Array;
  private readonly hasOrders: boolean;

  constructor(
    private readonly rounds: readonly ShopRound[],
    private readonly stores: number,
  ) {
    [this.prices, this.units, this.demand, this.shelf, this.paid] = tabulate(
      5,
      () => new Float64Array(rounds.length),
    );
    this.soldOut = new Uint8Array(rounds.length);
    this.hasOrders = rounds.some(({ orders }) => orders);
  }

  /** @param sellBy The last round in which it could be sold. */
  read(line: number, sellBy = Infinity): void {
    const { rounds, shelf, paid, units, demand } = this;
    const store = line % this.stores;
    for (let t = 0; t < rounds.length; t++) {
      const round = rounds[t];
      const soldOut = round.soldOut.size > 0 && round.soldOut.has(line);
      // A bare shelf sends its customers to its rivals, as a retired good's does.
      const isBare = (soldOut || round.round > sellBy) && round.sold[line] === 0;
      shelf[t] = line < round.shelf.length && !isBare ? round.shelf[line] : NaN;
      // A gift has no price to learn from.
      paid[t] = shelf[t] >= 0 && !isInWrongUnit(round.paid[line], shelf[t]) ? round.paid[line] || NaN : NaN;
      // A promotion's sales owe more to its display than to its price.
      demand[t] = shelf[t] >= 0 && round.open[store] && !round.promoted?.has(line) ? round.sold[line] : NaN;
      this.soldOut[t] = soldOut && round.open[store] ? 1 : 0;
    }
    writePricesInForce(shelf, paid, this.prices);
    for (let t = 0; t < rounds.length; t++) units[t] = countedAt(demand, t);
    demand.set(units);
    this.orderSize = undefined;
    if (this.hasOrders) this.evenOutOrders(line);
  }

  private evenOutOrders(line: number): void {
    const { rounds, units, demand } = this;
    const ordersAt = (t: number): number => (units[t] > 0 && rounds[t].orders?.[line]) || 0;
    let [allOrders, allUnits, evened] = [0, 0, 0];
    for (let t = 0; t < rounds.length; t++) {
      allOrders += ordersAt(t);
      if (ordersAt(t) > 0) allUnits += units[t];
    }
    if (allOrders === 0) return;
    const size = (this.orderSize = allUnits / allOrders);
    for (let t = 0; t < rounds.length; t++) {
      const usual = ordersAt(t) * size;
      if (usual > 0) evened += demand[t] = clamp(units[t], usual / ORDER_SIZES, usual * ORDER_SIZES);
    }
    // Most orders are smaller than the mean, so the total is restored.
    for (let t = 0; t < rounds.length; t++) if (ordersAt(t) > 0) demand[t] *= allUnits / evened;
  }
}
