import type { Cause, MarketView, PriceRow } from '../../streams/http/view/types.js';
import { present, price, when } from '../format.js';

const CAUSES: Readonly<Record<Cause, string>> = {
  better: 'Towards the best price found',
  test: 'A test of how customers respond',
  stock: 'To make the most of the stock',
  rule: 'To keep within your rules',
  manual: 'Set by hand',
  promotion: 'A promotion',
  listed: 'Back on sale at its starting price',
};

export function reasonOf({ change, control }: PriceRow): string {
  if (!change) return control ? 'This store keeps its prices, for comparison' : 'Not changed yet';
  if (change.braking) return 'Back towards the starting price, as the brake went on';
  return change.why ? CAUSES[change.why] : 'Chosen by the learner';
}

/** Such as "Up from 2.49 today". */
export function moveOf({ change, price: now }: PriceRow, view: MarketView): string {
  if (!change) return '';
  const word =
    view.period === 'day' ? 'on' : view.period === 'hour' ? 'at' : view.period ? 'in the week of' : 'in';
  const time = change.round >= view.round ? present(view) : `${word} ${when(change, view.period)}`;
  return `${now > change.was ? 'Up' : 'Down'} from ${price(change.was)} ${time}`;
}
