import type { VNode } from 'preact';
import { counted, price } from '../format.js';
import type { Query } from '../server/api.js';
import { useView } from '../server/live.js';
import { lowestWords } from './reasons.js';

/** Some eighty sheets of paper. */
const MOST_LABELS = 2000;

interface Props {
  readonly market: string;
  readonly filter: Query;
  readonly onClose: () => void;
}

/** A page to print, with a label for each row that the filter shows. */
export function Labels({ market, filter, onClose }: Props): VNode {
  const { value: view, error } = useView(market, { ...filter, limit: MOST_LABELS });
  if (!view) return <p role="status">{error ?? 'Loading…'}</p>;
  const { prices, total, stores = [] } = view;
  return (
    <>
      <header class="unprinted">
        <div>
          <h1>{counted(prices.length, 'shelf label')}</h1>
          {total > prices.length && (
            <p>These are only the first. Go back, and search or choose a store for the rest.</p>
          )}
          {prices.some(({ proposal }) => proposal) && (
            <p>A proposed price is on its label only once you have approved it.</p>
          )}
        </div>
        <div class="buttons">
          <button onClick={onClose}>Back</button>
          <button class="primary" onClick={() => print()}>
            Print
          </button>
        </div>
      </header>
      <ul class="labels">
        {prices.map((row) => (
          <li key={JSON.stringify([row.good, row.store])}>
            <span>{row.good}</span>
            <strong class="verdict">{price(row.price)}</strong>
            {row.lowestBefore !== undefined && <small>{lowestWords(row.lowestBefore)}</small>}
            <small>{[row.sku, stores.length > 1 && row.store].filter(Boolean).join(' · ')}</small>
          </li>
        ))}
      </ul>
    </>
  );
}
