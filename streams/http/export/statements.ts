import type { ShopEvent } from '../../../src/shop/intake/events.js';
import type { Calendar } from '../../../src/shop/time/calendar.js';
import { DAY } from '../../../src/shop/time/durations.js';
import { dateAfter } from '../../logs/shelf/timeline.js';
import type { UploadedPeriod, UploadedSales } from '../../logs/shop/upload.js';

export type StatementEvent = Extract<ShopEvent, { type: 'statement' }>;

/** One store's round of a file. */
export interface Dated {
  readonly round: number;
  /** The file's. */
  readonly store: number;
  readonly periods: readonly UploadedPeriod[];
  /** Within the round, where the file begins or ends in it. */
  readonly from: number;
  readonly until: number;
}

/** A file's days on a shop's calendar. A day belongs to the round that holds its noon. */
export class FileDays {
  constructor(private readonly calendar: Calendar) {}

  roundOf(date: string): number {
    const noon = this.noonOf(date);
    return noon < this.calendar.startOf(1) ? 0 : this.calendar.roundOf(noon);
  }

  /** When the shop's trading on that date begins. */
  startOf(date: string): number {
    const [noon, { calendar }] = [this.noonOf(date), this];
    const start = calendar.startOf(calendar.roundOf(noon));
    return start + Math.floor((noon - start) / DAY) * DAY;
  }

  timeOf(date: string, clock: number): number {
    return Math.min(this.startOf(date) + clock, this.startOf(dateAfter(date, DAY)) - 1);
  }

  /** Oldest first. Only a file's first and last rounds can be parts of one. */
  byRound({ periods, unit, hours }: UploadedSales): Dated[] {
    const { calendar } = this;
    const [first, last] = [periods[0].date, periods[periods.length - 1].date];
    const begins = this.timeOf(first, hours.get(first)?.[0] ?? 0);
    const ends = this.timeOf(last, hours.get(last)?.[1] ?? Infinity);
    const rounds = new Map<string, Dated & { periods: UploadedPeriod[] }>();
    for (const period of periods) {
      const [round, { store }] = [this.roundOf(period.date), period];
      const [start, end] = [calendar.startOf(Math.max(1, round)), calendar.startOf(round + 1)];
      const [from, until] =
        unit === 'day' ? [Math.max(start, begins), ends < end - 1 ? ends : end] : [start, end];
      const dated = rounds.get(`${round} ${store}`) ?? { round, store, from, until, periods: [] };
      dated.periods.push(period);
      rounds.set(`${round} ${store}`, dated);
    }
    return [...rounds.values()];
  }

  /** @param names By the file's good; undefined for one that is passed over. */
  statementOf(
    { round, periods, from, until }: Dated,
    store: string | undefined,
    names: readonly (string | undefined)[],
    isByDate: boolean,
  ): StatementEvent {
    const written = (time: number): string => new Date(time).toISOString();
    const sales = periods
      .flatMap(({ date, sales: own }) =>
        own.flatMap(({ good, clock = isByDate ? DAY / 2 : undefined, ...sale }) => {
          const name = names[good];
          const time = clock === undefined ? undefined : written(this.timeOf(date, clock));
          return name === undefined ? [] : { good: name, time, ...sale };
        }),
      )
      .sort((a, b) => Number((a.time ?? '') > (b.time ?? '')) - Number((a.time ?? '') < (b.time ?? '')));
    const isWhole = until === this.calendar.startOf(round + 1);
    return {
      type: 'statement',
      time: written(from),
      until: isWhole ? undefined : written(until),
      store,
      sales,
    };
  }

  private readonly noons = new Map<string, number>();

  private noonOf(date: string): number {
    const noon = this.noons.get(date) ?? this.calendar.read(`${date}T12:00`);
    this.noons.set(date, noon);
    return noon;
  }
}
