import {
  closeSync,
  existsSync,
  fdatasyncSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { causeOf, errorCode, onPath } from '../text-file.js';
import { lock } from './lock.js';
import { type JournalContents, readJournal } from './read-journal.js';

const FULL = ['ENOSPC', 'EDQUOT', 'EFBIG'];

/** The one writer of a journal. The file is not touched until the first record is appended. */
export class JournalFile {
  readonly contents: JournalContents;
  private readonly unlock: () => void;
  private descriptor?: number;
  private length: number;

  constructor(private readonly path: string) {
    this.unlock = this.writing(() => lock(path));
    try {
      this.contents = existsSync(path) ? readJournal(path) : { soundLength: 0, endsInNewline: true };
    } catch (error) {
      this.unlock();
      throw error;
    }
    this.length = this.contents.soundLength;
  }

  /** Drops a torn last line, and makes the file ready. */
  begin(): number {
    if (this.descriptor !== undefined) return this.descriptor;
    const descriptor = (this.descriptor = this.writing(() => openSync(this.path, 'a')));
    if (this.contents.tornLine) ftruncateSync(descriptor, this.length);
    if (!this.contents.endsInNewline) this.write('\n');
    // A new file is durable only once its folder is. Windows cannot open a folder, and does not need to.
    if (this.length === 0 && process.platform !== 'win32') {
      const folder = openSync(dirname(this.path), 'r');
      fsyncSync(folder);
      closeSync(folder);
    }
    return descriptor;
  }

  /** Returns once the record is on disk. */
  append(record: object): void {
    this.write(`${JSON.stringify(record)}\n`);
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.unlock();
  }

  private write(text: string): void {
    const descriptor = this.begin();
    if (fstatSync(descriptor).size !== this.length)
      throw new Error(`${this.path}: another program has changed the journal`);
    this.writing(() => {
      writeFileSync(descriptor, text);
      fdatasyncSync(descriptor);
    });
    this.length += Buffer.byteLength(text);
  }

  /** A full disk is a failure of the machine; any other fault is the path's. */
  private writing<T>(operation: () => T): T {
    return onPath(this.path, () => {
      try {
        return operation();
      } catch (error) {
        if (!FULL.includes(errorCode(error) ?? '')) throw error;
        const advice = 'Make room and run again: the open round will be sent again';
        throw new Error(`${this.path}: cannot write the journal: ${causeOf(error)}. ${advice}`, {
          cause: error,
        });
      }
    });
  }
}
