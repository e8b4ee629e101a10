import { isBlank } from '../numbers.js';
import type { LogReading } from '../reading.js';
import { HEADINGS, isNamed } from './headings.js';

/** A receipt lies within one period, but for the odd refund. A customer's name, or a number that begins again each day, does not. */
const MOST_STRAYS = 0.05;

/** A row's receipt or invoice, if some column has them. */
export function orderReader(
  reading: LogReading,
  periods: ArrayLike<number>,
): ((row: number) => string | undefined) | undefined {
  const { rows } = reading;
  const column = reading.spare().find(({ name, codes, cells }) => {
    if (!isNamed(name, HEADINGS.order)) return false;
    const firstPeriods = new Int32Array(cells.length).fill(-1);
    let strays = 0;
    for (const row of rows) {
      if (firstPeriods[codes[row]] < 0) firstPeriods[codes[row]] = periods[row];
      else if (firstPeriods[codes[row]] !== periods[row]) strays++;
    }
    return strays <= MOST_STRAYS * rows.length;
  });
  return column?.reader((text) => (isBlank(text) ? undefined : text));
}
