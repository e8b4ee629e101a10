import { existsSync, statSync } from 'node:fs';
import { onPath } from '../../io/text-file.js';
import { checkSum, saysMore } from '../format/lines.js';
import { FORMAT_VERSION, type StoredRecord } from '../format/records.js';
import { InboxFile } from '../legacy/inbox-file.js';
import { JOURNAL_START, legacyLines } from '../legacy/journal.js';
import { foldedAtIn, isMark, readCheckpointFile } from './checkpoint-file.js';
import { faultAt } from './damage.js';
import { bytesAt, withFile } from './disk.js';
import { type FileLine, NEWLINE, fileLines, isTorn, lineNumberAt } from './file-lines.js';

const HEAD_BYTES = 64;

/** Looks only at the start of a file. A pipe cannot be read twice, so it is taken for a log. */
function headOf(path: string): string {
  return onPath(path, () =>
    statSync(path).isFile()
      ? withFile(path, 'r', (descriptor) => bytesAt(descriptor, 0, HEAD_BYTES).toString().replace(/\s/g, ''))
      : '',
  );
}

export const isJournal = (path: string): boolean => headOf(path).startsWith(JOURNAL_START);

/** Reads a journal of any format as the lines of today's, and says what it met. It takes no lock, and writes nothing. */
export class JournalReader {
  isLegacy = false;
  /** The bytes that hold whole commits. */
  soundLength = 0;
  /** The number of the first line that a crash left unfinished. */
  tornLine?: number;
  /** Where the checkpoint that was used has its mark, and its size. */
  checkpoint?: { readonly start: number; readonly bytes: number };
  foldedAt?: number;
  /** Of format 2. */
  inbox?: InboxFile;

  /** @param inboxRecords Chooses what counts of an inbox of format 2. By default it is not read. */
  constructor(
    readonly path: string,
    private readonly inboxRecords?: (inbox: InboxFile) => StoredRecord[],
  ) {}

  /** Tolerates a last commit that a crash left unfinished, and refuses any other damage. */
  *load(whole: boolean): Generator<string | Uint8Array, void> {
    const { path, inboxRecords } = this;
    [this.isLegacy, this.soundLength, this.tornLine, this.checkpoint] = [false, 0, undefined, undefined];
    if (!existsSync(path)) return;
    this.soundLength = statSync(path).size;
    this.isLegacy =
      this.soundLength > 0 && !headOf(path).startsWith(`${JOURNAL_START},"version":${FORMAT_VERSION},`);
    if (this.isLegacy) {
      yield* legacyLines(path, {
        onTorn: (start) => this.noteTorn(start),
        inboxRecords: (round) => inboxRecords?.((this.inbox = new InboxFile(path, round))) ?? [],
      });
      return;
    }
    const saved = whole ? undefined : readCheckpointFile(path);
    this.checkpoint = saved && { start: saved.start, bytes: saved.bytes.length };
    if (saved) yield saved.bytes;
    yield* this.commitsFrom(saved?.start ?? 0);
  }

  private *commitsFrom(start: number): Generator<string, void> {
    let held: Omit<FileLine, 'bytes'>[] = [];
    let [blamed, tornAt]: [(typeof held)[number]?, number?] = [];
    try {
      for (const { bytes, ...line } of fileLines(this.path, start)) {
        if (bytes.at(-1) !== NEWLINE && isTorn(bytes)) tornAt = line.start;
        else held.push(line);
        if (tornAt !== undefined || saysMore(line.text)) continue;
        for (blamed of held) {
          if (!isMark(blamed.text)) yield blamed.text;
          else {
            checkSum(blamed.text);
            this.foldedAt = foldedAtIn(blamed.text);
          }
        }
        [held, blamed] = [[], undefined];
      }
      for (blamed of held) checkSum(blamed.text);
    } catch (error) {
      throw blamed ? faultAt(this.path, blamed, error) : error;
    }
    tornAt = held.at(0)?.start ?? tornAt;
    if (tornAt !== undefined) this.noteTorn(tornAt);
  }

  private noteTorn(start: number): void {
    [this.soundLength, this.tornLine] = [start, lineNumberAt(this.path, start)];
  }
}
