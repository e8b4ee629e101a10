import { crc32 } from 'node:zlib';
import { InputError, quote } from '../../../src/core/input-error.js';
import { validate } from '../../../src/core/validate.js';
import { nameKey, tidied } from '../../../src/shop/problem/names.js';
import { BYTE_ORDER_MARK, type CsvValue, csvOf } from '../../io/csv.js';
import { TERMS, type Term, type TermName, inOwnersWords, percentOf } from '../../io/term-words.js';
import { listed, plain } from '../../logs/names.js';
import type { Column } from '../../logs/table/column.js';
import { dateOfDay, possibleDays } from '../../logs/table/dates.js';
import { sheetsOf } from '../../logs/table/file.js';
import { findHeading } from '../../logs/table/heading.js';
import { type DecimalMark, markShownBy, parseControl, parseNumber } from '../../logs/table/numbers.js';
import { tableOf } from '../../logs/table/table.js';
import type { CurrentPrices } from '../view/current-prices.js';
import { type GoodValues, valuesOf } from './edit-plan.js';
import { type GoodEdit, editSchema } from './edits.js';

// A row for each good, to be edited in a spreadsheet. Its last cell says which good it is and what each cell held, so
// that a sheet which has lain about for days changes only what its owner changed.

const FIELDS = Object.keys(TERMS) as TermName[];
const REFERENCE = 'Leave as it is';
/** A blank leaves these as they are, since a good cannot be without them. */
const NEEDED: readonly TermName[] = ['name', 'sku', 'price', 'unitCost', 'min', 'max'];
const [BASE, MARK_LENGTH] = [36, 2];

const headingOf = (field: TermName): string =>
  TERMS[field].label + (TERMS[field].kind === 'share' ? ' %' : '');

function cellOf({ kind }: Term, value: unknown): string {
  if (value === undefined || value === null || value === false) return '';
  if (kind === 'share') return String(percentOf(value as number));
  return kind === 'flag'
    ? 'yes'
    : kind === 'endings'
      ? (value as number[]).join(' ')
      : `${value as string | number}`;
}

const markOf = (cell: string): string =>
  (crc32(cell) % BASE ** MARK_LENGTH).toString(BASE).padStart(MARK_LENGTH, '0');

const identityOf = ({ catalogue }: CurrentPrices, good: number): string =>
  `g${good}-${crc32(catalogue.keys[good] ?? '').toString(BASE)}`;

export function sheetOf(shop: CurrentPrices, goods: readonly number[]): string {
  const rows = goods.map((good): CsvValue[] => {
    const values = valuesOf(shop, good);
    const cells = FIELDS.map((field) => cellOf(TERMS[field], values[field]));
    return [...cells, `${identityOf(shop, good)}-${cells.map(markOf).join('')}`];
  });
  return BYTE_ORDER_MARK + csvOf([[...FIELDS.map(headingOf), REFERENCE], ...rows]);
}

/** One column of a sheet. */
class Cells {
  private readonly mark: DecimalMark;

  constructor(
    readonly field: TermName,
    private readonly column: Column,
    delimiter: string | undefined,
  ) {
    const shown = TERMS[field].kind === 'text' ? [] : column.cells.map(markShownBy);
    this.mark = shown.includes(',') || (delimiter === ';' && !shown.includes('.')) ? ',' : '.';
  }

  /** Without the apostrophe that keeps a name from being a formula. */
  text(row: number): string {
    return this.column
      .text(row)
      .trim()
      .replace(/^'(?=\s*[=+\-@])/, '');
  }

  /** Null for a blank. Where a spreadsheet has only spelt the `present` value otherwise, it gives that. */
  value(row: number, present: unknown): unknown {
    const [text, { kind, label }] = [this.text(row), TERMS[this.field]];
    if (text === '')
      return kind === 'flag' && (present || /^(pinned|retired)$/.test(this.field)) ? false : null;
    if (text === cellOf(TERMS[this.field], present)) return present;
    const value = this.parsed(text, present);
    if ([value].flat().some((part) => Number.isNaN(part)))
      throw new InputError(`${quote(text)} under ${quote(label)} must be ${EXAMPLES[kind]}`);
    return value;
  }

  private parsed(text: string, present: unknown): unknown {
    const number = (part: string): number =>
      parseNumber(part, markShownBy(part) === '.' ? '.' : markShownBy(part) === ',' ? ',' : this.mark);
    switch (TERMS[this.field].kind) {
      case 'text':
        // A spreadsheet drops a code's first zeros, and rounds a long one.
        return tidied(String(present)) === tidied(text) || isRounded(text, String(present)) ? present : text;
      case 'flag':
        return [false, true][parseControl(text, '.')] ?? NaN;
      case 'share':
        return Number((number(text.replace(/\s*%$/, '')) / 100).toPrecision(12));
      case 'endings':
        return text
          .split(/[\s;]+|,(?=\s|0?\.)/)
          .filter(Boolean)
          .map(number);
      case 'date': {
        const dates = [...new Set(possibleDays(text).map(dateOfDay))];
        return dates.includes(present as string) ? present : dates.length === 1 ? dates[0] : NaN;
      }
      default:
        return number(text);
    }
  }
}

const EXAMPLES: Readonly<Record<Term['kind'], string>> = {
  text: 'text',
  money: 'an amount such as 2.49',
  share: 'a percentage such as 5',
  count: 'a whole number',
  endings: 'endings such as 0.49 0.99',
  flag: 'yes, or empty',
  date: 'a date such as 2026-03-02',
};

function isRounded(text: string, code: string): boolean {
  const [number, digits] = [Number(text.replace(',', '.')), /^\d[.,]?(\d*)e\+\d+$/i.exec(text)?.[1].length];
  return (
    /^\d+$/.test(code) &&
    number === (digits === undefined ? Number(code) : Number(Number(code).toPrecision(digits + 1)))
  );
}

export interface SheetEdits {
  readonly edits: { readonly edit: GoodEdit; readonly place: string }[];
  readonly refusals: string[];
}

/** What a sheet changes. A row that names no good of the shop's adds one, and a column that is missing changes nothing. */
export async function editsIn(bytes: Buffer, shop: CurrentPrices): Promise<SheetEdits> {
  const fieldOf = (name: string): TermName | undefined =>
    FIELDS.find((field) => [TERMS[field].label, field].some((known) => plain(known) === plain(name)));
  const heading = await findHeading(
    await sheetsOf(bytes),
    undefined,
    ({ names }) => names.filter(fieldOf).length,
  );
  const table = await tableOf(heading.sheet, heading);
  const columns = table.columns.flatMap((column) => {
    const field = fieldOf(column.name);
    return field ? new Cells(field, column, table.delimiter) : [];
  });
  const [names, skus] = (['name', 'sku'] as const).map((field) =>
    columns.find((cells) => cells.field === field),
  );
  const references = table.columns.find(({ name }) => nameKey(name) === nameKey(REFERENCE));
  if (
    !(names ?? skus) ||
    columns.length < 2 ||
    table.columns.some(({ name }) => /^(date|qty|quantity)$/i.test(name))
  )
    throw new InputError(
      `it is no sheet of products, with a column for the product and one for what to change, such as ${listed(['Cost', 'Lowest price'])}. Download the sheet, and edit that`,
    );
  const bySpelling = new Map(
    shop.books.goods.flatMap(({ name }, good) => (shop.isMerged(good) ? [] : [[nameKey(name), good]])),
  );
  const seen = new Map<number, number>();

  function editOf(row: number): GoodEdit {
    const [, identity, number, marks = ''] =
      /^(g(\d+)-\w+)-(\w+)$/.exec(references?.text(row).trim() ?? '') ?? ([] as (string | undefined)[]);
    const key = shop.catalogue.names.find({ sku: skus?.text(row), name: names?.text(row) });
    const byLabel =
      key === undefined
        ? bySpelling.get(nameKey(names?.text(row) ?? ''))
        : shop.catalogue.numberOf(shop.catalogue.names.survivorOf(key));
    const isReferred = identity === identityOf(shop, Number(number)) && !seen.has(Number(number));
    const good = isReferred ? Number(number) : byLabel;
    if (good !== undefined && seen.has(good))
      throw new InputError(`row ${seen.get(good)} is of the same product. Delete one of them`);
    if (good !== undefined) seen.set(good, table.numbers[row]);
    const present: Partial<GoodValues> = good === undefined ? {} : valuesOf(shop, good);
    const changed = columns.flatMap((cells) => {
      const { field } = cells;
      const [value, now] = [cells.value(row, present[field]), cellOf(TERMS[field], present[field])];
      const [typed, mark] = [
        cellOf(TERMS[field], value),
        isReferred && marks.slice(MARK_LENGTH * FIELDS.indexOf(field)).slice(0, MARK_LENGTH),
      ];
      const isStale = typed !== now && mark === markOf(typed) && mark !== markOf(now);
      const isName = field === 'name' && !isReferred && nameKey(typed) === nameKey(now);
      return typed === now || isStale || isName || (value === null && NEEDED.includes(field))
        ? []
        : [[field, value]];
    });
    return validate(editSchema, { good: present.name, ...Object.fromEntries(changed) });
  }

  const found: SheetEdits = {
    edits: [],
    refusals: table.dropped.flatMap(({ cause, rows, isFault }) =>
      isFault ? `Row ${table.numbers[rows[0]]} has ${cause}.` : [],
    ),
  };
  for (const row of table.rows) {
    try {
      found.edits.push({ edit: editOf(row), place: `Row ${table.numbers[row]}, ` });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      found.refusals.push(`Row ${table.numbers[row]}: ${inOwnersWords(error.message)}.`);
    }
  }
  return found;
}
