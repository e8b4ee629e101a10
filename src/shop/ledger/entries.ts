import type { Brake, RuleName, Why } from '../books.js';
import type { ShopProblem } from '../problem/problem.js';
import type { Notice } from './notices.js';

// What was seen and posted, as plain JSON. The books follow from these alone, so a journal holds nothing else.

export interface NoticesEntry {
  readonly type: 'events';
  /** The first round whose action is chosen in the knowledge of them. */
  readonly knownIn: number;
  readonly events: readonly Notice[];
}

/** A round's totals, for the lines that have any. A later entry for the same round adds to them. */
export interface SalesEntry {
  readonly type: 'sales';
  readonly round: number;
  /** The stores that were open. */
  readonly open: readonly number[];
  readonly lines: readonly number[];
  readonly units: readonly number[];
  readonly revenue: readonly number[];
  /** How many orders each line's units came in; null where some sale named none. Only if any did. */
  readonly orders?: readonly (number | null)[];
  /** By store. Only if any were counted. */
  readonly visits?: readonly number[];
  /** For each stock count within the round: its line, its time, and the units sold in the round by then. */
  readonly counts?: readonly (readonly [number, number, number])[];
}

/** Opens a round. */
export interface ClockEntry {
  readonly type: 'clock';
  readonly round: number;
  readonly time: number;
}

/** A good in a store. */
export interface LineName {
  readonly good: string;
  /** Only where the good has one. */
  readonly sku?: string;
  /** Only where the problem has `stores`. */
  readonly store?: string;
}

/** The prices to change as a shop's round opens. */
export interface ShopAction {
  readonly type: 'action';
  readonly round: number;
  /** When the round begins, in RFC 3339. */
  readonly from: string;
  readonly changes: readonly (LineName & {
    readonly price: number;
    readonly was: number;
    readonly why: Why;
  })[];
  /** Only under `confirm`: the changes wait for a `price` event each. */
  readonly proposed?: true;
  /** The rules that could not be kept in this round. Only if there are any. */
  readonly yielded?: readonly (LineName & { readonly rule: RuleName })[];
  /** Only in the round that puts the brake on. */
  readonly brake?: Brake['reason'];
}

/** The assignments of the pair that the open round's action began. Each price had this `chance` of coming first. */
export interface TestsEntry {
  readonly type: 'tests';
  readonly round: number;
  /** The rounds in each of its two spells. */
  readonly spell: number;
  readonly tests: readonly (LineName & Record<'pair' | 'centre' | 'offset' | 'chance', number>)[];
}

/** The settings from here on. Edits of its goods come before it, as notices. */
export interface ProblemEntry {
  readonly type: 'problem';
  readonly problem: ShopProblem;
}

/** The rounds before the open one were a history, and no action came before them. */
export interface HistoryEntry {
  readonly type: 'history';
  /** The problem's `from` as it was given. The recorded problem's is the history's start. */
  readonly from: string;
}

/** A store joins the shop, after those that it has. */
export interface StoreEntry {
  readonly type: 'store';
  readonly name: string;
}

export type Entry =
  StoreEntry | NoticesEntry | SalesEntry | ClockEntry | ShopAction | TestsEntry | ProblemEntry | HistoryEntry;
