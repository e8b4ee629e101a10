import * as z from 'zod';
import { validate } from '../../../src/core/validate.js';

/** A heading, as a flag would give it; or several, of which the first that the file has is taken. */
type Named = string | readonly string[];

/** How to read one till's export. A column that it leaves out, or that the file lacks, is found by its heading. */
export interface TillFormat {
  /** For people, such as "Square's item details". */
  readonly name: string;
  /** A file that has all of these is in this format. */
  readonly headings: readonly string[];
  /** What a row is: a line of a receipt, a good's total for a period, or a whole order, which cannot be priced. */
  readonly row?: 'line' | 'total' | 'order';
  /** For an export that cannot be priced: the one to take in its place. */
  readonly instead?: string;
  /** The date. */
  readonly period?: Named;
  /** The store. */
  readonly market?: Named;
  /** The store of a row that names none. Without it, such a row is left out. */
  readonly unnamedMarket?: string;
  readonly good?: Named;
  /** A size or the like, which has a price of its own. */
  readonly variant?: Named;
  readonly sku?: Named;
  readonly group?: Named;
  /** Extras that the buyer chose, and that the row's money includes. */
  readonly extras?: Named;
  /** The customer, or their kind, where that may set the price. */
  readonly buyer?: Named;
  /** The receipt or invoice. */
  readonly order?: Named;
  readonly quantity?: Named;
  /** For one unit, before discounts. */
  readonly price?: Named;
  /** For the whole row, before discounts. */
  readonly gross?: Named;
  /** For the whole row, after discounts. */
  readonly revenue?: Named;
  /** Money off the row. */
  readonly discount?: Named;
  /** Money off each unit. */
  readonly unitDiscount?: Named;
  /** A share off the price, such as 10 or 0.1. */
  readonly percentOff?: Named;
  /** Money off the whole order. */
  readonly orderDiscount?: Named;
  readonly cost?: Named;
  /** The tax that prices include: a column, or a rate such as "20%". */
  readonly tax?: Named;
  readonly stock?: Named;
  readonly control?: Named;
  /** The rest are as the options of the same names. The file's own dates and numbers overrule `dates` and `decimal`. */
  readonly where?: readonly string[];
  readonly logged?: readonly string[];
  readonly dates?: 'dmy' | 'mdy' | 'ymd';
  readonly decimal?: '.' | ',';
  readonly timeZone?: string;
  readonly currency?: string;
  readonly encoding?: string;
  readonly sheet?: string;
  readonly only?: string;
}

/** The columns that an option may name. */
export const OPTION_COLUMNS = [
  ...['period', 'market', 'good', 'group', 'price', 'revenue', 'quantity', 'cost', 'stock', 'tax', 'control'],
  ...['discount', 'unitDiscount', 'percentOff', 'buyer'],
] as const;
/** Those that only a format may. */
export const FORMAT_COLUMNS = ['variant', 'sku', 'extras', 'order', 'gross', 'orderDiscount'] as const;

const text = z.string().optional();
const fieldsOf = <Key extends string, Field>(keys: readonly Key[], field: Field): Record<Key, Field> =>
  Object.fromEntries(keys.map((key) => [key, field])) as Record<Key, Field>;

/** The options that a format can hold. */
export const READING_FIELDS = {
  ...fieldsOf([...OPTION_COLUMNS, 'currency', 'encoding', 'sheet', 'only'], text),
  where: z.array(z.string()).optional(),
  logged: z.array(z.enum(['price', 'quantity', 'cost'])).optional(),
  dates: z.enum(['dmy', 'mdy', 'ymd']).optional(),
  decimal: z.enum(['.', ',']).optional(),
};

const formatSchema = z.strictObject({
  name: z.string().min(1),
  headings: z.array(z.string()),
  row: z.enum(['line', 'total', 'order']).optional(),
  instead: text,
  unnamedMarket: text,
  timeZone: text,
  ...READING_FIELDS,
  ...fieldsOf([...OPTION_COLUMNS, ...FORMAT_COLUMNS], z.union([z.string(), z.array(z.string())]).optional()),
});

export const parseFormat = (json: unknown): TillFormat => validate(formatSchema, json);
