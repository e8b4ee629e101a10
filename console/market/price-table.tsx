import type { VNode } from 'preact';
import type { MarketView, PriceRow } from '../../streams/http/view/types.js';
import { NOUNS, amount, capitalised, lineName, price } from '../format.js';
import { CAUSES, moveOf, notesOn, reasonOf } from './reasons.js';

interface Props {
  readonly view: MarketView;
  readonly onOpen?: (row: PriceRow) => void;
  /** These two are for those who can edit. */
  readonly ticks?: { readonly has: (row: PriceRow) => boolean; readonly toggle: (row: PriceRow) => void };
  readonly onAnswer?: (answer: 'approve' | 'decline', row: PriceRow) => void;
}

function Proposal({ row, onAnswer }: Pick<Props, 'onAnswer'> & { readonly row: PriceRow }): VNode | null {
  const { proposal } = row;
  if (!proposal) return null;
  return (
    <div class="proposal">
      <p>
        <strong>
          Proposed: {proposal.price > row.price ? 'up' : 'down'} to {price(proposal.price)}.
        </strong>{' '}
        {CAUSES[proposal.why]}.
      </p>
      {onAnswer && (
        <div class="buttons">
          {(['approve', 'decline'] as const).map((answer) => (
            <button
              key={answer}
              aria-label={`${capitalised(answer)} ${lineName(row)}`}
              onClick={() => onAnswer(answer, row)}
            >
              {capitalised(answer)}
            </button>
          ))}
        </div>
      )}
    </div>
  );
}

function Stock({ row: { stock } }: { readonly row: PriceRow }): VNode {
  if (stock === undefined) return <td class="number stock" />;
  return (
    <td class="number stock">
      {stock === 0 ? (
        <span class="tag alarm">none left</span>
      ) : (
        <>
          {amount(stock)}
          <span class="narrow"> in stock</span>
        </>
      )}
    </td>
  );
}

export function PriceTable({ view, onOpen, ticks, onAnswer }: Props): VNode | null {
  const { prices, kind, round, stores = [] } = view;
  if (prices.length === 0) return null;
  const hasStock = prices.some(({ stock }) => stock !== undefined);
  const hasBest = prices.some(({ best }) => best !== undefined);
  return (
    <table>
      <thead>
        <tr>
          <th scope="col">{capitalised(NOUNS[kind].entry)}</th>
          <th scope="col" class="number">
            {capitalised(NOUNS[kind].price)}
          </th>
          <th scope="col">Last change, and why</th>
          <th scope="col" class="number">
            At the start
          </th>
          {hasBest && (
            <th scope="col" class="number">
              Best known
            </th>
          )}
          {hasStock && (
            <th scope="col" class="number">
              Stock
            </th>
          )}
        </tr>
      </thead>
      <tbody>
        {prices.map((row) => (
          <tr
            key={JSON.stringify([row.good, row.store])}
            class={row.change && row.change.round >= round ? 'fresh' : undefined}
          >
            <th scope="row">
              {ticks && (
                <input
                  type="checkbox"
                  aria-label={`Tick ${lineName(row)}`}
                  checked={ticks.has(row)}
                  onChange={() => ticks.toggle(row)}
                />
              )}
              {onOpen ? (
                <button
                  class="link"
                  aria-haspopup="dialog"
                  aria-label={lineName(row)}
                  onClick={() => onOpen(row)}
                >
                  {row.good}
                </button>
              ) : (
                row.good
              )}
              {stores.length > 1 && <bdi class="quiet"> {row.store}</bdi>}
              {row.regular !== undefined && <span class="tag warm">promotion</span>}
              {row.pinned && <span class="tag">pinned</span>}
              {row.soldOut && row.stock !== 0 && <span class="tag warm">ran out</span>}
            </th>
            <td class="number price">{price(row.price)}</td>
            <td class="why">
              <Proposal row={row} onAnswer={onAnswer} />
              {row.change && <span>{moveOf(row, view)}. </span>}
              <span class="quiet">{reasonOf(row)}.</span>
              {notesOn(row).map((note) => (
                <span key={note}>{note}</span>
              ))}
            </td>
            <td class="number start quiet">{price(row.start)}</td>
            {hasBest && (
              <td class="number stock">
                <span class="narrow">best known: </span>
                {row.best !== undefined && price(row.best)}
              </td>
            )}
            {hasStock && <Stock row={row} />}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
