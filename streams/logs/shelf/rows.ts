import { median } from '../../../src/math/vector.js';
import { type RowClasses, allRows, membersOf, sortedBy } from '../table/partition.js';
import type { TillLog } from '../till-log.js';

/** A good's unit cost is the median of this many of its latest, so that one wrong cell does not set it. */
const LATEST_COSTS = 5;

/** A log's rows, as places in its `lines`: by market, then good, then period, and then as in the file. */
export class RowIndex {
  private readonly byMarket: readonly Int32Array[];
  private costs?: readonly number[];

  constructor(readonly log: TillLog) {
    const { lines, periods, goods, markets } = log;
    const by = (ids: ArrayLike<number>, { length }: readonly unknown[]): RowClasses => ({
      ids: new Int32Array(ids),
      size: length,
    });
    const sorted = sortedBy(by(lines.good, goods), sortedBy(by(lines.period, periods), allRows(lines.count)));
    this.byMarket = membersOf(by(lines.market, markets), sorted);
  }

  ofMarket(market: number): Int32Array {
    return this.byMarket[market];
  }

  /** By the log's good, for those that the market has. */
  byGood(market: number): Map<number, Int32Array> {
    const [rows, { good }] = [this.ofMarket(market), this.log.lines];
    const found = new Map<number, Int32Array>();
    for (let first = 0, end = 0; first < rows.length; first = end) {
      while (end < rows.length && good[rows[end]] === good[rows[first]]) end++;
      found.set(good[rows[first]], rows.subarray(first, end));
    }
    return found;
  }

  /** From each period's last row with one. NaN if there is none. */
  latestCost(rows: Int32Array): number {
    const { cost, period, quantity } = this.log.lines;
    const latest = new Map<number, number>();
    for (let k = rows.length - 1; cost && k >= 0 && latest.size < LATEST_COSTS; k--) {
      const row = rows[k];
      if (cost[row] >= 0 && !(quantity[row] < 0) && !latest.has(period[row]))
        latest.set(period[row], cost[row]);
    }
    return latest.size > 0 ? median([...latest.values()]) : NaN;
  }

  /** The median of the latest costs of the markets that have one, or NaN. */
  usualCost(good: number): number {
    if (!this.log.lines.cost) return NaN;
    if (!this.costs) {
      const known = this.log.goods.map((): number[] => []);
      for (const market of this.log.markets.keys()) {
        for (const [each, rows] of this.byGood(market)) {
          const cost = this.latestCost(rows);
          if (cost >= 0) known[each].push(cost);
        }
      }
      this.costs = known.map((costs) => (costs.length > 0 ? median(costs) : NaN));
    }
    return this.costs[good];
  }
}
