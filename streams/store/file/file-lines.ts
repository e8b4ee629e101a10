import { closeSync, openSync, readSync } from 'node:fs';
import { onPath } from '../../io/text-file.js';

export const NEWLINE = 10;
const FIRST_PRINTABLE = 32;
export const CHUNK_BYTES = 1 << 20;

export interface FileLine {
  /** With its line end, unless the file stops short of that. */
  readonly bytes: Buffer;
  /** Without a byte order mark, or space at either end. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** A file's lines from a byte on, read a chunk at a time. Blank ones are left out. */
export function* fileLines(path: string, from = 0): Generator<FileLine, void> {
  const descriptor = onPath(path, () => openSync(path, 'r'));
  try {
    let [pieces, start, position]: [Buffer[], number, number] = [[], from, from];
    for (let length = -1; length !== 0; position += length) {
      const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
      length = onPath(path, () => readSync(descriptor, buffer, 0, CHUNK_BYTES, position));
      let rest = buffer.subarray(0, length);
      for (let end; (end = rest.indexOf(NEWLINE) + 1) > 0 || (length === 0 && pieces.length > 0);) {
        const bytes =
          pieces.length > 0 ? Buffer.concat([...pieces, rest.subarray(0, end)]) : rest.subarray(0, end);
        const line = { bytes, text: bytes.toString().trim(), start, end: start + bytes.length };
        [pieces, start, rest] = [[], line.end, rest.subarray(end)];
        if (line.text !== '') yield line;
      }
      if (rest.length > 0) pieces.push(rest);
    }
  } finally {
    closeSync(descriptor);
  }
}

/** Counting from 1, as an editor does. */
export function lineNumberAt(path: string, position: number): number {
  const [descriptor, buffer] = [openSync(path, 'r'), Buffer.alloc(CHUNK_BYTES)];
  let number = 1;
  for (let start = 0; start < position; start += CHUNK_BYTES) {
    const chunk = buffer.subarray(
      0,
      readSync(descriptor, buffer, 0, Math.min(CHUNK_BYTES, position - start), start),
    );
    for (let at = -1; (at = chunk.indexOf(NEWLINE, at + 1)) >= 0;) number++;
  }
  closeSync(descriptor);
  return number;
}

export function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/**
 * Whether a crash can have left these bytes as a file's last line: less than one record. A line end is written with
 * its record, and JSON escapes every other control character, so zeros or a lone CR may hide many records.
 */
export function isTorn(line: Buffer): boolean {
  if (line.some((byte) => byte < FIRST_PRINTABLE)) return false;
  return !isJson(line.toString().trim()) && !isJson(line.subarray(0, -1).toString());
}
