import { InputError, at, quote } from '../../src/core/input-error.js';
import { CODE_PAGE, readBytes } from '../io/text-file.js';
import { type TillFormat, READING_FIELDS } from './formats/format.js';
import { TILLS } from './formats/tills.js';
import type { LogOptions, ReadingOptions } from './log-options.js';
import { HEADINGS, rankOf } from './meaning/headings.js';
import { type Meaning, meaningOf } from './meaning/meaning.js';
import { type Role, overruledBy, picked } from './meaning/roles.js';
import { listed, nameKey } from './names.js';
import { salesOf } from './sales/lines.js';
import { sieved } from './sales/sieve.js';
import { columnsUsed, omissionsOf, totalsOf } from './summary.js';
import { LARGEST_LOG, sheetsOf } from './table/file.js';
import { type Heading, findHeading } from './table/heading.js';
import { tableOf } from './table/table.js';
import type { TillLog } from './till-log.js';

// bytes → sheets → a table → its meaning → sales. `shop/` makes events of those.

export type { LogOptions };

const PARTS_OF_A_LOG = [
  HEADINGS.period,
  [...HEADINGS.good, ...HEADINGS.sku],
  HEADINGS.quantity,
  [...HEADINGS.price, ...HEADINGS.revenue],
];

const has = ({ names }: Heading, wanted: string): boolean =>
  picked(
    names.map((name) => ({ name })),
    wanted,
  ).length > 0;

/** Those that a file may be in: the one that was asked for, or else all. */
function candidatesOf({ format, saved = [] }: ReadingOptions): readonly TillFormat[] {
  if (format === undefined) return [...saved, ...Object.values(TILLS)];
  if (typeof format !== 'string') return [format];
  if (format === 'none' || Object.hasOwn(TILLS, format.toLowerCase()))
    return format === 'none' ? [] : [TILLS[format.toLowerCase()]];
  throw new InputError(
    `--format: there is no till called ${quote(format)}. The tills are: ${listed(Object.keys(TILLS))}`,
  );
}

/** The format that would read the same till's next export in the same way. */
function formatOf(
  { options, format, order }: Meaning,
  given: ReadingOptions,
  { names }: Heading,
): TillFormat {
  const answers = Object.entries(given).filter(
    ([key, value]) => Object.hasOwn(READING_FIELDS, key) && value !== undefined,
  );
  const kept = Object.entries(format ?? {}).filter(([key]) => !overruledBy(given).includes(key as Role));
  return {
    name: "your till's export",
    ...Object.fromEntries([...kept, ...answers]),
    headings: names.filter(Boolean),
    ...(order && { dates: order }),
    ...(options.where?.length && { where: options.where }),
  };
}

/** Reads a sales log: CSV, TSV, JSON Lines or .xlsx, long or wide, and perhaps packed with gzip. */
export async function tillLogOf(
  bytes: Buffer,
  given: ReadingOptions,
  onProgress?: (share: number) => void,
): Promise<TillLog> {
  const notes = new Set<string>();
  const candidates = candidatesOf(given);
  const sheets = await sheetsOf(bytes, given.encoding, candidates.at(0)?.encoding);
  const formatFor = (heading: Heading): TillFormat | undefined =>
    candidates.find(
      (one) =>
        one.headings.every((name) => has(heading, name)) &&
        (given.sheet !== undefined ||
          [undefined, heading.sheet.name, String(sheets.indexOf(heading.sheet) + 1)].some(
            (name) => nameKey(name ?? '') === nameKey(one.sheet ?? ''),
          )),
    );
  const flagged = [given.period, given.good, given.quantity, given.price ?? given.revenue];
  const heading = await findHeading(sheets, given.sheet, (one) => {
    const parts = PARTS_OF_A_LOG.filter(
      (patterns, k) => one.names.some((name) => rankOf(name, patterns) >= 0) || has(one, flagged[k] ?? '\0'),
    );
    const own = formatFor(one);
    return parts.length + (own && own.row !== 'order' ? PARTS_OF_A_LOG.length : 0);
  });
  const [format, { sheet }] = [formatFor(heading), heading];
  if (!format && given.format !== undefined && candidates.length > 0) {
    const missing = candidates[0].headings.filter((name) => !has(heading, name));
    throw new InputError(
      `--format: the file is not ${candidates[0].name}, since it lacks ${missing.length > 0 ? listed(missing) : `the sheet ${quote(candidates[0].sheet)}`}`,
    );
  }
  if (sheet.encoding === CODE_PAGE && given.encoding === undefined)
    notes.add('The file is not Unicode, and was read as Windows-1252. If names look wrong, give --encoding.');
  const others = sheets.flatMap((other) => (other === sheet ? [] : (other.name ?? [])));
  if (others.length > 0 && given.sheet === undefined)
    notes.add(`Read the sheet ${quote(sheet.name)}, and not ${listed(others, 6)}; --sheet chooses another.`);

  const table = await tableOf(sheet, heading, onProgress);
  const options: ReadingOptions = {
    ...given,
    where: [...new Set([...(format?.where ?? []), ...(given.where ?? [])])],
    logged: given.logged ?? format?.logged,
    currency: given.currency ?? format?.currency,
    only: given.only ?? format?.only,
  };
  const meaning = sieved(meaningOf(table, { options, format, say: (note) => notes.add(note) }));
  const sales = salesOf(meaning);
  return {
    ...sales,
    till: format?.name,
    format: formatOf(meaning, given, heading),
    columns: columnsUsed(meaning, sales),
    rows: table.numbers.length,
    totals: totalsOf(sales, meaning.currency),
    omissions: omissionsOf(meaning),
    notes: [...notes],
  };
}

/** The same, from a path. */
export async function readTillLog(
  path: string,
  options: ReadingOptions,
  onProgress?: (share: number) => void,
): Promise<TillLog> {
  return tillLogOf(readBytes(path, LARGEST_LOG), options, onProgress).catch((error: unknown) =>
    at(path, () => {
      throw error;
    }),
  );
}
