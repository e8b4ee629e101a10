import type { Books } from '../books.js';

/** The usual step from one of a log's periods to the next. With `round`, they are numbered or of some other length. */
export type PeriodUnit = 'day' | 'week' | 'month' | 'quarter' | 'round';

export interface LogPeriod {
  /** From 0, in steps of the log's unit. */
  readonly position: number;
  /** For people. */
  readonly label: string;
  /** As YYYY-MM-DD, where the log has dates. */
  readonly date?: string;
}

/** Some of a log's markets as the stores of one shop, once its events have gone through the tally. */
export interface LoggedShop {
  /** As the round after the log's last opens. Its `prices` are today's regular ones, and its rounds' `shelf` is NaN where a store did not have the good on sale. */
  readonly books: Books;
  /** The books' calendar is the true one only where this is `day` or `week` and the periods have dates. */
  readonly unit: PeriodUnit;
  /** By round. */
  readonly periods: ReadonlyMap<number, LogPeriod>;
  /** By store: the market's name. */
  readonly markets: readonly string[];
  /** By good. */
  readonly labels: readonly { readonly name: string; readonly sku: string | null }[];
  /** By line: the latest cost that the log or the problem gives, or NaN. */
  readonly unitCosts: Float64Array;
  /** The lines whose rows show no shelf price, so that the books have a stand-in. */
  readonly unshelved: ReadonlySet<number>;
  /** The cost that the log gives for a line in a round, or NaN. */
  costAt(round: number, line: number): number;
  /** By store: what was done to its rows, a sentence each. */
  readonly notes: readonly (readonly string[])[];
}
