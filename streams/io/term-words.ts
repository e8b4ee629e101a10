// A shop's fields in its owner's words, for the console and the sheet of goods.

export interface Term {
  readonly label: string;
  /** A `share` is written as a percentage. */
  readonly kind: 'text' | 'money' | 'share' | 'count' | 'endings' | 'flag' | 'date';
  readonly hint?: string;
  /** For a share: the percentage that it must be below. */
  readonly below?: number;
}

export const TERMS = {
  name: { label: 'Product', kind: 'text' },
  sku: { label: 'SKU', kind: 'text', hint: 'The code that your till has for it.' },
  group: { label: 'Group', kind: 'text', hint: 'Products that customers choose between.' },
  price: { label: 'Price', kind: 'money' },
  unitCost: { label: 'Cost', kind: 'money', hint: 'Of one unit, without tax.' },
  min: { label: 'Lowest price', kind: 'money' },
  max: { label: 'Highest price', kind: 'money' },
  maxStep: { label: 'Largest change', kind: 'share', below: 100, hint: 'Of a price, at once.' },
  endings: { label: 'Price endings', kind: 'endings', hint: 'Such as 0.49 0.99.' },
  tick: { label: 'Round to', kind: 'money', hint: 'Such as 0.05, in place of endings.' },
  hold: { label: 'Wait between changes', kind: 'count', hint: 'In days, or weeks if you price by the week.' },
  tax: { label: 'Tax in the price', kind: 'share', below: 100 },
  commission: {
    label: 'Commission',
    kind: 'share',
    below: 50,
    hint: 'What a marketplace or card takes of the price.',
  },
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

/** A good cannot be without these. */
export const NEEDED_TERMS: readonly TermName[] = ['name', 'sku', 'price', 'unitCost', 'min', 'max'];

/** Without the rounding error of the arithmetic that made it. */
export const asTyped = (value: number): number => Number(value.toPrecision(12));

export const percentOf = (share: number): number => asTyped(100 * share);

/** With two decimals, unless it has more. */
export const priceText = (value: number): string => value.toFixed(4).replace(/0{1,2}$/, '');

/** Each may have a point or a comma for its decimal mark, with a space, a semicolon or a comma between them. */
export const splitEndings = (text: string): string[] => text.split(/[\s;]+|,(?=\s|0?\.)/).filter(Boolean);

/** A field's name, where it begins a clause or comes before its value. */
const FIELD = new RegExp(
  String.raw`"(?:[^"\\]|\\.)*"|(?:goods|edits|ladders|zones)\[\d+\] ?\.?|\b(${[...Object.keys(TERMS), ...Object.keys(OTHER_LABELS)].join('|')})\b(?=:| must| (?:-?\d|"))`,
  'g',
);

const PHRASES: readonly (readonly [RegExp, string])[] = [
  [
    /give tick or endings, not both/,
    'give price endings or an amount to round to, and leave the other empty',
  ],
  [/near: give min, max or both/, 'to stay near a rival, give the least or the most share of its price'],
  [
    /sellBy (\S+) is before the shop's "from".*/,
    'the day to sell it by, $1, is before the shop began. Choose a later one',
  ],
  [
    /no allowed prices keep these ladders.*/,
    "no prices within the products' own limits can keep those gaps. Widen a gap or a limit",
  ],
  [
    /(tax|commission) must be below ([\d.]+), not .*/,
    'the $1 is too high. Type it as a percentage, such as 5',
  ],
  [/is that of another good/, 'is that of another product'],
];

/** A refusal by the shop, without the names of fields. */
export const inOwnersWords = (message: string): string =>
  PHRASES.reduce((text, [pattern, words]) => text.replace(pattern, words), message).replace(
    FIELD,
    (text, field?: string) => {
      if (field === undefined) return text.startsWith('"') ? text : '';
      return field === 'name'
        ? 'the name'
        : field === 'sku'
          ? 'the SKU'
          : `the ${labelOf(field).toLowerCase()}`;
    },
  );
