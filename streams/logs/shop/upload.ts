import type { ShopEvent } from '../../../src/shop/intake/events.js';
import type { TillLog } from '../till-log.js';
import { eventsOf } from './events.js';
import { shopOfLog } from './shop-of-log.js';
import type { ProblemGood, StepRules } from './terms.js';

/** One of a log's goods, under the name that a new shop would give it. */
export interface UploadedGood {
  readonly terms: ProblemGood;
  /** As the log has them, where they are not the shop's for want of being unique. */
  readonly logged: { readonly name: string; readonly sku: string | null };
  readonly isCosted: boolean;
  /** By store: its regular price as the log ends. */
  readonly prices: readonly (number | undefined)[];
}

/** What one store sold in one period. */
export interface UploadedPeriod {
  readonly date: string;
  readonly store: number;
  readonly sales: readonly {
    readonly good: number;
    readonly quantity: number;
    /** The shelf's. */
    readonly price: number;
    readonly order?: string | undefined;
    /** In milliseconds since the shop's day began, where the log has times. */
    readonly clock?: number | undefined;
  }[];
}

/** By date, where a log has times: those of its first and last rows, in milliseconds since the day began. */
export type Hours = ReadonlyMap<string, readonly [first: number, last: number]>;

export function hoursOf({ lines: { count, clock, period }, periods }: TillLog): Hours {
  const hours = new Map<string, [number, number]>();
  for (let k = 0; clock && k < count; k++) {
    const { date = '' } = periods[period[k]];
    const span = hours.get(date) ?? [clock[k], clock[k]];
    if (!Number.isNaN(clock[k])) hours.set(date, [Math.min(span[0], clock[k]), Math.max(span[1], clock[k])]);
  }
  return hours;
}

/** A dated log, to be added to a shop that is open. It names its own goods and stores, which may not be the shop's. */
export interface UploadedSales {
  readonly unit: TillLog['unit'];
  readonly goods: readonly UploadedGood[];
  /** Undefined if it names none. */
  readonly stores: readonly string[] | undefined;
  /** Oldest first. */
  readonly periods: readonly UploadedPeriod[];
  readonly hours: Hours;
  /** Its times are dates, and the last of them is where the log ends. */
  readonly context: readonly Extract<ShopEvent, { type: 'context' }>[];
  readonly end: string;
  readonly notes: readonly string[];
}

export function uploadedSalesOf(log: TillLog, rules: StepRules): UploadedSales {
  const { problem, past, uncosted, notes } = shopOfLog(log, { ...rules, keepsUnfinished: true });
  const [{ order, clock }, lacksCost] = [log.lines, new Set(uncosted)];
  const periods = past.schedule.moments.flatMap(({ slot, time: date }) =>
    past.stores.flatMap(({ open }, store): UploadedPeriod | [] => {
      const sales = past.goods.flatMap(({ lines }, good) => {
        const line = lines[store];
        if (!line || !(line.units[slot] > 0)) return [];
        const [price, rows] = [line.price[slot], line.rows.get(slot)];
        return rows
          ? rows.map(({ row, units }) => ({
              good,
              quantity: units,
              price,
              order: order?.[row],
              clock: clock?.[row],
            }))
          : { good, quantity: line.units[slot], price };
      });
      return open[slot] ? { date, store, sales } : [];
    }),
  );
  const context: UploadedSales['context'][number][] = [];
  for (const events of past.controls.length > 0 ? eventsOf(past) : [])
    for (const event of events) if (event.type === 'context') context.push(event);
  return {
    unit: log.unit,
    goods: past.goods.map(({ terms, logged, lines }) => ({
      terms,
      logged: { name: logged?.name ?? terms.name, sku: logged?.sku ?? null },
      isCosted: !lacksCost.has(terms.name),
      prices: lines.map((line) => line?.today),
    })),
    stores: problem.stores,
    periods,
    hours: hoursOf(log),
    context,
    end: past.schedule.end,
    notes,
  };
}
