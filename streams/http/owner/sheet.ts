import { crc32 } from 'node:zlib';
import { InputError, quote } from '../../../src/core/input-error.js';
import { validate } from '../../../src/core/validate.js';
import { nameKey } from '../../../src/shop/problem/names.js';
import { BYTE_ORDER_MARK, type CsvValue, csvOf } from '../../io/csv.js';
import { NEEDED_TERMS, TERMS, type TermName, inOwnersWords } from '../../io/term-words.js';
import { counted } from '../../io/words.js';
import { listed, plain } from '../../logs/names.js';
import type { Column } from '../../logs/table/column.js';
import { sheetsOf } from '../../logs/table/file.js';
import { findHeading } from '../../logs/table/heading.js';
import { type Table, tableOf } from '../../logs/table/table.js';
import type { CurrentPrices } from '../view/current-prices.js';
import { Cells, cellOf } from './cells.js';
import { type GoodValues, valuesOf } from './edit-plan.js';
import { type GoodEdit, editSchema } from './edits.js';

// A row for each good, to be edited in a spreadsheet. Its last cell says which good it is and what each cell held, so
// that a sheet which has lain about for days changes only what its owner changed.

const FIELDS = Object.keys(TERMS) as TermName[];
const REFERENCE = 'Leave as it is';
const TOTAL = /^(grand |sub-?)?totals?:?$/i;
const [BASE, MARK_LENGTH] = [36, 2];

const headingOf = (field: TermName): string =>
  TERMS[field].label + (TERMS[field].kind === 'share' ? ' %' : '');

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

export interface SheetEdits {
  readonly edits: { readonly edit: GoodEdit; readonly place: string }[];
  readonly refusals: string[];
  readonly notes: string[];
}

const fieldOf = (name: string): TermName | undefined =>
  FIELDS.find((field) => [TERMS[field].label, field].some((known) => plain(known) === plain(name)));

/** A sheet's rows, set against a shop. */
class Rows {
  /** The cells that are as they were downloaded, and that the shop has changed since. */
  readonly stale: string[] = [];
  private readonly columns: Cells[];
  private readonly names?: Cells;
  private readonly skus?: Cells;
  private readonly references?: Column;
  /** By good: the number of its row. */
  private readonly seen = new Map<number, number>();
  /** The goods that have a row under their own name. Any other row with their last cell is a copy. */
  private readonly named = new Set<number | undefined>();
  private bySpelling?: Map<string, number>;

  constructor(
    private readonly table: Table,
    private readonly shop: CurrentPrices,
  ) {
    this.columns = table.columns.flatMap((column) => {
      const field = fieldOf(column.name);
      return field ? new Cells(field, column, table.delimiter) : [];
    });
    [this.names, this.skus] = (['name', 'sku'] as const).map((field) =>
      this.columns.find((cells) => cells.field === field),
    );
    this.references = table.columns.find(({ name }) => nameKey(name) === nameKey(REFERENCE));
    if (
      !(this.names ?? this.skus) ||
      this.columns.length < 2 ||
      table.columns.some(({ name }) => /^(date|qty|quantity)$/i.test(name))
    )
      throw new InputError(
        `it is no sheet of products, with a column for the product and one for what to change, such as ${listed(['Cost', 'Lowest price'])}. Download the sheet, and edit that`,
      );
    for (const row of table.rows) {
      const good = this.referenceIn(row)?.good;
      if (good !== undefined && this.names?.text(row) === shop.books.goods[good].name) this.named.add(good);
    }
  }

  get unknownColumns(): string[] {
    return this.table.columns.flatMap((column) =>
      column === this.references || fieldOf(column.name) ? [] : column.name,
    );
  }

  /** Undefined for a row that changes nothing, or a row of sums. */
  editOf(row: number): GoodEdit | undefined {
    const [{ shop, seen }, reference] = [this, this.referenceIn(row)];
    const isOwn =
      reference !== undefined &&
      !seen.has(reference.good) &&
      (!this.named.has(reference.good) || this.names?.text(row) === shop.books.goods[reference.good].name);
    const good = isOwn ? reference.good : this.goodNamedIn(row);
    if (good === undefined && TOTAL.test(this.names?.text(row) ?? '')) return undefined;
    if (good !== undefined && seen.has(good))
      throw new InputError(`row ${seen.get(good)} is of the same product. Delete one of them`);
    if (good !== undefined) seen.set(good, this.table.numbers[row]);
    const present: Partial<GoodValues> = good === undefined ? {} : valuesOf(shop, good);
    const edit: Record<string, unknown> = {};
    for (const cells of this.columns) {
      const [{ field }, now] = [cells, cellOf(TERMS[cells.field], present[cells.field])];
      if (cells.text(row) === now) continue;
      const value = cells.value(row, present[field]);
      const typed = cellOf(TERMS[field], value);
      const isName = field === 'name' && !isOwn && nameKey(typed) === nameKey(now);
      if (typed === now || isName || (value === null && NEEDED_TERMS.includes(field))) continue;
      const mark = isOwn && reference.marks.slice(MARK_LENGTH * FIELDS.indexOf(field)).slice(0, MARK_LENGTH);
      if (mark !== markOf(typed) || mark === markOf(now)) edit[field] = value;
      else this.stale.push(`the ${TERMS[field].label.toLowerCase()} of ${quote(present.name)}`);
    }
    const isSame = good !== undefined && Object.keys(edit).length === 0;
    return isSame ? undefined : validate(editSchema, { good: present.name, ...edit });
  }

  private referenceIn(row: number): { good: number; marks: string } | undefined {
    const [, identity, good, marks] =
      /^(g(\d+)-\w+)-(\w+)$/.exec(this.references?.text(row).trim() ?? '') ?? [];
    return identity === identityOf(this.shop, Number(good)) ? { good: Number(good), marks } : undefined;
  }

  private goodNamedIn(row: number): number | undefined {
    const [{ shop }, name] = [this, this.names?.text(row)];
    const { catalogue, books } = shop;
    const key = catalogue.names.find({ sku: this.skus?.text(row), name });
    if (key !== undefined) return catalogue.numberOf(catalogue.names.survivorOf(key));
    this.bySpelling ??= new Map(
      books.goods.flatMap((own, good) => (shop.isMerged(good) ? [] : [[nameKey(own.name), good]])),
    );
    return this.bySpelling.get(nameKey(name ?? ''));
  }
}

/** What a sheet changes. A row that names no good of the shop's adds one, and a column that is missing changes nothing. */
export async function editsIn(bytes: Buffer, shop: CurrentPrices): Promise<SheetEdits> {
  const heading = await findHeading(
    await sheetsOf(bytes),
    undefined,
    ({ names }) => names.filter(fieldOf).length,
  );
  const table = await tableOf(heading.sheet, heading);
  const [rows, edits] = [new Rows(table, shop), [] as SheetEdits['edits']];
  const refusals = table.dropped.flatMap(({ cause, rows: [first], isFault }) =>
    isFault ? `Row ${table.numbers[first]} has ${cause}.` : [],
  );
  for (const row of table.rows) {
    try {
      const edit = rows.editOf(row);
      if (edit) edits.push({ edit, place: `Row ${table.numbers[row]}, ` });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push(`Row ${table.numbers[row]}: ${inOwnersWords(error.message)}.`);
    }
  }
  const { stale, unknownColumns } = rows;
  const notes = [
    unknownColumns.length > 0 &&
      `These columns are passed over, as the downloaded sheet has none such: ${listed(unknownColumns)}.`,
    stale.length > 0 &&
      `Since this sheet was downloaded, the shop has changed ${counted(stale.length, 'cell')}, such as ${stale[0]}. The shop's values stay. To change one, download the sheet again.`,
  ].filter((note) => note !== false);
  return { edits, refusals, notes };
}
