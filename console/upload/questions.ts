/** Something that the reader of exports may need to be told. Its key is the query's. */
export interface Question {
  readonly label: string;
  readonly hint?: string;
  readonly isColumn?: boolean;
  /** By value. */
  readonly choices?: Readonly<Record<string, string>>;
}

export type Answers = Readonly<Record<string, string | undefined>>;

const column = (label: string, hint?: string): Question => ({ label, hint, isColumn: true });

export const READING: Readonly<Record<string, Question>> = {
  period: column('Date column'),
  good: column('Product column'),
  quantity: column('Quantity column', 'Type none if each row is one sale.'),
  price: column('Price column'),
  revenue: column('Row total column', 'In place of a price column.'),
  discount: column('Discount column', 'Money off the row. Type none to pass over it.'),
  unitDiscount: column('Discount per unit column'),
  buyer: column('Customer or channel column', 'Where that sets the price. Type none if nothing does.'),
  percentOff: column('Percent off column'),
  cost: column('Cost column', 'What one unit costs you.'),
  market: column('Store column'),
  group: column('Category column'),
  stock: column('Stock column'),
  control: column('Promotion column'),
  tax: column('Tax in the prices', 'A rate such as 20%, or a column.'),
  dates: {
    label: 'Order of dates',
    choices: {
      '': 'Work it out',
      dmy: 'Day first: 31/12/2026',
      mdy: 'Month first: 12/31/2026',
      ymd: 'Year first: 2026/12/31',
    },
  },
  decimal: {
    label: 'Decimal mark',
    choices: { '': 'Work it out', point: 'A point: 1,234.50', comma: 'A comma: 1.234,50' },
  },
  where: { label: 'Rows to keep', hint: 'Such as status!=void' },
  currency: { label: 'Only this currency' },
  only: { label: 'Only this store' },
  sheet: { label: 'Sheet', hint: 'Of a workbook, by name or number.' },
  encoding: { label: 'Encoding', hint: 'If names look wrong; such as windows-1250.' },
  logged: { label: 'Columns that hold logarithms', hint: 'Any of price, quantity and cost.' },
  forget: { label: 'Answers given for earlier files', choices: { '': 'Use them', 1: 'Forget them' } },
};

/** For a shop that is open. */
export const ADDING: Readonly<Record<string, Question>> = {
  store: { label: 'The store that these sales are from' },
  newGoods: {
    label: 'Products that the shop lacks',
    choices: { '': 'Add them', no: 'Pass over them', 1: 'Add them, even if all are new' },
  },
  costs: { label: 'Costs in the file', choices: { '': 'Take them', no: 'Keep the shop’s' } },
  shelf: {
    label: 'Prices in the file',
    choices: { '': 'Only count the sales at them', yes: 'Make the last ones the shelf’s' },
  },
  overlap: {
    label: 'Where the shop has other figures',
    choices: {
      '': 'Ask me',
      replace: 'Use the file’s',
      amend: 'Use the file’s, for its products alone',
      add: 'Count both',
      raise: 'Keep the larger',
    },
  },
};

export const QUESTIONS: Readonly<Record<string, Question>> = { ...ADDING, ...READING };

/** As in `?good`, `?good=none` or `?period=NAME`. */
const FIELD = /(?<=^|[ (])\?([a-zA-Z]+)(?:=NAME|=(\w*))?/g;

/** The questions that a message points to. */
export const askedIn = (message: string): string[] =>
  [...message.matchAll(FIELD)].map(([, key]) => key).filter((key) => Object.hasOwn(QUESTIONS, key));

const VALUE_WORDS: readonly (readonly [RegExp, string])[] = [
  [
    /so every unitCost is 0 .*/,
    'so prices are chosen for the most takings, not profit, and none goes below today’s. To aim at profit, give each product its cost and lowest price: press its name, or “Edit many”.',
  ],
  [/\bperiod from "/, 'date from "'],
  [/\bmarket from "/, 'store from "'],
  [/\bgood from "/, 'product from "'],
  [/\b(t|T)he log\b/g, '$1he file'],
  [/of the same good and period/, 'of the same product and day'],
  [/The run begins with round \d+, on/, 'The shop begins on'],
  [/ A "price" event corrects one\./, ' To correct one, press its name afterwards.'],
  [/ A "price" event with "onSale":true brings one back\./, ' You will find them under “Retired”.'],
  [/^the file is empty$/, 'the file is empty. Export it again'],
];

/** The server speaks of the query's fields, which here are the form's fields. */
export const inFormWords = (message: string): string =>
  VALUE_WORDS.reduce((text, [pattern, words]) => text.replace(pattern, words), message).replace(
    FIELD,
    (text, key: string, value?: string) => {
      if (!Object.hasOwn(QUESTIONS, key)) return text;
      const { label, choices = {} } = QUESTIONS[key];
      if (value === undefined) return `“${label}”`;
      return `“${label}” ${value !== '' && Object.hasOwn(choices, value) ? `as “${choices[value]}”` : value}`;
    },
  );

/** Answers that an earlier release kept in this browser. The server keeps them once they have been used. */
export function rememberedFor(shop: string | undefined): Answers {
  return shop === undefined ? {} : (JSON.parse(localStorage.getItem(`reading ${shop}`) ?? '{}') as Answers);
}

export const handedOver = (shop: string): void => localStorage.removeItem(`reading ${shop}`);

/** Enough for a title and the heading. */
const [HEAD_BYTES, HEAD_LINES] = [8192, 20];

/** A guess at a text file's headings, only to offer as the user types. */
export async function headingsOf(file: File): Promise<string[]> {
  const head = await file.slice(0, HEAD_BYTES).text();
  if (head.includes('\0')) return [];
  const rows = head
    .split(/\r?\n/, HEAD_LINES)
    .map((line) => line.split(/[,;\t|]/).map((cell) => cell.replaceAll('"', '').trim()));
  const words = rows.map((cells) => cells.filter((cell) => /\p{L}/u.test(cell)));
  return [...new Set(words.reduce((most, cells) => (cells.length > most.length ? cells : most)))];
}
