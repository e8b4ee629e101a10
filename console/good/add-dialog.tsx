import type { VNode } from 'preact';
import type { MarketView } from '../../streams/http/view/types.js';
import { TERMS } from '../../streams/io/term-words.js';
import { Dialog } from '../parts/dialog.js';
import { FieldsForm } from '../parts/fields-form.js';
import { picked } from '../parts/typed.js';
import { goodsSaver } from '../server/edits.js';
import { LIMITS, RULES, editOf } from './good-fields.js';
import { saveOrReview } from './review.js';

interface Props {
  readonly market: MarketView;
  readonly onClose: () => void;
}

export const AddDialog = ({ market, onClose }: Props): VNode => (
  <Dialog title="Add a product" onClose={onClose}>
    <p class="quiet">
      Give its name as your till has it, its price and its cost. It keeps to the shop’s rules, and without
      limits of its own it stays within 20% of that price.
    </p>
    <FieldsForm
      fields={{ ...picked(TERMS, 'name', 'sku', 'price'), ...LIMITS }}
      more={RULES}
      action="Add this product"
      save={(typed, finish) => saveOrReview(goodsSaver(market.name, [editOf(typed)]), finish)}
    />
  </Dialog>
);
