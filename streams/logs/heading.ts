import { InputError, quote } from '../../src/games/input-error.js';
import { minBy } from '../../src/math/vector.js';
import { type ColumnFlags, type Columns, findColumns } from './columns.js';
import { type DecimalMark, markShownBy, parseNumber } from './numbers.js';
import type { Table } from './rows.js';

export interface Heading {
  readonly row: number;
  readonly names: readonly string[];
  readonly columns: Columns;
}

const ROWS_SEARCHED = 40;
const MOST_COLUMNS = 5000;
/** One odd cell must not set the decimal mark of a whole file. */
const VOTES_NEEDED = 50;

/** The first row that names the columns needed. Titles and empty rows above it are passed over. */
export async function findHeading(table: Table, flags: ColumnFlags): Promise<Heading> {
  const rows: { row: number; names: string[] }[] = [];
  await table.scan((cells, row) => {
    if (cells.length > MOST_COLUMNS)
      throw new InputError(`row ${row} has more columns than the limit of ${MOST_COLUMNS}`);
    return (
      rows.push({
        row,
        names: cells.map((cell) => String(cell).trim().replace(/\s+/g, ' ').slice(0, 200)),
      }) === ROWS_SEARCHED
    );
  });
  if (rows.length === 0) throw new InputError('the file is empty');
  for (const { row, names } of rows) {
    try {
      return { row, names, columns: findColumns(names, flags) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  // The row with the most words is the likeliest header, so its fault is the one to report.
  const { row, names } = minBy(
    rows,
    (one) => -one.names.filter((name) => name !== '' && Number.isNaN(parseNumber(name, '.'))).length,
  );
  return { row, names, columns: findColumns(names, flags) };
}

/** Reads on until the numbers settle whether "1,234" is more than a thousand or less than 2. */
export async function findDecimalMark(
  table: Table,
  { row: headerRow, columns }: Heading,
): Promise<DecimalMark> {
  const numeric = columns.goods.flatMap(({ price, quantity, cost }) => [price, quantity, cost ?? price]);
  const votes = { '.': 0, ',': 0 };
  let doubtful: { row: number; text: string } | undefined;
  await table.scan((cells, row) => {
    for (const column of row > headerRow ? numeric : []) {
      const cell = cells[column] ?? '';
      const shown = markShownBy(cell);
      // A point is a decimal point except where semicolons suggest otherwise.
      const plain = table.delimiter !== ';' && !String(cell).includes(',');
      if (shown === 'either' && !plain) doubtful ??= { row, text: String(cell) };
      if (shown === '.' || shown === ',') votes[shown]++;
    }
    return votes['.'] + votes[','] >= VOTES_NEEDED;
  });
  if (doubtful && votes['.'] === votes[',']) {
    throw new InputError(
      `row ${doubtful.row}: ${quote(doubtful.text)} could have a decimal mark or a thousands separator, and no other number settles it; give --decimal point or --decimal comma`,
    );
  }
  return votes[','] > votes['.'] ? ',' : '.';
}
