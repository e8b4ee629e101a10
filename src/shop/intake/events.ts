interface Timed {
  /** In RFC 3339. With no offset it is on the shop's own clock, and a bare date is that day's start. */
  readonly time: string;
}

/** One till line, or a whole round's total. */
interface SaleEvent extends Timed {
  readonly type: 'sale';
  readonly good: string;
  /** Needed where there are several. */
  readonly store?: string;
  /** Below 0, it is a reversal. */
  readonly quantity: number;
  /** For one unit. */
  readonly price: number;
  /** A sale whose id has been seen is ignored. */
  readonly id?: string | number;
  /** The receipt or invoice that the line is on, so that one large order is not taken for many customers. */
  readonly order?: string | number;
}

/** So many more people came in, or saw the prices. Counts add up within a round. */
interface VisitsEvent extends Timed {
  readonly type: 'visits';
  readonly count: number;
  /** Needed where there are several. */
  readonly store?: string;
  /** A count whose id has been seen, on a count or a sale, is ignored. */
  readonly id?: string | number;
}

/** Adds a good, which takes `start`, `min`, `max` and `unitCost`, or edits the fields given. */
interface GoodEvent extends Timed {
  readonly type: 'good';
  readonly name: string;
  readonly group?: string;
  readonly start?: number;
  readonly min?: number;
  readonly max?: number;
  readonly unitCost?: number;
  readonly maxStep?: number;
  readonly tick?: number;
  readonly allowBelowCost?: boolean;
  /** The allowed fractional parts of its price. They take the place of its `tick`, as a `tick` does of them. */
  readonly endings?: readonly number[];
  /** The fewest rounds from one change of its price to the next. */
  readonly hold?: number;
  /** Its price stays from `min` to `max` times the context value of this name. */
  readonly near?: { readonly context: string; readonly min?: number; readonly max?: number };
  readonly onlyDown?: boolean;
  /** The rate that its prices include: 0.2 is 20%. */
  readonly tax?: number;
  /** The last day of sale, as a date. */
  readonly sellBy?: string;
  /** What a unit that is left then is worth. */
  readonly salvage?: number;
  /** Whether what a round leaves of its counted stock is binned. */
  readonly perishable?: boolean;
  /** A count, in each store. */
  readonly stock?: number;
  readonly retired?: boolean;
}

/** Someone changed a shelf price, pinned or freed it, or took the good off sale in a store. */
interface PriceEvent extends Timed {
  readonly type: 'price';
  readonly good: string;
  /** Left out, it is every store. */
  readonly store?: string;
  readonly price?: number;
  readonly pinned?: boolean;
  /** False until further notice, where a store does not have the good on sale. */
  readonly onSale?: boolean;
}

/** A count of the units on hand. */
interface StockEvent extends Timed {
  readonly type: 'stock';
  readonly good: string;
  /** Needed where there are several. */
  readonly store?: string;
  /** Needed unless `counted` is false. */
  readonly quantity?: number;
  /** False says that the units on hand are no longer known. */
  readonly counted?: boolean;
}

/** Something else that moves sales. It holds until the next of its name. */
interface ContextEvent extends Timed {
  readonly type: 'context';
  readonly name: string;
  readonly value: number | string;
  /** Left out, it is the whole shop. */
  readonly good?: string;
  /** Left out, it is every store. */
  readonly store?: string;
}

/** Ends every round that is over by its time. */
interface ClockEvent extends Timed {
  readonly type: 'clock';
}

/** Asks for what has been learned and gained so far. It changes nothing. */
interface ReportEvent extends Partial<Timed> {
  readonly type: 'report';
}

/** What a shop tells its learner. */
export type ShopEvent =
  SaleEvent | VisitsEvent | GoodEvent | PriceEvent | StockEvent | ContextEvent | ClockEvent | ReportEvent;
