import { constants } from 'node:os';
import { runNow } from '../../streams/io/steps.js';
import { counted } from '../../streams/io/words.js';
import { FileStore } from '../../streams/store/file/file-store.js';
import { tornNotices } from '../../streams/store/file/findings.js';
import { restore } from '../../streams/store/restore.js';
import type { StoredRun } from '../../streams/store/stored-run.js';

/** Takes a journal for the life of this process, and gives the run that it holds. */
export function openJournal(path: string): { store: FileStore; stored: StoredRun | undefined } {
  const store = new FileStore(path, { onNotice: (notice) => console.error(notice) });
  process.once('exit', () => store.close());
  // By default a signal would skip the exit handler, and leave the lock file behind.
  for (const signal of ['SIGINT', 'SIGTERM'] as const)
    process.once(signal, () => process.exit(128 + constants.signals[signal]));
  return { store, stored: runNow(restore(store)) };
}

/** @param rounds Undefined for a new run. */
export function announceResume({ path, reader }: FileStore, rounds: number | undefined): void {
  for (const notice of tornNotices(reader)) console.error(notice);
  if (rounds !== undefined) console.error(`${path}: resuming after ${counted(rounds, 'round')}`);
}
