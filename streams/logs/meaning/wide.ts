import { InputError } from '../../../src/core/input-error.js';
import type { TillFormat } from '../formats/format.js';
import type { LogOptions } from '../log-options.js';
import { plain } from '../names.js';
import { Column } from '../table/column.js';
import { allRows } from '../table/partition.js';
import { type Table, columnList } from '../table/table.js';
import { HEADINGS } from './headings.js';
import { type Roles, columnsNamed, headed, partsOf, patternOf, spareOf } from './roles.js';

// A wide log has columns for each good. It is laid out long, with a row for each good, and then read as any other.

const WORDS = { price: 'price', quantity: 'quantity|qty|units|sold|volume', cost: 'unit.?cost|cost' };
const ROLE_WORD = new RegExp(`(?<![a-z])(${Object.values(WORDS).join('|')})(?![a-z])`, 'gi');
/** So many of the other columns are kept, for the period, the store and any status. Each is repeated for every good. */
const MOST_SHARED = 20;

/** Columns such as "price_tea" or "tea price". */
function guessed(columns: readonly Column[], role: keyof typeof WORDS): Column[] {
  const pattern = new RegExp(`^(?:${WORDS[role]})(?:[ _.:-]+.+|\\d+)$|[ _.:-](?:${WORDS[role]})$`, 'i');
  const found = columns.filter(
    ({ name }) => pattern.test(name) && !/^(total|all|average|avg)$/i.test(labelOf(name)),
  );
  return found.length > 1 ? found : [];
}

/** What tells a column from the others of its role. */
function labelOf(name: string, list = ''): string {
  const starred = list.split(',').map((part) => patternOf(part).exec(name)?.slice(1).join(''));
  return (starred.find(Boolean) ?? name.replace(ROLE_WORD, '')).replace(/^[\s_.:-]+|[\s_.:-]+$/g, '');
}

/** Row by row, the cells of each column in turn. */
function stacked(columns: readonly Column[]): Column {
  const distinct = [...new Set(columns)];
  let count = 0;
  const offsets = new Map(
    distinct.map((column) => [column, (count += column.cells.length) - column.cells.length]),
  );
  const codes = new Int32Array(columns.length * columns[0].codes.length);
  columns.forEach((column, k) => {
    const offset = offsets.get(column) ?? 0;
    column.codes.forEach((code, row) => (codes[row * columns.length + k] = offset + code));
  });
  const headings = distinct.flatMap((column) => column.headings);
  return new Column(
    columns[0].name,
    distinct.flatMap(({ cells }) => cells),
    codes,
    headings,
  );
}

/** Undefined if the log is long already. */
export function lengthened(
  table: Table,
  named: Roles,
  options: LogOptions,
  format: TillFormat | undefined,
): { table: Table; roles: Roles } | undefined {
  const spare = spareOf(table, named);
  const listOf = (role: 'price' | 'revenue' | 'quantity' | 'cost' | 'stock' | 'control'): string =>
    options[role] ?? String(format?.[role] ?? '');
  const money = named.revenue?.length && !named.price?.length ? 'revenue' : 'price';
  const quantities = named.quantity ?? guessed(spare, 'quantity');
  const isLong = quantities.length < 2 || headed(spare, HEADINGS.price).length > 0;
  const prices = named[money] ?? (isLong ? [] : guessed(spare, 'price'));
  if (prices.length < 2 && !(named.quantity && quantities.length > 1)) return undefined;
  if (named.group?.length) throw new InputError('--group needs a log with a row for each good');

  const labels = quantities.map(({ name }) => labelOf(name, listOf('quantity')));
  const paired = (role: Parameters<typeof listOf>[0], columns: readonly Column[]): Column => {
    const byLabel = new Map(columns.map((column) => [plain(labelOf(column.name, listOf(role))), column]));
    const matched = labels.flatMap((label) => (label === '' ? [] : (byLabel.get(plain(label)) ?? [])));
    if (columns.length === labels.length && (matched.length === labels.length || named.quantity))
      return stacked(matched.length === labels.length ? matched : columns);
    throw new InputError(
      `cannot pair ${columns.length} ${role} columns with ${labels.length} of quantity; give --${role} and --quantity as lists in the same order. ${columnList(table)}`,
    );
  };
  const shared = (column: Column): Column => stacked(labels.map(() => column));
  const costs = named.cost ?? guessed(spare, 'cost');
  const names = labels.map((label, k) => (/\p{L}.|.\p{L}/u.test(label) ? label : quantities[k].name));
  const [count, width] = [table.numbers.length * labels.length, labels.length];
  const own: Roles = {
    [money]: [paired(money, prices)],
    quantity: [stacked(quantities)],
    good: [
      new Column(
        'good',
        names,
        allRows(count).map((row) => row % width),
        [],
      ),
    ],
    cost: costs.length > 0 ? [paired('cost', costs)] : [],
    stock: named.stock?.length ? [paired('stock', named.stock)] : [],
    control: (named.control?.length ? partsOf(table, listOf('control')) : []).flatMap((part) => {
      const columns = columnsNamed(table, 'control', part);
      return columns.length === width ? paired('control', columns) : columns.map(shared);
    }),
    sku: [],
    variant: [],
  };
  for (const role of ['period', 'market', 'tax'] as const)
    if (named[role]) Object.assign(own, { [role]: named[role].map(shared) });
  const rest = spare.filter((column) => ![quantities, prices, costs].some((some) => some.includes(column)));
  const likely = [...headed(rest, HEADINGS.period), ...headed(rest, HEADINGS.market), ...rest];
  const widened = (rows: Int32Array): Int32Array =>
    allRows(rows.length * width).map((k) => rows[Math.floor(k / width)] * width + (k % width));
  return {
    roles: own,
    table: {
      ...table,
      columns: [...[...new Set(likely)].slice(0, MOST_SHARED).map(shared), ...Object.values(own).flat()],
      numbers: table.numbers.flatMap((number) => labels.map(() => number)),
      rows: widened(table.rows),
      dropped: table.dropped.map((one) => ({
        ...one,
        shown: one.shown && shared(one.shown),
        rows: widened(one.rows),
      })),
    },
  };
}
