interface Timed {
  /** In RFC 3339. With no offset it is on the shop's own clock, and a bare date is that day's start. */
  readonly time: string;
}

interface Named {
  readonly good: string;
  /** Where the problem has SKUs, a known one outranks the name. */
  readonly sku?: string | number;
}

/** With its SKU in the place of its name. */
type BySku<Event> = Omit<Event, 'good' | 'sku'> & Required<Pick<Named, 'sku'>>;

/** One till line, or a whole round's total. */
interface SaleEvent extends Timed, Named {
  readonly type: 'sale';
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

type StatedSale = Named & Partial<Timed> & Pick<SaleEvent, 'quantity' | 'price' | 'order'>;

/** All that a store sold from `time` to `until`, within one round, as an export has it. It may be sent again, or overlap another. */
interface StatementEvent extends Timed {
  readonly type: 'statement';
  /** Left out, it is the end of the round. */
  readonly until?: string;
  /** Needed where there are several. */
  readonly store?: string;
  /**
   * Where the shop has sales of that time already: `raise` keeps the larger total of each good, `replace` takes these
   * in their place, `amend` does so only for the goods that it has, and `add` counts both. Default: `raise`.
   */
  readonly overlap?: 'raise' | 'replace' | 'amend' | 'add';
  readonly sales: readonly (StatedSale | BySku<StatedSale>)[];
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
  /** Beside a known `sku`, it is the good's name from now on. */
  readonly name: string;
  readonly sku?: string | number;
  readonly newName?: string;
  readonly newSku?: string;
  /** The name or SKU of the good that this one really is. Its recent and later sales count for that one. */
  readonly mergeInto?: string;
  /** Optional fields that it is to be without. */
  readonly clear?: readonly string[];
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
  /** The share of the whole price that a marketplace or a card takes. */
  readonly commission?: number;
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
interface PriceEvent extends Timed, Named {
  readonly type: 'price';
  /** Left out, it is every store. */
  readonly store?: string;
  readonly price?: number;
  readonly pinned?: boolean;
  /** False until further notice, where a store does not have the good on sale. */
  readonly onSale?: boolean;
}

/** A price for some dates, after which the regular one is back. Both changes come in actions. */
interface PromotionEvent extends Timed, Named {
  readonly type: 'promotion';
  /** Left out, it is every store. */
  readonly store?: string;
  readonly price: number;
  /** Its first and last dates. */
  readonly from: string;
  readonly until: string;
}

/** A store joins the shop at once, with every good at its `start`. */
interface StoreEvent extends Partial<Timed> {
  readonly type: 'store';
  readonly name: string;
}

/** A count of the units on hand. */
interface StockEvent extends Timed, Named {
  readonly type: 'stock';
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
  /** With neither, it is the whole shop. */
  readonly good?: string;
  readonly sku?: string | number;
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

/** Asks a shop on a store for its batches of events, newest first. */
interface BatchesEvent extends Partial<Timed> {
  readonly type: 'batches';
  /** Only those with lower numbers. */
  readonly before?: number;
  /** Default: 100. */
  readonly limit?: number;
}

/** The shop goes on as if this batch had never come, except that prices already posted were posted. It needs a store. */
interface TakeBackEvent extends Partial<Timed> {
  readonly type: 'takeBack';
  readonly batch: number;
}

/** What a shop tells its learner. */
export type ShopEvent =
  | SaleEvent
  | StatementEvent
  | VisitsEvent
  | GoodEvent
  | PriceEvent
  | PromotionEvent
  | StockEvent
  | StoreEvent
  | ContextEvent
  | ClockEvent
  | ReportEvent;

/** The same, where a SKU may stand alone for its good. */
export type ShopInput =
  | ShopEvent
  | BySku<SaleEvent>
  | BySku<PriceEvent>
  | BySku<PromotionEvent>
  | BySku<StockEvent>
  | BySku<Omit<GoodEvent, 'name'>>
  | BatchesEvent
  | TakeBackEvent;
