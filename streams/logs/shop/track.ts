import type { TillLog } from '../till-log.js';
import { markLargeOrders } from './bulk.js';
import type { LineSales, SaleRow } from './line-sales.js';
import type { Remarks } from './remarks.js';
import { type ShelfEvidence, writePrices } from './shelf-price.js';

/** One good in one store, by slot. */
export interface Track {
  /** The log's. */
  readonly good: number;
  /** The list price. NaN where the good was not on sale, or its sales are unknown. */
  readonly price: Float64Array;
  /** The demand at that price. NaN until it is known. */
  readonly units: Float64Array;
  /** The row whose cost and controls hold: one of the slot's own, or of a neighbour's; or −1. */
  readonly source: Int32Array;
  /** The slots that have rows, in order. */
  readonly seen: readonly number[];
  readonly spoilt: ReadonlySet<number>;
  /** By slot, where the stock ran out: the units that could be sold at the list price. */
  readonly soldOut: Map<number, number>;
  /** By slot, where every row names its order: the rows that make up its units. */
  readonly orders: ReadonlyMap<number, readonly SaleRow[]>;
  hasEnded: boolean;
}

interface Setting {
  readonly log: TillLog;
  readonly slots: number;
  readonly storeMixing: number | undefined;
  readonly remarks: Remarks;
}

/** The slots in which a line has rows. One with only bulk rows, or rows with no price, has the price before it. */
export function trackOf(good: number, line: LineSales, evidence: ShelfEvidence, setting: Setting): Track {
  const { log, slots, remarks } = setting;
  const { sales } = line;
  const [price, units] = [new Float64Array(slots).fill(NaN), new Float64Array(slots).fill(NaN)];
  const source = new Int32Array(slots).fill(-1);
  const isAverage = writePrices(price, evidence, setting.storeMixing);
  if (isAverage) remarks.add('averaged', 1, () => log.goods[good].name);
  else if (setting.storeMixing !== undefined) markLargeOrders(sales, price);
  const [seen, soldOut] = [[] as number[], new Map<number, number>()];
  const orders = new Map<number, SaleRow[]>();
  let standing = price.find((each) => each > 0) ?? NaN;
  for (let first = 0, end = 0; first < sales.length; first = end) {
    const { slot } = sales[first];
    if (price[slot] > 0) standing = price[slot];
    let [demand, aside, stock, typical] = [0, 0, NaN, sales[first]];
    for (; end < sales.length && sales[end].slot === slot; end++) {
      const sale = sales[end];
      if (sale.isBulk && sale.price < standing) {
        aside += sale.units;
        line.remark('bulk', sale);
      } else {
        demand += sale.units;
        if (!isAverage && sale.price > 0 && sale.price !== standing) line.remark('beside', sale);
      }
      if (sale.price === standing && typical.price !== standing) typical = sale;
      // Where each row gives what was left before it, the greatest is what the period began with.
      const onHand = log.lines.stock?.[sale.row] ?? NaN;
      if (onHand >= 0 && !(onHand <= stock)) stock = onHand;
    }
    [price[slot], units[slot], source[slot]] = [standing, demand, typical.row];
    if (demand + aside >= stock) soldOut.set(slot, Math.min(demand, Math.max(0, stock - aside)));
    const named = log.lines.order;
    const counted =
      named &&
      sales.slice(first, end).filter((sale) => sale.units > 0 && !(sale.isBulk && sale.price < standing));
    if (counted?.every(({ row }) => named?.[row] !== undefined)) orders.set(slot, counted);
    seen.push(slot);
  }
  remarks.add('merged', sales.length - seen.length);
  return { good, price, units, source, seen, spoilt: new Set(line.spoilt), soldOut, orders, hasEnded: false };
}
