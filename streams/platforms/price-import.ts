import { InputError } from '../../src/core/input-error.js';
import { nearlySame } from '../../src/math/vector.js';
import { exactCsvOf } from '../io/csv.js';
import { counted } from '../io/words.js';
import { someOf } from '../logs/names.js';
import { sheetsOf } from '../logs/table/file.js';
import { markShownBy, parseNumber } from '../logs/table/numbers.js';
import { groupedBy } from '../logs/table/partition.js';
import { PRODUCT_FILES, type ProductFile, type Row } from './product-files.js';
import type { PriceImport, WantedPrice } from './types.js';

/** An export may have a title or a blank row above its headings. */
const MOST_ROWS_ABOVE = 5;
/** A price that is off by this factor is more likely another product's, or in another currency. */
const FAR = 2;

const LEFT = {
  stores: 'Their price differs between your stores, so choose one store first',
  missing: 'The file does not have them',
  several: 'Several rows of the file match them',
  onSale: 'They have a sale price there',
  far: 'Their price there is no amount, or is far from this one',
};

interface Export {
  readonly layout: ProductFile;
  readonly headings: readonly string[];
  readonly rows: string[][];
}

const placeOf = (headings: readonly string[], wanted: readonly string[]): number =>
  wanted
    .map((name) => headings.findIndex((own) => own.trim().toLowerCase() === name.toLowerCase()))
    .find((k) => k >= 0) ?? -1;

async function exportIn(bytes: Buffer): Promise<Export> {
  for (const sheet of await sheetsOf(bytes)) {
    let found: Export | undefined;
    await sheet.scan((row, number) => {
      const cells = Array.from(row, (cell) => String(cell ?? ''));
      if (found) return void found.rows.push(cells);
      const layout = PRODUCT_FILES.find(({ signs }) => signs.every((names) => placeOf(cells, names) >= 0));
      found = layout && { layout, headings: cells, rows: [] };
      return !found && number > MOST_ROWS_ABOVE;
    });
    if (found) return found;
  }
  throw new InputError(
    'it is no export of products by Shopify, WooCommerce or Square. Export your products there, with all columns and in English',
  );
}

/** Platforms join a product's name to its variant's in many ways. */
const wordsOf = (name: string): string => (name.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).join(' ');

/** Shopify puts an apostrophe before a code of digits. */
const codeOf = (cell: string): string => cell.replace(/^'/, '');

/** Gives the rows that have a price and may be a good's: by its SKU, or else by its name. */
function finderIn(
  { layout, rows }: Export,
  rowOf: (cells: string[]) => Row,
  column: number,
): (wanted: WantedPrice) => string[][] {
  const products = groupedBy(rows, (cells) => layout.productOf(rowOf(cells)));
  const priced = rows.filter((cells) => (cells.at(column) ?? '').trim() !== '');
  const bySku = groupedBy(priced, (cells) => codeOf(layout.skuOf(rowOf(cells))));
  const byName = groupedBy(
    priced.flatMap((cells) => {
      const [row, [first] = [cells]] = [rowOf(cells), products.get(layout.productOf(rowOf(cells)))];
      return layout.namesOf(row, rowOf(first)).map((name) => ({ name: wordsOf(name), cells }));
    }),
    ({ name }) => name,
  );
  return ({ good, sku }) =>
    bySku.get(sku ?? good) ??
    (byName.get(wordsOf(good)) ?? []).flatMap(({ cells }) =>
      sku !== undefined && layout.skuOf(rowOf(cells)) !== '' ? [] : [cells],
    );
}

/**
 * A platform's export of its products, with these prices in it and no other cell changed. It has only the products
 * whose prices are new.
 *
 * @param wanted A good may come once for each store.
 * @param store The one that they are all for.
 */
export async function priceImportOf(
  bytes: Buffer,
  wanted: readonly WantedPrice[],
  store?: string,
): Promise<PriceImport> {
  const file = await exportIn(bytes);
  const { layout, headings, rows } = file;
  const places = new Map<string, number>();
  const rowOf =
    (cells: readonly string[]): Row =>
    (...names) => {
      const place = places.get(names[0]) ?? placeOf(headings, names);
      places.set(names[0], place);
      return place < 0 ? '' : (cells.at(place) ?? '').trim();
    };
  const [usual, column] = [undefined, store].map((each) => placeOf(headings, layout.priceHeadings(each)));
  const find = finderIn(file, rowOf, usual);
  const mark = rows.some((cells) => markShownBy(cells.at(usual) ?? '') === ',') ? ',' : '.';
  const [left, changed] = [[] as { name: string; reason: keyof typeof LEFT }[], new Set<string[]>()];

  for (const [name, [own, ...others]] of groupedBy(wanted, ({ good }) => good)) {
    const [cells, ...rivals] = find(own) as (string[] | undefined)[];
    // A location with no price of its own has the usual one.
    const was = cells && parseNumber(cells.at(column)?.trim() || cells[usual], mark);
    if (others.some(({ price }) => price !== own.price)) left.push({ name, reason: 'stores' });
    else if (!cells || was === undefined) left.push({ name, reason: 'missing' });
    else if (rivals.length > 0 || changed.has(cells)) left.push({ name, reason: 'several' });
    else if (nearlySame([was], [own.price])) continue;
    else if (layout.isOnSale(rowOf(cells))) left.push({ name, reason: 'onSale' });
    else if (!(Math.max(was / own.price, own.price / was) < FAR) || was < 0)
      left.push({ name, reason: 'far' });
    else {
      cells[column] = own.price
        .toFixed(4)
        .replace(/0{1,2}$/, '')
        .replace('.', mark);
      changed.add(cells);
    }
  }

  const products = new Set(Array.from(changed, (cells) => layout.productOf(rowOf(cells))));
  const kept = [...headings.keys()].filter((k) => k === column || layout.keeps(headings[k].trim()));
  const table = [headings, ...rows.filter((cells) => products.has(layout.productOf(rowOf(cells))))];
  const notes = [
    changed.size === 0
      ? `The file for ${layout.platform} would change no price.`
      : `The file changes ${counted(changed.size, 'price')}. Import it into ${layout.platform} at once, or it may undo later edits there. ${layout.advice}`,
    ...(store !== undefined && column === usual
      ? [`The file has no price for ${store} alone, so these hold wherever ${layout.platform} sells.`]
      : []),
    ...Array.from(
      groupedBy(left, ({ reason }) => reason),
      ([reason, goods]) => `Left as they are: ${someOf(goods)}. ${LEFT[reason]}.`,
    ),
  ];
  return {
    platform: layout.platform,
    csv: exactCsvOf(table.map((cells) => kept.map((k) => cells.at(k) ?? ''))),
    changed: changed.size,
    notes,
  };
}
