import { writeOutput } from './output-file.js';

type Value = string | number | null | undefined;

function cell(value: Value): string {
  if (typeof value !== 'string')
    return value === null || value === undefined ? '' : String(Number(value.toPrecision(8)));
  // A spreadsheet runs text that begins like a formula, unless an apostrophe comes first.
  const text = /^(\s*[=+\-@]|[\t\r])/.test(value) ? `'${value}` : value;
  return /["\r\n,;\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** To stdout, or to a file, which gets the byte-order mark that Excel needs to see UTF-8. */
export function writeCsv(destination: string | true, rows: readonly (readonly Value[])[]): void {
  const text = rows.map((row) => `${row.map(cell).join(',')}\r\n`).join('');
  if (destination === true) process.stdout.write(text);
  else writeOutput(destination, `\ufeff${text}`);
}
