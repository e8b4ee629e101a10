import { SHOP_LIMITS, roundsKept } from '../../../src/shop/problem/limits.js';
import type { RowIndex } from '../shelf/rows.js';

/** Lines times periods. A larger batch would take more memory, and its stores would have little more to share. */
const MOST_CELLS = 300_000;
/** A batch may have this many times the periods of its longest market, even if the books then drop a few. */
const SLACK = 1.05;

interface Extent {
  readonly goods: Set<number>;
  readonly periods: Set<number>;
}

function extentOf(index: RowIndex, market: number): Extent {
  const { good, period } = index.log.lines;
  const extent = { goods: new Set<number>(), periods: new Set<number>() };
  for (const row of index.ofMarket(market)) {
    extent.goods.add(good[row]);
    extent.periods.add(period[row]);
  }
  return extent;
}

function sizeWith(all: ReadonlySet<number>, more: ReadonlySet<number>): number {
  let { size } = all;
  for (const each of more) if (!all.has(each)) size++;
  return size;
}

function cut(extents: readonly Extent[], mostStores: number): number[][] {
  const batches: number[][] = [];
  let [goods, periods, longest] = [new Set<number>(), new Set<number>(), 0];
  extents.forEach((own, market) => {
    const stores = (batches.at(-1)?.length ?? Infinity) + 1;
    const [goodCount, periodCount] = [sizeWith(goods, own.goods), sizeWith(periods, own.periods)];
    // The books keep only their latest rounds, so markets of different times must not crowd each other out.
    const mostPeriods = Math.max(roundsKept('day', 1), SLACK * Math.max(longest, own.periods.size));
    const fits =
      stores <= mostStores &&
      goodCount <= SHOP_LIMITS.goods &&
      periodCount <= mostPeriods &&
      stores * goodCount * periodCount <= MOST_CELLS;
    if (!fits) {
      batches.push([]);
      [goods, periods, longest] = [new Set(), new Set(), 0];
    }
    batches[batches.length - 1].push(market);
    for (const good of own.goods) goods.add(good);
    for (const period of own.periods) periods.add(period);
    longest = Math.max(longest, own.periods.size);
  });
  return batches;
}

/** The log's markets in order, in as few batches as fit a shop, and of even sizes where that takes no more. */
export function batchesOf(index: RowIndex): number[][] {
  const extents = index.log.markets.map((_, market) => extentOf(index, market));
  const greedy = cut(extents, SHOP_LIMITS.stores);
  const even = greedy.length > 1 ? cut(extents, Math.ceil(extents.length / greedy.length)) : greedy;
  return even.length === greedy.length ? even : greedy;
}
