import { closeSync, existsSync, fsyncSync, openSync, readSync, realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { causeOf, errorCode, onPath } from '../../io/text-file.js';

const FULL = ['ENOSPC', 'EDQUOT', 'EFBIG'];

/** Runs a write. A full disk is a failure of the machine; any other fault is the path's. */
export function writing<T>(path: string, operation: () => T): T {
  return onPath(path, () => {
    try {
      return operation();
    } catch (error) {
      if (!FULL.includes(errorCode(error) ?? '')) throw error;
      const advice = 'Make room and run again: the open round will be sent again';
      throw new Error(`${path}: cannot write the journal: ${causeOf(error)}. ${advice}`, { cause: error });
    }
  });
}

/** A new file is durable only once its folder is. Windows cannot open a folder, and does not need to. */
export function syncFolderOf(path: string): void {
  if (process.platform === 'win32') return;
  withFile(dirname(path), 'r', fsyncSync);
}

export function withFile<T>(path: string, flags: string, use: (descriptor: number) => T): T {
  const descriptor = openSync(path, flags);
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export function bytesAt(descriptor: number, position: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  readSync(descriptor, bytes, 0, length, position);
  return bytes;
}

/** A file beside another, or beside the one that a link leads to. */
export const beside = (path: string, ending: string): string =>
  `${existsSync(path) ? realpathSync(path) : path}${ending}`;
