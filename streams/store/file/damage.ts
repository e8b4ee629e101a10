import { constants, copyFileSync, existsSync, fstatSync, fsyncSync } from 'node:fs';
import { InputError } from '../../../src/core/input-error.js';
import { NewerFormat } from '../format/records.js';
import { bytesAt, syncFolderOf, withFile, writing } from './disk.js';
import { CHUNK_BYTES, type FileLine, isJson, lineNumberAt } from './file-lines.js';

/** A stored file that no crash can have left as it is. Nothing has been written to it. */
export class DamagedFile extends InputError {
  /**
   * @param finding The file, the place and the cause.
   * @param repaired What to give `repair`. Undefined if nothing can be saved.
   * @param soundLength For a journal: the bytes before the damaged line.
   */
  constructor(
    readonly finding: string,
    repaired: string | undefined,
    readonly soundLength = 0,
  ) {
    const or = repaired
      ? `, or keep what is sound with \`watch-and-learn repair ${shellWord(repaired)}\``
      : '';
    super(`${finding}. The file is damaged, and is left as it was. Restore it from a backup${or}`);
  }
}

/** The error for a line that cannot be read. A fault in a file that is plainly a journal is damage. */
export function faultAt(
  path: string,
  { start, text }: Pick<FileLine, 'start' | 'text'>,
  error: unknown,
): unknown {
  if (!(error instanceof InputError)) return error;
  const number = lineNumberAt(path, start);
  const finding = `${path}: line ${number}: ${error.message}`;
  if (error instanceof NewerFormat) return new NewerFormat(finding);
  const head = withFile(path, 'r', (file) => bytesAt(file, 0, Math.min(CHUNK_BYTES, fstatSync(file).size)));
  if (head.subarray(0, start).includes('{')) return new DamagedFile(finding, path, start);
  const hadActed = head.includes('{"type":"action"') || head.every((byte) => byte === 0);
  return /,"n":\d+,|,"sum":"/.test(text) || (hadActed && !isJson(text))
    ? new DamagedFile(finding, undefined)
    : new InputError(finding);
}

export const noJournal = (path: string): DamagedFile =>
  new DamagedFile(`${path}: it is missing or empty`, undefined);

const shellWord = (path: string): string => (/^[\w./:\\-]+$/.test(path) ? path : JSON.stringify(path));

/** Copies a file that is about to be changed, over no earlier copy. Gives the copy's path. */
export function keepCopy(path: string): string {
  let number = 1;
  while (existsSync(`${path}.kept-${number}`)) number++;
  const copy = `${path}.kept-${number}`;
  writing(copy, () => {
    copyFileSync(path, copy, constants.COPYFILE_EXCL);
    withFile(copy, 'r+', fsyncSync);
    syncFolderOf(copy);
  });
  return copy;
}
