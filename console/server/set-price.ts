import { viewOf } from './api.js';
import { sendEvents } from './edits.js';

export interface PriceEdit {
  readonly good: string;
  /** Left out, it is every store. */
  readonly store?: string;
  readonly price?: number;
  readonly pinned: boolean;
}

/** A round rarely ends within one request, and hardly ever within each of three. */
const MOST_TRIES = 3;

/** Sends a `price` event, at the shop's own time. */
export async function setPrice(market: string, edit: PriceEdit): Promise<void> {
  let view = await viewOf(market, { limit: 0 });
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const { round } = view;
    await sendEvents(market, [{ type: 'price', ...edit }]);
    // If a round ended meanwhile, its action may have overruled the event.
    view = await viewOf(market, { limit: 0 });
    if (view.round === round) break;
  }
}
