/** A good, as the demand model knows it. */
export interface PanelGood {
  /** Groups are numbered from 0, with no gaps. */
  readonly group: number;
  /** The price before any learning. */
  readonly start: number;
  /** The unit cost at that time, if it is known. */
  readonly unitCost: number | undefined;
  /** The highest price allowed. It gives the scale where every price so far was 0. */
  readonly high: number;
  /** Whether its supply follows its demand, so that sell-outs hide demand and are no lasting limit. */
  readonly isMadeToDemand?: boolean;
  /** Whether it is a stock that must be sold by a date. */
  readonly isDated?: boolean;
}

/** When a round took place. What the source does not know is left out. */
export interface Occasion {
  /** In days, or in rounds where those are longer or of unknown length. */
  readonly time: number;
  /** From 0 to 6. */
  readonly weekday?: number;
  /** From 0 to 23. */
  readonly hour?: number;
  /** The share of the year that has passed. */
  readonly season?: number;
  /** Whether a spell of prices begins here. */
  readonly opensSpell?: boolean;
}

/** Something reported that may move sales, as a number. Text is one such column for each of its values. */
export interface ContextColumn {
  /** Whether it is the same for every good. */
  readonly shared: boolean;
  /** Whether it may differ between stores. If not, `store` makes no difference. */
  readonly byStore?: boolean;
  /** NaN where nothing was reported. */
  valueAt(round: number, good: number, store: number): number;
}

/** One line's rounds. */
export interface LineHistory {
  /** NaN where the good was not on sale. */
  readonly prices: Float64Array;
  /** NaN where sales are not known, as in a closed store. */
  readonly sold: Float64Array;
  /** 1 where demand was at least `sold`, or, where that is NaN, the shelf was bare. */
  readonly soldOut: Uint8Array;
  /** The mean units that a customer buys, where that is known. */
  orderSize?: number;
}

/** Sales by line and round, whatever their source. A line is one good in one store, numbered good · stores + store. */
export interface Panel {
  /**
   * Who answers the prices. A shop's customers buy items, so one unit can stand in for another. A log's goods may be
   * in any units, and its prices were set by others, often alike in all its stores.
   */
  readonly follower: 'customers' | 'buyer' | 'agent' | 'log';
  readonly goods: readonly PanelGood[];
  readonly stores: number;
  /** Oldest first. */
  readonly occasions: readonly Occasion[];
  /** How many of the last occasions lie in the future. Their sales are to be forecast. */
  readonly unseen?: number;
  /** How many of the first occasions came before the learner, at prices that it did not choose. */
  readonly history?: number;
  readonly context: readonly ContextColumn[];
  /** By good, then store · occasions + occasion: the part of a log price that must not be learned from. */
  readonly suspect?: readonly (Float32Array | undefined)[];
  read(line: number, into: LineHistory): void;
}

export const emptyHistory = (rounds: number): LineHistory => ({
  prices: new Float64Array(rounds),
  sold: new Float64Array(rounds),
  soldOut: new Uint8Array(rounds),
});
