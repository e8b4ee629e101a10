import type { Ledger } from '../ledger/ledger.js';
import type { Overlap, Sale, Statement } from './read-sales.js';
import type { Till } from './till.js';

// A statement has no ids to match, so it is set against the shop's totals for its store and time, good by good. That
// makes it safe to send twice, to overlap another, or to follow the till's own events. Journals hold statements as they
// came, so a later release must give a stored one the same effect.

/** In millionths. */
export interface Amount {
  units: number;
  revenue: number;
}

/** What a statement does to a shop. */
export interface Effect {
  /** What is to be added to the till. A correction may be below 0. */
  readonly sales: readonly Sale[];
  /** The statement's units that the shop already had. */
  readonly known: number;
  /** By key: what the shop has for that time, and what the statement has. */
  readonly goods: ReadonlyMap<string, { readonly held: Amount; readonly stated: Amount }>;
  /** Whether it could as well be a correction, a part, or more sales of the same time. */
  readonly isUnclear: boolean;
}

/** What statements have said of one store and round. */
interface Stated {
  readonly spans: readonly (readonly [from: number, until: number])[];
  /** The sales whose times they gave: a key each, and three numbers: its time, units and revenue. */
  readonly goods: readonly string[];
  readonly numbers: Float64Array;
}

export interface SavedStatements {
  readonly type: 'stated';
  readonly rounds: ReadonlyMap<number, ReadonlyMap<number, Stated>>;
}

type TimedSale = Pick<Sale, 'good' | 'elapsed' | 'units' | 'revenue'>;

const NOTHING: Stated = { spans: [], goods: [], numbers: new Float64Array(0) };

/** Revenue that is worked out from a rounded price differs by less than this share. */
const SAME_REVENUE = 1e-4;

const isSameRevenue = (a: number, b: number): boolean => Math.abs(a - b) <= SAME_REVENUE * Math.abs(b);

const isCorrection = (overlap: Overlap): boolean => overlap === 'replace' || overlap === 'amend';

/** A shop's recent statements, and what the next one would add to them. */
export class Statements {
  private readonly rounds = new Map<number, Map<number, Stated>>();

  /** @param survivorOf Gives the key under which a good's sales count. */
  constructor(
    private readonly ledger: Ledger,
    private readonly till: Till,
    private readonly survivorOf: (key: string) => string,
  ) {}

  hasAny(round: number, store: number): boolean {
    return (this.rounds.get(round)?.get(store)?.spans.length ?? 0) > 0;
  }

  covers({ round, store, elapsed }: Sale): boolean {
    const spans = this.rounds.get(round)?.get(store)?.spans;
    return spans?.some(([from, until]) => from <= elapsed && elapsed <= until) ?? false;
  }

  /** It changes nothing. */
  effectOf(statement: Statement): Effect {
    const { round, store, from, overlap, sales } = statement;
    const goods = new Map<string, { held: Amount; stated: Amount }>();
    const add = (side: 'held' | 'stated', key: string, units: number, revenue: number): void => {
      const good = this.survivorOf(key);
      const own = goods.get(good) ?? { held: { units: 0, revenue: 0 }, stated: { units: 0, revenue: 0 } };
      own[side].units += units;
      own[side].revenue += revenue;
      goods.set(good, own);
    };
    for (const { good, units, revenue } of sales) add('stated', good, units, revenue);
    if (overlap === 'add') return { sales, known: 0, goods, isUnclear: false };

    const hold = (key: string, units: number, revenue: number): void => {
      if (overlap !== 'amend' || goods.has(this.survivorOf(key))) add('held', key, units, revenue);
    };
    this.ledger.pageOf(round)?.eachSale(store, hold);
    this.till.eachSale(round, store, hold);
    const { within, outside } = this.timedSales(statement);
    for (const { good, units, revenue } of outside) hold(good, -units, -revenue);

    const all = [...goods.values()];
    const heldUnits = all.reduce((total, { held }) => total + held.units, 0);
    // Sales with no time may have come before the statement began.
    const mayCarryOn = from > 0 && heldUnits > within.reduce((total, { units }) => total + units, 0);
    const times = new Set(statement.isTimed && within.length > 0 ? sales.map(this.keyOf) : []);
    // The same till's file would have each of the sales that are held.
    const isOtherTill = times.size > 0 && within.some((sale) => !times.has(this.keyOf(sale)));
    const isUnclear =
      isOtherTill ||
      all.some(({ held, stated }) =>
        held.units === stated.units
          ? !isSameRevenue(stated.revenue, held.revenue)
          : held.units > stated.units || (mayCarryOn && held.units > 0),
      );
    return { ...this.difference(statement, goods), goods, isUnclear };
  }

  /** Gives its effect. */
  take(statement: Statement): Effect {
    const { round, store, from, until = Infinity, isTimed, overlap, sales } = statement;
    const effect = this.effectOf(statement);
    const stands = ({ good }: TimedSale): boolean => {
      const { held, stated } = effect.goods.get(this.survivorOf(good)) ?? {};
      if (!held || !stated) return false;
      const excess = stated.units - held.units;
      return excess === 0 ? isTimed : excess > 0 || isCorrection(overlap);
    };
    const { within, outside } = this.timedSales(statement);
    const timed = [
      ...outside,
      ...within.filter((sale) => overlap === 'add' || !stands(sale)),
      ...(isTimed ? sales.filter(stands) : []),
    ];
    const stores = this.rounds.get(round) ?? new Map<number, Stated>();
    const spans = stores.get(store)?.spans ?? [];
    stores.set(store, {
      // One with no sales has nothing that a later sale could repeat.
      spans: sales.length > 0 ? [...spans.filter(([a, b]) => a < from || b > until), [from, until]] : spans,
      goods: timed.map(({ good }) => good),
      numbers: Float64Array.from(timed.flatMap(({ elapsed, units, revenue }) => [elapsed, units, revenue])),
    });
    this.rounds.set(round, stores);
    this.till.open(round, store);
    for (const sale of effect.sales) this.till.add(sale);
    return effect;
  }

  forgetBefore(round: number): void {
    for (const old of this.rounds.keys()) if (old < round) this.rounds.delete(old);
  }

  save(): SavedStatements {
    return { type: 'stated', rounds: this.rounds };
  }

  load({ rounds }: SavedStatements): void {
    for (const [round, stores] of rounds) this.rounds.set(round, new Map(stores));
  }

  private readonly keyOf = ({ good, elapsed }: TimedSale): string => `${elapsed} ${this.survivorOf(good)}`;

  /** The statement's sales beyond what is held, the earliest being taken for those; and any corrections. */
  private difference(statement: Statement, goods: Effect['goods']): Pick<Effect, 'sales' | 'known'> {
    const { round, store, from: elapsed, overlap } = statement;
    const added = new Map(Array.from(goods.keys(), (good) => [good, { units: 0, revenue: 0, matched: 0 }]));
    const sales = statement.sales.flatMap((sale) => {
      const good = this.survivorOf(sale.good);
      const [own, sum] = [goods.get(good), added.get(good)];
      if (!own || !sum || (own.held.units !== 0 && own.stated.units <= own.held.units)) return [];
      const matched = Math.max(0, Math.min(sale.units, own.held.units - sum.matched));
      const units = sale.units - matched;
      const revenue = matched === 0 ? sale.revenue : Math.round((sale.revenue * units) / sale.units);
      [sum.matched, sum.units, sum.revenue] = [
        sum.matched + matched,
        sum.units + units,
        sum.revenue + revenue,
      ];
      return units === 0 ? [] : { ...sale, units, revenue };
    });
    let known = 0;
    for (const [good, { held, stated }] of goods) {
      const { units = 0, revenue = 0 } = added.get(good) ?? {};
      const rest = {
        units: stated.units - held.units - units,
        revenue: stated.revenue - held.revenue - revenue,
      };
      known += Math.max(0, Math.min(held.units, stated.units));
      if (
        isCorrection(overlap) &&
        (rest.units !== 0 || !isSameRevenue(held.revenue + revenue, stated.revenue))
      )
        sales.push({ round, store, elapsed, good, id: undefined, ...rest });
    }
    return { sales, known };
  }

  /** Two files may each have sales of the minute in which one ends, so a sale at either end is within only if it comes again. */
  private timedSales(statement: Statement): Record<'within' | 'outside', TimedSale[]> {
    const { round, store, from, until = Infinity, sales } = statement;
    const { goods, numbers } = this.rounds.get(round)?.get(store) ?? NOTHING;
    const isAtEnd = ({ elapsed }: TimedSale): boolean => (elapsed === from && from > 0) || elapsed === until;
    const { keyOf } = this;
    const again = new Set(sales.filter(isAtEnd).map(keyOf));
    const [within, outside]: TimedSale[][] = [[], []];
    goods.forEach((good, k) => {
      const sale = { good, elapsed: numbers[3 * k], units: numbers[3 * k + 1], revenue: numbers[3 * k + 2] };
      const isWithin = isAtEnd(sale) ? again.has(keyOf(sale)) : from <= sale.elapsed && sale.elapsed <= until;
      (isWithin ? within : outside).push(sale);
    });
    return { within, outside };
  }
}
