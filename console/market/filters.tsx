import type { VNode } from 'preact';
import type { MarketView } from '../../streams/http/view/types.js';
import { NOUNS, amount, present } from '../format.js';
import type { Query } from '../server/api.js';

/** A couple of screens. */
export const PAGE_ROWS = 50;

const SHOP_LISTS = {
  proposed: 'Proposed',
  promoted: 'Promotions',
  pinned: 'Pinned',
  stock: 'With a stock count',
  outside: 'Outside their limits',
  uncosted: 'With no cost',
  retired: 'Retired',
};

export const EVERYTHING: Filter = { search: '', store: '', only: '', offset: 0 };

export interface Filter {
  readonly search: string;
  readonly store: string;
  readonly only: string;
  readonly offset: number;
}

/** Which rows, on whatever page. */
export const queryOf = ({ search, store, only }: Filter): Query => ({ search, store, only });

interface Props {
  readonly view: MarketView;
  readonly filter: Filter;
  readonly onChange: (filter: Filter) => void;
}

export function Filters({ view, filter, onChange }: Props): VNode {
  const { stores = [], kind } = view;
  const bound = (field: Exclude<keyof Filter, 'offset'>): object => ({
    value: filter[field],
    onInput: (event: { currentTarget: { value: string } }) =>
      onChange({ ...filter, [field]: event.currentTarget.value, offset: 0 }),
  });
  const find = `Find a ${NOUNS[kind].entry}`;
  return (
    <div class="filters" role="search">
      <input type="search" aria-label={find} placeholder={find} {...bound('search')} />
      {stores.length > 1 && (
        <select aria-label="Store" {...bound('store')}>
          <option value="">All stores</option>
          {stores.map((store) => (
            <option key={store} value={store}>
              {store}
            </option>
          ))}
        </select>
      )}
      <select aria-label="Show" {...bound('only')}>
        <option value="">Everything</option>
        <option value="changed">Changed {present(view)}</option>
        {Object.entries<string>(kind === 'shop' ? SHOP_LISTS : {}).map(([only, words]) => (
          <option key={only} value={only}>
            {words}
          </option>
        ))}
      </select>
    </div>
  );
}

export function Pager({
  view: { offset, total, prices },
  onMove,
}: {
  readonly view: MarketView;
  readonly onMove: (offset: number) => void;
}): VNode {
  const end = offset + prices.length;
  // A button that is disabled outright would drop the keyboard's focus.
  const button = (label: string, to: number): VNode => {
    const isOut = to < 0 || to >= total;
    return (
      <button aria-disabled={isOut} onClick={() => isOut || onMove(to)}>
        {label}
      </button>
    );
  };
  return (
    <footer>
      <p class="quiet" role="status">
        {total === 0 ? 'Nothing matches.' : `${amount(offset + 1)} to ${amount(end)} of ${amount(total)}`}
      </p>
      {total > PAGE_ROWS && (
        <div class="buttons">
          {button('Previous', offset - PAGE_ROWS)}
          {button('Next', offset + PAGE_ROWS)}
        </div>
      )}
    </footer>
  );
}
