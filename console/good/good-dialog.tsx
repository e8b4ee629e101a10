import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { MarketView, PriceRow } from '../../streams/http/view/types.js';
import { amount, lineName, price } from '../format.js';
import { moveOf, notesOn, reasonOf } from '../market/reasons.js';
import { Dialog } from '../parts/dialog.js';
import { useView } from '../server/live.js';
import { Curves } from './curves.js';
import { GoodEditor } from './good-editor.js';

interface Props {
  readonly market: MarketView;
  readonly opened: PriceRow;
  readonly canEdit: boolean;
  readonly onClose: () => void;
}

/** It follows its own line, so it stays as it is when the table behind it changes. */
export function GoodDialog({ market, opened, canEdit, onClose }: Props): VNode {
  const [good, setGood] = useState(opened.good);
  const { value: view } = useView(market.name, {
    good,
    store: opened.store,
    only: opened.retired && 'retired',
  });
  const row = view?.prices.at(0) ?? opened;
  const facts = [
    `Started at ${price(row.start)}`,
    row.sku !== undefined && `SKU ${row.sku}`,
    row.breakEven !== undefined && `breaks even at ${price(row.breakEven)}`,
    row.stock !== undefined && `${amount(row.stock)} in stock as the ${market.period ?? 'round'} began`,
  ];
  return (
    <Dialog title={lineName(row)} onClose={onClose}>
      <p>
        <strong class="verdict">{price(row.price)}</strong> {row.pinned && <span class="tag">pinned</span>}
        {(view?.total === 0 || row.retired) && <span class="tag alarm">no longer on sale</span>}
      </p>
      <p>
        {row.change && `${moveOf(row, view ?? market)}. `}
        {reasonOf(row)}. {notesOn(row).join(' ')}{' '}
        <span class="quiet">{facts.filter(Boolean).join('; ')}.</span>
      </p>
      {canEdit && view?.detail?.terms && (
        <GoodEditor
          market={market}
          row={row}
          terms={view.detail.terms}
          onRenamed={setGood}
          onGone={onClose}
        />
      )}
      {view?.detail && <Curves row={row} detail={view.detail} view={view} />}
    </Dialog>
  );
}
