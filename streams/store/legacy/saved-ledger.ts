import type { Outset, ShopRound } from '../../../src/shop/books.js';
import type { SavedLedger } from '../../../src/shop/ledger/ledger.js';

/** The shop as a learner that followed a history took it over. `starts` is by good, and `prices` by line. */
interface Takeover extends Outset {
  readonly prices: Float64Array;
  readonly starts: readonly number[];
}

/** A ledger that was saved before tests were recorded. It has no pairs, and its shelves and rounds no baselines. */
export type EarlierLedger = Omit<SavedLedger, 'outset' | 'pairs'> & {
  readonly takeover: Takeover | undefined;
};

/** On Kafka such a snapshot may be all that is left of a run. */
export function upgradedLedger({ takeover, pages, ...rest }: EarlierLedger): SavedLedger {
  const { round, shelves, rounds } = pages.settled;
  const { goods, prices } = shelves;
  const starts = prices.map((_, line) => {
    const good = Math.floor((line * goods.length) / prices.length);
    return takeover?.starts[good] === goods[good].terms.start
      ? takeover.prices[line]
      : goods[good].terms.start;
  });
  const settled = {
    round,
    shelves: {
      ...shelves,
      starts,
      askedFrom: Float32Array.from(shelves.was),
      askedTo: Float32Array.from(prices),
    },
    rounds: rounds.map((each): ShopRound => ({ ...each, baseline: each.shelf })),
  };
  return {
    ...rest,
    outset: takeover && { round: takeover.round, lastTradedIn: takeover.lastTradedIn },
    pairs: { summaries: [], assignments: [] },
    pages: { ...pages, settled },
  };
}
