import type { MarketView } from '../../streams/http/view/types.js';

/** Two rows stand for a market with more than this. */
const MOST_ROWS = 40;

type Viewer = (query: Record<string, string>) => Promise<MarketView>;

/** What a market's view says of its past and its shelves, without anything that a learner estimates. */
export async function storedFacts(view: Viewer) {
  const { kind, state, round, total, prices } = await view({ wait: '0', limit: String(MOST_ROWS) });
  const rows = [];
  for (const { good, store, price, start, pinned, stock, change } of prices.slice(
    0,
    total > MOST_ROWS ? 2 : total,
  )) {
    const { detail } = kind === 'shop' ? await view({ wait: '0', good, ...(store && { store }) }) : {};
    rows.push({
      good,
      store,
      price,
      start,
      pinned,
      stock,
      change: change && { round: change.round, was: change.was, why: change.why },
      // The fields that each release has given.
      terms:
        detail?.terms &&
        Object.fromEntries(['start', 'unitCost', 'min', 'max'].map((field) => [field, detail.terms[field]])),
      posted: detail?.past.map(({ price }) => price),
      sold: detail?.past.map(({ sold }) => sold),
    });
  }
  // As JSON has it, with no undefined fields.
  return JSON.parse(JSON.stringify({ kind, state, round, total, rows }));
}
