import { closeSync, fdatasyncSync, openSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import type { Steps } from '../../io/steps.js';
import { beside, syncFolderOf, writing } from './disk.js';
import { CHUNK_BYTES } from './file-lines.js';

/** The disk is waited for after each so many bytes, so that no one wait is long. */
const SYNCED_AT_ONCE = 8 * CHUNK_BYTES;

/**
 * Writes lines to a draft, and puts that in a file's place in one step.
 *
 * @param beforeSwap Is given the draft, once that is on disk. No pause comes between its last step and the swap.
 */
export function* rewrite(
  path: string,
  lines: Iterable<string>,
  beforeSwap: (draft: string) => Iterable<unknown>,
): Steps {
  const [target, draft] = [beside(path, ''), beside(path, '.new')];
  try {
    const descriptor = writing(path, () => openSync(draft, 'w', statSync(target).mode));
    try {
      let text = '';
      const write = (): void =>
        writing(path, () => {
          writeFileSync(descriptor, text);
          fdatasyncSync(descriptor);
          text = '';
        });
      for (const line of lines) {
        text += `${line}\n`;
        if (text.length >= SYNCED_AT_ONCE) write();
        yield;
      }
      write();
    } finally {
      closeSync(descriptor);
    }
    yield* beforeSwap(draft);
    writing(path, () => renameSync(draft, target));
    syncFolderOf(target);
  } finally {
    rmSync(draft, { force: true });
  }
}
