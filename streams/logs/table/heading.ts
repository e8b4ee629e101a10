import { InputError, quote } from '../../../src/core/input-error.js';
import { minBy } from '../../../src/math/vector.js';
import { listed, nameKey } from '../names.js';
import { isDate } from './dates.js';
import { parseNumber } from './numbers.js';
import { MOST_COLUMNS, type Sheet } from './sheet.js';

/** A row that may name the columns. */
export interface Heading {
  readonly sheet: Sheet;
  readonly row: number;
  readonly names: readonly string[];
}

/** A title is no longer than this, in rows with something in them. */
const ROWS_SEARCHED = 40;
const LONGEST_HEADING = 200;
/** A heading that is understood counts for this many other words, and a sheet's dates for this many such headings. */
const [UNDERSTOOD, DATED] = [2, 3];

async function topOf(sheet: Sheet): Promise<Heading[]> {
  const rows: Heading[] = [];
  await sheet.scan((cells, row) => {
    if (cells.length > MOST_COLUMNS)
      throw new InputError(`row ${row} has more columns than the limit of ${MOST_COLUMNS}`);
    const names = Array.from(cells, (cell = '') =>
      String(cell).trim().replace(/\s+/g, ' ').slice(0, LONGEST_HEADING),
    );
    return names.some(Boolean) && rows.push({ sheet, row, names }) === ROWS_SEARCHED;
  });
  return rows;
}

function sheetNamed(sheets: readonly Sheet[], wanted: string): Sheet {
  const names = sheets.flatMap(({ name }) => name ?? []);
  if (names.length === 0) throw new InputError('--sheet is for a workbook, and this file is not one');
  const byName = names.findIndex((name) => nameKey(name) === nameKey(wanted));
  const place = byName >= 0 ? byName : Number(wanted) - 1;
  if (!(place in sheets))
    throw new InputError(`--sheet: there is no sheet ${quote(wanted)}. The sheets are: ${listed(names)}`);
  return sheets[place];
}

const isWord = (name: string): boolean =>
  name !== '' && Number.isNaN(parseNumber(name, '.')) && !isDate(name);

/**
 * In each sheet the first row with the most words, and of those the first that is best understood.
 *
 * @param understood How many parts of a sales log a row names.
 */
export async function findHeading(
  sheets: readonly Sheet[],
  wanted: string | undefined,
  understood: (heading: Heading) => number,
): Promise<Heading> {
  const best: { heading: Heading; score: number }[] = [];
  for (const sheet of wanted === undefined ? sheets : [sheetNamed(sheets, wanted)]) {
    const rows = await topOf(sheet);
    if (rows.length === 0) continue;
    const heading = minBy(rows, (one) => -one.names.filter(isWord).length - UNDERSTOOD * understood(one));
    const below = rows.filter(({ row }) => row > heading.row);
    const dates = below.some(({ names }) => names.some(isDate)) ? DATED : 0;
    best.push({ heading, score: below.length > 0 ? (sheet.isHidden ? 0 : understood(heading) + dates) : -1 });
  }
  if (best.length === 0) throw new InputError('the file is empty');
  return minBy(best, ({ score }) => -score).heading;
}
