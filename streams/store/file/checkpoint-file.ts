import { randomUUID } from 'node:crypto';
import { existsSync, fstatSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import type { Steps } from '../../io/steps.js';
import { errorCode } from '../../io/text-file.js';
import { isSumRight, withSum } from '../format/lines.js';
import { beside, bytesAt, withFile } from './disk.js';
import { CHUNK_BYTES, NEWLINE } from './file-lines.js';

// A journal's latest checkpoint lies in a file beside it, after a copy of the line that marks its place in the journal.
// It only saves time, so one that is lost, damaged or another journal's is done without.

const MARK = '{"type":"checkpoint"';
const WRITTEN_AT_ONCE = 16 * CHUNK_BYTES;

export const checkpointPathOf = (journal: string): string => beside(journal, '.checkpoint');

/** Such a line has no number, and is no record of the run. */
export const isMark = (line: string): boolean => line.startsWith(MARK);

/** @param foldedAt When the journal was last looked through for old batches. */
export const newMark = (foldedAt: number): string =>
  withSum(JSON.stringify({ type: 'checkpoint', tag: randomUUID(), foldedAt }));

export const foldedAtIn = (mark: string): number => (JSON.parse(mark) as { foldedAt: number }).foldedAt;

/** Searches from the end, so it reads little more than a restore does. */
function lastPlaceOf(text: Buffer, descriptor: number): number {
  for (let end = fstatSync(descriptor).size; end > 0; end -= CHUNK_BYTES) {
    const start = Math.max(0, end - CHUNK_BYTES - text.length);
    const place = bytesAt(descriptor, start, end - start).lastIndexOf(text);
    if (place >= 0) return start + place;
  }
  return -1;
}

/** The checkpoint, and the byte of the journal at which its mark begins. */
export function readCheckpointFile(journal: string): { bytes: Uint8Array; start: number } | undefined {
  const path = checkpointPathOf(journal);
  try {
    const file = existsSync(path) ? readFileSync(path) : Buffer.alloc(0);
    const mark = file.subarray(0, Math.max(0, file.indexOf(NEWLINE)));
    if (!isSumRight(mark.toString())) return undefined;
    const start = withFile(journal, 'r', (descriptor) => lastPlaceOf(mark, descriptor));
    return start < 0 ? undefined : { bytes: file.subarray(mark.length + 1), start };
  } catch (error) {
    if (errorCode(error)) return undefined;
    throw error;
  }
}

export function* writeCheckpointFile(journal: string, mark: string, bytes: Uint8Array): Steps {
  const path = checkpointPathOf(journal);
  const draft = `${path}.new`;
  try {
    writeFileSync(draft, `${mark}\n`, { mode: statSync(journal).mode });
    for (let start = 0; start < bytes.length; start += WRITTEN_AT_ONCE) {
      if (start > 0) yield;
      writeFileSync(draft, bytes.subarray(start, start + WRITTEN_AT_ONCE), { flag: 'a' });
    }
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}
