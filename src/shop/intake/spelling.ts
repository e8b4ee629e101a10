import { type Fields, has } from '../../core/fields.js';
import { InputError, quote } from '../../core/input-error.js';
import { remembered } from '../../math/memo.js';
import type { ShopInput } from './events.js';
import { EDITED_FIELDS } from './read-notice.js';

type EventType = ShopInput['type'];

const FIELDS: Readonly<Record<EventType, readonly string[]>> = {
  sale: ['good', 'store', 'quantity', 'price', 'id'],
  visits: ['count', 'store', 'id'],
  good: ['name', ...EDITED_FIELDS, 'stock', 'store', 'newName', 'newSku', 'mergeInto', 'clear'],
  price: ['good', 'store', 'price', 'pinned', 'onSale'],
  stock: ['good', 'store', 'quantity', 'counted'],
  context: ['name', 'value', 'good', 'store'],
  clock: [],
  report: [],
  statement: ['store', 'until', 'overlap', 'sales'],
  promotion: ['good', 'store', 'price', 'from', 'until'],
  store: ['name'],
  batches: ['before', 'limit'],
  takeBack: ['batch'],
};

/** Other words for a field, as stems. They are taken for mistakes only where the field itself is absent. */
const SYNONYMS: ReadonlyMap<string, string> = new Map([
  ['cost', 'unitCost'],
  ['maxprice', 'max'],
  ['minprice', 'min'],
  ['pin', 'pinned'],
  ['price', 'start'],
  ['product', 'good'],
  ['qty', 'quantity'],
  ['retire', 'retired'],
  ['saleid', 'id'],
  ['sku', 'good'],
  ['timestamp', 'time'],
]);

/** No near miss is longer, and so no longer key is remembered. */
const LONGEST_NEAR_MISS = 30;

const stemOf = remembered((key: string) => key.toLowerCase().replace(/[\s_-]|s$/g, ''));

const spellingsOf = (fields: readonly string[]): { exact: Set<string>; byStem: Map<string, string> } => ({
  exact: new Set(fields),
  byStem: new Map(fields.map((field) => [stemOf(field), field])),
});

const SPELLINGS = new Map(
  Object.entries(FIELDS).map(([type, fields]) => [type, spellingsOf(['type', 'time', ...fields])]),
);

/** The event's type. Unknown fields are the sender's own affair, but a misspelt one would be lost unnoticed. */
export function checkedType(event: Fields, hasSkus: boolean): EventType {
  if (!has(event, 'type')) throw new InputError('type is missing');
  const spellings = SPELLINGS.get(event.type as string);
  if (!spellings)
    throw new InputError(
      `type must be ${Object.keys(FIELDS).map(quote).join(' or ')}, not ${quote(event.type)}`,
    );
  for (const key in event) {
    if (spellings.exact.has(key) || key.length > LONGEST_NEAR_MISS || !has(event, key)) continue;
    if (hasSkus && key === 'sku') continue;
    const stem = stemOf(key);
    const synonym = SYNONYMS.get(stem) ?? '';
    const meant =
      spellings.byStem.get(stem) ?? (spellings.exact.has(synonym) && !has(event, synonym) && synonym);
    if (meant) throw new InputError(`there is no field ${quote(key)}; did you mean "${meant}"?`);
  }
  return event.type as EventType;
}
