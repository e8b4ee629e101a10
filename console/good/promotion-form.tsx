import type { VNode } from 'preact';
import type { MarketView, PriceRow } from '../../streams/http/view/types.js';
import { date, price } from '../format.js';
import { Confirm } from '../parts/confirm.js';
import { FieldsForm, type Finish } from '../parts/fields-form.js';
import type { Specs, Values } from '../parts/typed.js';
import { sendEvents } from '../server/edits.js';

/** A deeper cut than this share of the price is more likely a slipped digit. */
const DEEPEST_CUT = 0.6;

const FIELDS: Specs = {
  price: { label: 'Promotion price', kind: 'money' },
  from: { label: 'First day', kind: 'date' },
  until: { label: 'Last day', kind: 'date' },
};

const dayOf = (time: string): string => time.slice(0, 'YYYY-MM-DD'.length);

interface Props {
  readonly market: MarketView;
  readonly row: PriceRow;
}

export function PromotionForm({ market, row }: Props): VNode {
  const isChain = (market.stores?.length ?? 1) > 1;
  const [regular, today] = [row.regular ?? row.price, dayOf(market.from ?? '')];
  const save = async (typed: Values, finish: Finish): Promise<string | VNode> => {
    const { price: wanted, from = today, until } = typed as { price?: number; from?: string; until?: string };
    if (!wanted || !from || !until) throw new Error('Give the price, the first day and the last day.');
    if (until < from) throw new Error('The last day is before the first. Change one of them.');
    if (until < today) throw new Error(`That is over already. Choose a last day from ${date(today)} on.`);
    const send = async (): Promise<string> => {
      const store = typed.isEverywhere === true ? undefined : row.store;
      const about = { good: row.good, store, price: wanted };
      // Today's action has gone out already.
      const start = from <= today ? [{ type: 'price', ...about }] : [];
      await sendEvents(market.name, [{ type: 'promotion', ...about, from, until }, ...start]);
      const end = market.settings?.confirm
        ? 'Each change that is still to come will be proposed'
        : 'It starts and ends by itself';
      return `Planned. ${end}. To call it off, take it back under History.`;
    };
    const doubt =
      (wanted >= regular || wanted < (1 - DEEPEST_CUT) * regular) &&
      `The regular price is ${price(regular)}.`;
    const loss =
      wanted < (row.breakEven ?? 0) && `Each sale would lose money below ${price(row.breakEven ?? 0)}.`;
    const other = row.promotions?.find((each) => dayOf(each.from) <= until && from <= dayOf(each.until));
    const clash =
      other && `On the days that they share, it takes the place of the promotion at ${price(other.price)}.`;
    const doubts = [doubt, loss, clash].filter(Boolean);
    if (doubts.length === 0) return send();
    const question = `Is ${price(wanted)} right? ${doubts.join(' ')}`;
    return <Confirm label="Plan it" question={question} act={() => send().then(finish)} isAsked />;
  };
  return (
    <FieldsForm
      fields={isChain ? { ...FIELDS, isEverywhere: { label: 'In every store', kind: 'flag' } } : FIELDS}
      present={{ from: today }}
      action="Plan this promotion"
      save={save}
    />
  );
}
