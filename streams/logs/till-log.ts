import type { LogPeriod, PeriodUnit } from '../../src/shop/advice/logged-shop.js';
import type { TillFormat } from './formats/format.js';

/** What a log's sales come to, to be checked against the till. */
export interface LogTotals {
  /** The first and the last date, as YYYY-MM-DD, or the periods' numbers. */
  readonly from: string;
  readonly to: string;
  readonly goods: number;
  readonly markets: number;
  /** Less those that were `returned`. */
  readonly units: number;
  /** What was paid, after `discounts` and returns. */
  readonly money: number;
  readonly discounts: number;
  readonly returned: number;
  /** As the log writes it. */
  readonly currency: string | null;
}

/** What was left out of a log for one cause. */
export interface Omission {
  readonly cause: string;
  readonly count: number;
  readonly firstRow: number;
  readonly example: string;
  /** As far as those rows can be read. */
  readonly units: number;
  readonly money: number;
}

export interface TillGood {
  /** For people: its latest name with its variant, or else its SKU. Two goods may share one. */
  readonly name: string;
  readonly sku: string | null;
  /** What its sizes or variants have in common, if it seems to be one. */
  readonly family?: string;
  readonly group: string | undefined;
  /** The latest rate of the tax that its prices include, or 0. */
  readonly tax: number;
}

/** Something other than the price that may move sales. */
export interface Control {
  readonly name: string;
  /** By line: a number, or the place of its text among `texts`. */
  readonly values: ArrayLike<number>;
  readonly texts?: readonly string[];
}

/** A log's lines in the order of the file, as one list for each field, since there may be millions. */
export interface TillRows {
  readonly count: number;
  /** The row's number in the file. */
  readonly row: ArrayLike<number>;
  /** Places in the log's `markets`, `goods` and `periods`. */
  readonly market: ArrayLike<number>;
  readonly good: ArrayLike<number>;
  readonly period: ArrayLike<number>;
  /** Below 0, a reversal. NaN where the row could not be read, so that the period's sales are unknown, and not 0. */
  readonly quantity: ArrayLike<number>;
  /** Paid for one unit, after discounts. NaN where the row gives none, as with a quantity of 0 beside its revenue. */
  readonly price: ArrayLike<number>;
  /** For one unit before discounts. Each of these three is there only if the log has it, and is NaN where blank. */
  readonly listPrice?: ArrayLike<number>;
  readonly cost?: ArrayLike<number>;
  /** The units on hand as the period began. */
  readonly stock?: ArrayLike<number>;
  /** 1 where the price is that of some extras or some kind of buyer, and says nothing of the shelf. */
  readonly isAside?: ArrayLike<number>;
  /** In milliseconds since its day began, if the log has times and they were wanted. */
  readonly clock?: ArrayLike<number>;
  /** The receipt or invoice, if the log has them; undefined where blank. */
  readonly order?: readonly (string | undefined)[];
  readonly controls: readonly Control[];
}

/** A file's rows, understood: those that are no sales are gone, and nothing is added up yet. */
export interface TillSales {
  /** In the order in which they are shown. A log that names no market has one, `all`. */
  readonly markets: readonly string[];
  readonly goods: readonly TillGood[];
  /** Oldest first. */
  readonly periods: readonly LogPeriod[];
  readonly unit: PeriodUnit;
  readonly lines: TillRows;
  /** Whether rows are known to be lines of receipts, however few a period has. */
  readonly hasSingleSales: boolean;
  /** Whether prices are a row's money ÷ its units, and so may be rounded or be averages. */
  readonly hasRowTotals: boolean;
}

/** The sales, with how the file was read. */
export interface TillLog extends TillSales {
  /** The name of the format that it was found to be in. */
  readonly till?: string;
  /** That format with the options, for the same till's next export. */
  readonly format: TillFormat;
  readonly totals: LogTotals;
  /** The name of the column used for each role. */
  readonly columns: Readonly<Record<string, readonly string[]>>;
  readonly rows: number;
  readonly omissions: readonly Omission[];
  /** What was assumed in reading it, a sentence each. */
  readonly notes: readonly string[];
}
