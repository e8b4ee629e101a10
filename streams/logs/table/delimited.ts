import { Readable, pipeline } from 'node:stream';
import { CsvError, parse } from 'csv-parse';
import { parse as parseSync } from 'csv-parse/sync';
import { InputError } from '../../../src/core/input-error.js';
import { minBy } from '../../../src/math/vector.js';
import type { Sheet, Text } from './sheet.js';

const SAMPLE_LINES = 60;
const CSV_OPTIONS = {
  relax_column_count: true,
  relax_quotes: true,
  record_delimiter: ['\r\n', '\n', '\r'],
  max_record_size: 1 << 20,
};

/** The delimiter that gives the most lines the same number of cells. A decimal comma never splits the header. */
export function delimiterOf(head: string): string {
  const declared = /^"?sep=(.)"?\s*$/im.exec(head.slice(0, 12));
  if (declared) return declared[1];
  const sample = head.split(/\r\n?|\n/, SAMPLE_LINES).join('\n');
  return minBy(['\t', ';', '|', ','], (delimiter) => {
    const lines = new Map<number, number>();
    for (const { length } of parseSync(sample, {
      ...CSV_OPTIONS,
      delimiter,
      skip_records_with_error: true,
    })) {
      if (length > 1) lines.set(length, (lines.get(length) ?? 0) + 1);
    }
    return -Math.max(0, ...lines.values());
  });
}

export const delimited = (text: Text, delimiter: string): Sheet => ({
  delimiter,
  scan: (visit, onProgress) =>
    new Promise((resolve, reject: (error: Error) => void) => {
      const parser = parse({ ...CSV_OPTIONS, delimiter });
      let row = 0;
      let stopped = false;
      parser.on('data', (cells: string[]) => {
        try {
          if (!stopped && (stopped = visit(cells, ++row) === true)) resolve();
        } catch (error) {
          stopped = true;
          reject(error as Error);
        }
        if (stopped) parser.destroy();
      });
      parser.on('end', resolve);
      pipeline(Readable.from(text(onProgress)), parser, (error) => {
        if (error)
          reject(error instanceof CsvError ? new InputError(`after row ${row}: ${error.message}`) : error);
      });
    }),
});

/** Text with no quotation marks needs no parser, and is split several times as fast. */
export const unquoted = (text: Text, delimiter: string): Sheet => ({
  delimiter,
  scan(visit, onProgress) {
    let [row, partial] = [0, ''];
    for (const chunk of text(onProgress)) {
      const whole = partial + chunk;
      // A last carriage return may be half of a line's end.
      const lines = whole.includes('\r') ? whole.split(/\r\n|\n|\r(?!$)/) : whole.split('\n');
      partial = lines.pop() ?? '';
      for (const line of lines) if (visit(split(line, delimiter), ++row)) return Promise.resolve();
      if (partial.length > CSV_OPTIONS.max_record_size)
        throw new InputError(`after row ${row}: a row is longer than the limit of 1 MB`);
    }
    if (partial !== '') visit(split(partial.replace(/\r$/, ''), delimiter), row + 1);
    return Promise.resolve();
  },
});

/** Quicker than `String.split` on short lines. */
function split(line: string, delimiter: string): string[] {
  const cells: string[] = [];
  let start = 0;
  for (let end; (end = line.indexOf(delimiter, start)) >= 0; start = end + 1)
    cells.push(line.slice(start, end));
  cells.push(line.slice(start));
  return cells;
}
