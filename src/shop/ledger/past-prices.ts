import { DAY } from '../time/durations.js';
import type { Shelves } from './shelves.js';

/** A shop in the EU that announces a cut must show its lowest price of this time before (Directive 98/6/EC, Article 6a). */
const LOOK_BACK = 30 * DAY;

/** By line: the lowest of the prices that came off the shelf in the 30 days before `time`, or Infinity. */
export function lowestReplaced({ replaced, prices }: Shelves, time: number): Float32Array {
  const lowest = new Float32Array(prices.length).fill(Infinity);
  for (const { end, lines, prices: old } of replaced)
    for (let k = 0; end > time - LOOK_BACK && k < lines.length; k++)
      lowest[lines[k]] = Math.min(lowest[lines[k]], old[k]);
  return lowest;
}

/** @param ended By line: the lowest price that came off the shelf in the round. */
export function noteReplaced(
  shelves: Shelves,
  ended: ReadonlyMap<number, number>,
  { start, end }: { start: number; end: number },
): void {
  if (ended.size === 0) return;
  shelves.replaced = [
    ...shelves.replaced.filter((each) => each.end > start - LOOK_BACK),
    { end, lines: Int32Array.from(ended.keys()), prices: Float32Array.from(ended.values()) },
  ];
  const lowest = lowestReplaced(shelves, start);
  for (const line of ended.keys()) shelves.lowestBefore[line] = lowest[line];
}
