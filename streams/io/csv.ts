export type CsvValue = string | number | null | undefined;

/** Excel needs it to see that a file is UTF-8. */
export const BYTE_ORDER_MARK = '\ufeff';

const quoted = (text: string): string =>
  /["\r\n,;\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;

function cell(value: CsvValue): string {
  if (typeof value !== 'string')
    return value === null || value === undefined ? '' : String(Number(value.toPrecision(8)));
  // A spreadsheet runs text that begins like a formula, unless an apostrophe comes first.
  return quoted(/^(\s*[=+\-@]|[\t\r])/.test(value) ? `'${value}` : value);
}

export const csvOf = (rows: readonly (readonly CsvValue[])[]): string =>
  rows.map((row) => `${row.map(cell).join(',')}\r\n`).join('');

/** For a program's own cells that go back to it, where an apostrophe would be a change. */
export const exactCsvOf = (rows: readonly (readonly string[])[]): string =>
  rows.map((row) => `${row.map(quoted).join(',')}\n`).join('');
