import { readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../src/core/input-error.js';
import { readJsonFile } from '../../io/json-file.js';
import { type TillFormat, parseFormat } from '../../logs/formats/format.js';
import { FORMAT_ENDING, stemOf } from '../folder/market-files.js';

// Each shop may have its till's format beside its journal, so that any browser's next upload is read in the same way.

/** One that is lost or damaged costs only a question. */
function formatIn(path: string): TillFormat[] {
  try {
    return [readJsonFile(path, parseFormat)];
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

const pathOf = (folder: string, name: string): string => join(folder, stemOf(name) + FORMAT_ENDING);

export const ownFormat = (folder: string, name: string): TillFormat[] => formatIn(pathOf(folder, name));

/** For a new shop. Which rows the others took is their own affair. */
export const othersFormats = (folder: string): TillFormat[] =>
  readdirSync(folder)
    .filter((file) => file.endsWith(FORMAT_ENDING))
    .flatMap((file) => formatIn(join(folder, file)))
    .filter(({ where, only, sheet }) => (where ?? only ?? sheet) === undefined);

export function keepFormat(folder: string, name: string, format: TillFormat | undefined): void {
  const path = pathOf(folder, name);
  if (format) {
    writeFileSync(`${path}.new`, `${JSON.stringify(format, null, 2)}\n`);
    renameSync(`${path}.new`, path);
  } else rmSync(path, { force: true });
}
