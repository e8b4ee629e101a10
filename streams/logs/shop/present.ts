import { InputError } from '../../../src/core/input-error.js';
import type { ShopProblem } from '../../../src/shop/problem/problem.js';
import { Calendar } from '../../../src/shop/time/calendar.js';
import { DAY, WEEK } from '../../../src/shop/time/durations.js';
import { plainDate } from '../../io/words.js';
import { dateAfter } from '../shelf/timeline.js';
import type { TillRows, TillLog } from '../till-log.js';

// An export taken during trading ends on a part of a period, which would pass for a slump.

type Trading = Partial<Pick<ShopProblem, 'from' | 'timeZone'>>;

/** The date whose trading is under way, as YYYY-MM-DD. Where a shop's days begin at 6:00, the small hours are yesterday's. */
export function todayIn({ from = '2000-01-01', timeZone }: Trading, now: number): string {
  const calendar = new Calendar({ from, timeZone });
  const [date, time] = calendar.write(now).split('T');
  const [, opening] = calendar.write(calendar.startOf(1)).split('T');
  // A log's day belongs to the round that holds its noon.
  return time < opening && opening < '12' ? dateAfter(date, -DAY) : date;
}

function linesBefore(lines: TillRows, end: number): TillRows {
  const kept = new Int32Array(lines.count).map((_, line) => line).filter((line) => lines.period[line] < end);
  const places = (all: ArrayLike<number>): Int32Array => kept.map((line) => all[line]);
  const numbers = (all: ArrayLike<number>): Float64Array => Float64Array.from(kept, (line) => all[line]);
  return {
    count: kept.length,
    row: places(lines.row),
    market: places(lines.market),
    good: places(lines.good),
    period: places(lines.period),
    quantity: numbers(lines.quantity),
    price: numbers(lines.price),
    listPrice: lines.listPrice && numbers(lines.listPrice),
    cost: lines.cost && numbers(lines.cost),
    stock: lines.stock && numbers(lines.stock),
    isAside: lines.isAside && numbers(lines.isAside),
    order: lines.order && Array.from(kept, (line) => lines.order?.[line]),
    controls: lines.controls.map((control) => ({ ...control, values: numbers(control.values) })),
  };
}

/**
 * The log without its day or week that is still under way. A till may be a day ahead, in another time zone. A log that
 * runs on further is a rehearsal's or is misread, and stays whole.
 *
 * @param today As YYYY-MM-DD.
 */
export function finishedPart(log: TillLog, today: string): { log: TillLog; notes: string[] } {
  const { unit, periods } = log;
  const last = periods[periods.length - 1].date;
  if (last === undefined || (unit !== 'day' && unit !== 'week')) return { log, notes: [] };
  if (last > dateAfter(today, DAY)) {
    const note = `The log runs on to ${plainDate(last)}, which is still to come. Check the order of the dates.`;
    return { log, notes: [note] };
  }
  const lastOver = dateAfter(today, unit === 'day' ? -DAY : -WEEK);
  const end = periods.findIndex(({ date = last }) => date > lastOver);
  if (end < 0) return { log, notes: [] };
  if (end === 0) throw new InputError(`the log has no ${unit} that is over; export earlier ones too`);
  const since = plainDate(periods[end].date ?? last);
  return {
    log: { ...log, periods: periods.slice(0, end), lines: linesBefore(log.lines, end) },
    notes: [
      `The sales from ${since} on are left out, since that ${unit} is not over, and a part of it would pass for a slump. Send the shop all of that ${unit}'s sales, these included.`,
    ],
  };
}
