import { median } from '../../../src/math/vector.js';
import type { Control, TillLog } from '../till-log.js';

/** A control, with what its values show about it. */
export interface LogControl extends Control {
  /** Its value when nothing special is on. */
  readonly resting: number;
  /** Whether it is off at that value and on at any other, as a flag or a text is. */
  readonly isSwitch: boolean;
  /** Whether it ever differs within a period between stores, and between goods. */
  readonly byStore: boolean;
  readonly byGood: boolean;
}

const NOTHING = /^(|-|0|n|no|none|false|off|n\/a|regular|normal)$/i;
/** Enough rows for a median. */
const SAMPLE = 10_000;

function restingOf({ values, texts }: Control, count: number): Pick<LogControl, 'resting' | 'isSwitch'> {
  if (texts) {
    const counts = texts.map((text) => (NOTHING.test(text.trim()) ? count : 0));
    for (let row = 0; row < count; row++) if (values[row] >= 0) counts[values[row]]++;
    return { resting: counts.indexOf(counts.reduce((a, b) => Math.max(a, b))), isSwitch: true };
  }
  const sample: number[] = [];
  let zeros = 0;
  let isShare = true;
  for (let row = 0; row < count; row++) {
    if (Number.isNaN(values[row])) continue;
    if (values[row] === 0) zeros++;
    isShare &&= values[row] >= 0 && values[row] <= 1;
    if (sample.length === 0 || row % Math.ceil(count / SAMPLE) === 0) sample.push(values[row]);
  }
  const resting = zeros > 0 && isShare ? 0 : median(sample);
  return { resting, isSwitch: resting === 0 };
}

/** Whether two rows that share a period, and one of `keys`, differ. */
function differs({ lines, periods }: TillLog, { values }: Control, keys?: ArrayLike<number>): boolean {
  const first = new Map<number, number>();
  for (let row = 0; row < lines.count; row++) {
    if (Number.isNaN(values[row])) continue;
    const key = (keys?.[row] ?? 0) * periods.length + lines.period[row];
    const known = first.get(key);
    if (known === undefined) first.set(key, values[row]);
    else if (known !== values[row]) return true;
  }
  return false;
}

function varies({ values }: Control, count: number): boolean {
  let first = NaN;
  for (let row = 0; row < count; row++) {
    if (Number.isNaN(first)) first = values[row];
    else if (values[row] !== first && !Number.isNaN(values[row])) return true;
  }
  return false;
}

/** Those that ever vary. The others can explain nothing. */
export const controlsOf = (log: TillLog): LogControl[] =>
  log.lines.controls
    .filter((control) => varies(control, log.lines.count))
    .map((control) => {
      const isShared = !differs(log, control);
      const byGood = !isShared && differs(log, control, log.lines.market);
      const byStore =
        !isShared && log.markets.length > 1 && (!byGood || differs(log, control, log.lines.good));
      return { ...control, ...restingOf(control, log.lines.count), byStore, byGood };
    });

/** The offers that were found in the rows, as one more control. */
export function offersControl({ lines, markets }: TillLog, rows: readonly number[]): LogControl[] {
  if (rows.length === 0) return [];
  const values = new Uint8Array(lines.count);
  for (const row of rows) values[row] = 1;
  return [
    { name: 'on offer', values, resting: 0, isSwitch: true, byGood: true, byStore: markets.length > 1 },
  ];
}
