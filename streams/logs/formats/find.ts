import { InputError, quote } from '../../../src/core/input-error.js';
import type { ReadingOptions } from '../log-options.js';
import { HEADINGS, rankOf } from '../meaning/headings.js';
import { picked } from '../meaning/roles.js';
import { listed, nameKey } from '../names.js';
import { type Heading, findHeading } from '../table/heading.js';
import type { Sheet } from '../table/sheet.js';
import type { TillFormat } from './format.js';
import { TILLS } from './tills.js';

const PARTS_OF_A_LOG = ['period', 'good', 'quantity', 'price', 'revenue'] as const;

function has({ names }: Heading, wanted: string): boolean {
  const items = names.map((name) => ({ name }));
  return names.includes(wanted) || picked(items, wanted).length > 0;
}

/** The formats that a file may be in: the one that was asked for, or else all. */
export function candidatesOf({ format, saved = [] }: ReadingOptions): readonly TillFormat[] {
  if (format === undefined) return [...saved, ...Object.values(TILLS)];
  if (typeof format !== 'string') return [format];
  if (format === 'none') return [];
  if (Object.hasOwn(TILLS, nameKey(format))) return [TILLS[nameKey(format)]];
  const tills = listed(Object.keys(TILLS));
  throw new InputError(`--format: there is no till called ${quote(format)}. The tills are: ${tills}`);
}

/** The row that names a file's columns, and the first format that fits it. */
export async function findFormat(
  sheets: readonly Sheet[],
  options: ReadingOptions,
): Promise<{ heading: Heading; format?: TillFormat }> {
  const candidates = candidatesOf(options);
  const isOn = (sheet: Sheet, wanted: string | undefined): boolean =>
    wanted === undefined ||
    nameKey(wanted) === nameKey(sheet.name ?? wanted) ||
    sheets[Number(wanted) - 1] === sheet;
  const formatOf = (heading: Heading): TillFormat | undefined =>
    candidates.find(
      ({ headings, sheet }) =>
        headings.every((name) => has(heading, name)) && isOn(heading.sheet, options.sheet ?? sheet),
    );
  const heading = await findHeading(sheets, options.sheet, (one) => {
    const names = (part: (typeof PARTS_OF_A_LOG)[number]): boolean =>
      options[part] ? has(one, options[part]) : one.names.some((name) => rankOf(name, HEADINGS[part]) >= 0);
    const fits = formatOf(one) && formatOf(one)?.row !== 'order';
    return PARTS_OF_A_LOG.filter(names).length + (fits ? PARTS_OF_A_LOG.length : 0);
  });
  const format = formatOf(heading);
  if (format || options.format === undefined || candidates.length === 0) return { heading, format };
  const [{ name, headings, sheet }] = candidates;
  const missing = listed(headings.filter((one) => !has(heading, one))) || `the sheet ${quote(sheet)}`;
  throw new InputError(`--format: the file is not ${name}, since it lacks ${missing}`);
}
