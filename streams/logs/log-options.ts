import type { TillFormat } from './formats/format.js';
import type { DateOrder, ShopDays } from './table/dates.js';
import type { DecimalMark } from './table/numbers.js';

/** For a problem made from a sales log. */
export const DEFAULT_MAX_STEP = 0.1;

/** Columns are named as the user gives them. For a wide log: a pattern such as `PRICE*`, or a list with commas. */
export interface LogOptions {
  /** A known till, such as `square`, or your own format. The other options overrule it. */
  readonly format?: string | TillFormat;
  readonly period?: string;
  readonly market?: string;
  /** One column, or several that tell the goods apart together. */
  readonly good?: string;
  readonly group?: string;
  readonly price?: string;
  readonly quantity?: string;
  readonly cost?: string;
  /** In place of the price. */
  readonly revenue?: string;
  /** Money off the row. */
  readonly discount?: string;
  /** Money off each unit. */
  readonly unitDiscount?: string;
  /** A share off the price, such as 10 or 0.1. */
  readonly percentOff?: string;
  /** The customer, channel or the like, where that sets the price. With `none`, no column is taken for one. */
  readonly buyer?: string;
  readonly stock?: string;
  /** A rate, or a column of rates or amounts. */
  readonly tax?: string;
  readonly control?: string;
  /** Conditions that a row must all meet, such as `channel!=trade`. */
  readonly where?: readonly string[];
  /** Which of price, quantity and cost hold natural logs. */
  readonly logged?: readonly string[];
  /** A workbook's sheet, by its name or its number from 1. */
  readonly sheet?: string;
  readonly encoding?: string;
  readonly dates?: DateOrder;
  readonly decimal?: DecimalMark;
  /** The shop's, as an IANA name. A time with an offset is placed on its days. */
  readonly timeZone?: string;
  /** Read only the sales in this one, as the log writes it. */
  readonly currency?: string;
  /** Read only this market. */
  readonly only?: string;
}

export interface ReadingOptions extends LogOptions {
  /** The shop that the log is for. Its days take the place of `timeZone`. */
  readonly shop?: ShopDays;
  /** Whether each row's time of day is wanted. */
  readonly keepsTimes?: boolean;
  /** Formats to try before the known tills'. */
  readonly saved?: readonly TillFormat[];
}
