import type { StoreLine } from '../shelf/store.js';

/** One slot, by line. */
export interface Figures {
  readonly prices: Float64Array;
  readonly units: Float64Array;
  readonly soldOut: Map<number, number>;
}

/** Lines are read this many at a time, so that both their figures and the slots' stay in the processor's cache. */
const BLOCK = 16;

/** Lays lines out by slot, as events need them. A line that is not carried has no price. */
export function byPeriod(lines: readonly (StoreLine | undefined)[], slots: number): Figures[] {
  const figures = Array.from({ length: slots }, () => ({
    prices: new Float64Array(lines.length).fill(NaN),
    units: new Float64Array(lines.length),
    soldOut: new Map<number, number>(),
  }));
  for (let first = 0; first < lines.length; first += BLOCK) {
    const block = lines.slice(first, first + BLOCK);
    figures.forEach(({ prices, units }, slot) => {
      for (let k = 0; k < block.length; k++) {
        const line = block[k];
        if (!line) continue;
        prices[first + k] = line.price[slot];
        units[first + k] = line.units[slot];
      }
    });
  }
  lines.forEach((line, k) => line?.soldOut.forEach((units, slot) => figures[slot].soldOut.set(k, units)));
  return figures;
}
