import { MICROS, fromMicros } from '../problem/micros.js';
import type { StockCount, Page } from './page.js';
import type { Shelves } from './shelves.js';

const NO_COUNTS: readonly StockCount[] = [];

/** For want of the sales' times, takes them as spread evenly over the round, with whole units kept whole. */
function evenShare(sold: number, time: number, { start, end }: Page): number {
  const grain = sold % MICROS === 0 ? MICROS : 1;
  return Math.round((sold * (time - start)) / (end - start) / grain) * grain;
}

/** Takes a round's sales and counts into `stock`, and gives the lines that were at 0 at some time in it. */
export function runDown(stock: Float64Array, sold: Float64Array, page: Page): number[] {
  const counts = page.counts();
  const soldOut: number[] = [];
  for (let line = 0; line < stock.length; line++) {
    let [left, deducted, ranOut] = [stock[line], 0, false];
    if (Number.isNaN(left) && !counts.has(line)) continue;
    for (const { time, units, soldBefore = evenShare(sold[line], time, page) } of counts.get(line) ??
      NO_COUNTS) {
      // Last night's empty shelf is no shortage if it is filled as the round begins.
      if (time > page.start && Math.min(left, left - (soldBefore - deducted)) <= 0) ranOut = true;
      [left, deducted] = [units, soldBefore];
    }
    stock[line] = Math.max(0, left - (sold[line] - deducted));
    if (ranOut || left <= 0 || stock[line] === 0) soldOut.push(line);
  }
  return soldOut;
}

/** Bins what is left of the perishable goods, whose stock is then unknown until the next count. Gives the units by line. */
export function binLeftovers({ goods, stock }: Shelves, stores: number): Map<number, number> {
  const binned = new Map<number, number>();
  goods.forEach(({ terms }, good) => {
    for (let line = good * stores; terms.perishable && line < (good + 1) * stores; line++) {
      if (!Number.isNaN(stock[line])) binned.set(line, fromMicros(stock[line]));
      stock[line] = NaN;
    }
  });
  return binned;
}
