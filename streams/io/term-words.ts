// A shop's fields in its owner's words, for the console and the sheet of goods.

export interface Term {
  readonly label: string;
  /** A `share` is written as a percentage. */
  readonly kind: 'text' | 'money' | 'share' | 'count' | 'endings' | 'flag' | 'date';
  readonly hint?: string;
}

export const TERMS = {
  name: { label: 'Product', kind: 'text' },
  sku: { label: 'SKU', kind: 'text', hint: 'The code that your till has for it.' },
  group: { label: 'Group', kind: 'text', hint: 'Products that customers choose between.' },
  price: { label: 'Price', kind: 'money' },
  unitCost: { label: 'Cost', kind: 'money', hint: 'Of one unit, without tax.' },
  min: { label: 'Lowest price', kind: 'money' },
  max: { label: 'Highest price', kind: 'money' },
  maxStep: { label: 'Largest change', kind: 'share', hint: 'Of a price, at once.' },
  endings: { label: 'Price endings', kind: 'endings', hint: 'Such as 0.49 0.99.' },
  tick: { label: 'Round to', kind: 'money', hint: 'Such as 0.05, in place of endings.' },
  hold: { label: 'Wait between changes', kind: 'count', hint: 'In days, or weeks if you price by the week.' },
  tax: { label: 'Tax in the price', kind: 'share' },
  commission: { label: 'Commission', kind: 'share', hint: 'What a marketplace or card takes of the price.' },
  onlyDown: { label: 'Never raise', kind: 'flag' },
  allowBelowCost: { label: 'May sell below cost', kind: 'flag' },
  perishable: { label: 'Leftovers are binned', kind: 'flag' },
  sellBy: { label: 'Sell the stock by', kind: 'date' },
  salvage: { label: 'Worth if left over', kind: 'money' },
  pinned: { label: 'Pinned', kind: 'flag' },
  retired: { label: 'Retired', kind: 'flag' },
} as const satisfies Record<string, Term>;

export type TermName = keyof typeof TERMS;

const OTHER_LABELS: Readonly<Record<string, string>> = {
  start: 'Starting price',
  near: 'Stay near a rival',
  stock: 'In stock',
  onSale: 'On sale',
  mergeInto: 'Merge into',
  mergedInto: 'Merged into',
  confirm: 'Ask before changing prices',
  currency: 'Currency',
  budget: 'Budget for learning',
  priceLevel: 'Overall price level',
  maxChanges: 'Most changes at once',
  objective: 'Aim',
  ladders: 'Gaps between products',
  zones: 'Stores that share prices',
  controls: 'Comparison stores',
  clock: 'New prices come',
  stores: 'Stores',
};

export const labelOf = (field: string): string =>
  Object.hasOwn(TERMS, field) ? TERMS[field as TermName].label : (OTHER_LABELS[field] ?? field);

/** Without the rounding error of the product. */
export const percentOf = (share: number): number => Number((100 * share).toPrecision(12));

/** A field's name, where it begins a clause or comes before its value. */
const FIELD = new RegExp(
  String.raw`"(?:[^"\\]|\\.)*"|(?:goods|edits|ladders|zones)\[\d+\] ?\.?|\b(${[...Object.keys(TERMS), ...Object.keys(OTHER_LABELS)].join('|')})\b(?=:| must| (?:-?\d|"))`,
  'g',
);

/** A refusal by the shop, without the names of fields. */
export const inOwnersWords = (message: string): string =>
  message.replace(FIELD, (text, field?: string) => {
    if (field === undefined) return text.startsWith('"') ? text : '';
    return field === 'name'
      ? 'the name'
      : field === 'sku'
        ? 'the SKU'
        : `the ${labelOf(field).toLowerCase()}`;
  });
