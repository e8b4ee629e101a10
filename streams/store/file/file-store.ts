import {
  closeSync,
  existsSync,
  fdatasync,
  fdatasyncSync,
  fstatSync,
  openSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { promisify } from 'node:util';
import type { Store, Turn } from '../../../src/core/store.js';
import { WEEK } from '../../../src/shop/time/durations.js';
import { type Steps, runInSlices, runNow } from '../../io/steps.js';
import { causeOf } from '../../io/text-file.js';
import { isRetraction } from '../format/record-reader.js';
import { checkpointPathOf, newMark, writeCheckpointFile } from './checkpoint-file.js';
import { keepCopy } from './damage.js';
import { beside, bytesAt, syncFolderOf, withFile, writing } from './disk.js';
import { CHUNK_BYTES, NEWLINE } from './file-lines.js';
import { Fold } from './fold.js';
import { type Release, lock } from './lock.js';
import { migrate } from './migrate.js';
import { JournalReader } from './read-journal.js';
import { rewrite } from './rewrite.js';

export interface FileStoreOptions {
  /** Whether a commit waits for the disk by a promise, so that what comes meanwhile goes into the next. */
  readonly isAsync?: boolean;
  /** Whether checkpoints and folds are written in slices, with other work between them. */
  readonly givesWay?: boolean;
  /** Hears what the user should know. */
  readonly onNotice?: (notice: string) => void;
  readonly takeLock?: typeof lock;
  readonly now?: () => number;
}

/** So few bytes of records are read back too fast to be worth a checkpoint. */
const LEAST_BYTES_SAVED = 256 * 1024;
/** A checkpoint may be this many times the records that it saves reading, which are that much slower by the byte. */
const MOST_REWRITTEN = 4;
/** A fold copies the whole journal. */
const FOLD_EVERY = WEEK;

/** The one writer of a journal. It holds the lock from `load` to `close`, and writes nothing before its first commit. */
export class FileStore implements Store {
  /** What the last `load` met. */
  readonly reader: JournalReader;
  /** How often it has folded the file, which moves the lines. */
  folds = 0;
  private unlock?: Release;
  private descriptor?: number;
  private length = 0;
  /** Where the latest checkpoint has its mark, and its size. */
  private saved = { start: 0, bytes: 0 };
  private upkeep?: AbortController;
  private syncing?: Promise<unknown>;

  constructor(
    readonly path: string,
    private readonly options: FileStoreOptions = {},
  ) {
    this.reader = new JournalReader(path, (inbox) => inbox.records());
  }

  lock(): void {
    const { takeLock = lock } = this.options;
    this.unlock ??= writing(this.path, () => takeLock(this.path));
  }

  load(whole: boolean): Generator<string | Uint8Array, void> {
    this.lock();
    return this.reader.load(whole);
  }

  /** After `load`: migrates an earlier format, or drops an unfinished commit. The first commit does so otherwise. */
  *prepare(): Steps {
    const { path, reader, options } = this;
    if (this.descriptor !== undefined) return;
    const isEmpty = reader.soundLength === 0;
    if (isEmpty) this.dropLeftovers();
    const copy = reader.isLegacy && !isEmpty ? yield* migrate(reader) : undefined;
    if (copy) options.onNotice?.(`${path}: it is now in today's format, and the file as it was is ${copy}`);
    // By its path: Windows will not truncate a descriptor that was opened to append.
    else if (existsSync(path) && (isEmpty || reader.tornLine))
      writing(path, () => truncateSync(path, reader.soundLength));
    const descriptor = this.openToAppend();
    const last = this.length > 0 && withFile(path, 'r', (file) => bytesAt(file, this.length - 1, 1)[0]);
    if (last === false) syncFolderOf(beside(path, ''));
    else if (last !== NEWLINE) this.append(descriptor, '\n');
    this.saved = reader.checkpoint ?? { start: 0, bytes: 0 };
  }

  /** Has the first commit take the place of all that was loaded. */
  startOver(): void {
    this.reader.soundLength = 0;
    rmSync(beside(this.path, '.inbox'), { force: true });
  }

  commit({ records, checkpoint }: Turn): void | Promise<void> {
    if (!this.unlock) throw new Error(`${this.path}: the journal must be loaded before it is written`);
    runNow(this.prepare());
    const descriptor = this.descriptor as number;
    if (fstatSync(descriptor).size !== this.length)
      throw new Error(`${this.path}: another program has changed the journal`);
    let text = '';
    for (const record of records) {
      text += `${record}\n`;
      if (text.length < CHUNK_BYTES) continue;
      this.append(descriptor, text);
      text = '';
    }
    this.append(descriptor, text);
    // A restore that meets a retraction must read the whole journal.
    const isDue = !this.upkeep && (this.isCheckpointDue || records.some(isRetraction));
    const upkeep = isDue ? this.beginCheckpoint(descriptor, checkpoint?.()) : undefined;
    const finish = (): void => upkeep && this.keepUp(upkeep);
    if (records.length === 0 || !this.options.isAsync) {
      if (records.length > 0) writing(this.path, () => fdatasyncSync(descriptor));
      finish();
      return undefined;
    }
    const syncing = promisify(fdatasync)(descriptor);
    this.syncing = syncing.catch(() => undefined);
    return syncing.then(finish, (error: unknown) =>
      writing(this.path, () => {
        throw error;
      }),
    );
  }

  close(): void {
    this.upkeep?.abort();
    this.closeDescriptor();
    this.unlock?.();
    this.unlock = undefined;
  }

  private get isCheckpointDue(): boolean {
    const { start, bytes } = this.saved;
    return this.length - start > Math.max(LEAST_BYTES_SAVED, bytes / MOST_REWRITTEN);
  }

  /** Marks its place, and gives the rest of the work. */
  private beginCheckpoint(descriptor: number, bytes: Uint8Array | undefined): Steps | undefined {
    if (!bytes) return undefined;
    const { reader } = this;
    const now = (this.options.now ?? Date.now)();
    const isFoldDue = now - (reader.foldedAt ??= now) >= FOLD_EVERY;
    if (isFoldDue) reader.foldedAt = now;
    const mark = newMark(reader.foldedAt);
    this.saved = { start: this.length, bytes: bytes.length };
    this.append(descriptor, `${mark}\n`);
    return this.saveAndFold(mark, bytes, isFoldDue ? now : undefined);
  }

  private *saveAndFold(mark: string, bytes: Uint8Array, foldsAt?: number): Steps {
    const { path, saved } = this;
    yield* writeCheckpointFile(path, mark, bytes);
    const fold = new Fold(path, saved.start);
    if (foldsAt === undefined || !(yield* fold.survey(foldsAt))) return;
    const { folds } = this;
    try {
      yield* rewrite(path, fold.lines(), (draft) => {
        const rest = withFile(path, 'r', (file) => bytesAt(file, saved.start, this.length - saved.start));
        withFile(draft, 'a', (file) => {
          writeFileSync(file, rest);
          fdatasyncSync(file);
        });
        this.folds++;
        this.closeDescriptor();
        return [];
      });
    } finally {
      const since = this.length - saved.start;
      if (this.folds > folds) this.openToAppend();
      saved.start = this.length - since;
    }
  }

  /** The journal is whole without this work, so a failure of it stops nothing. */
  private keepUp(work: Steps): void {
    if (!this.unlock) return;
    const tell = (error: unknown): void =>
      this.options.onNotice?.(`${this.path}: no checkpoint or fold could be written: ${causeOf(error)}`);
    if (this.options.givesWay) {
      const { signal } = (this.upkeep = new AbortController());
      void runInSlices(work, signal)
        .catch((error: unknown) => signal.aborted || tell(error))
        .finally(() => (this.upkeep = undefined));
      return;
    }
    try {
      runNow(work);
    } catch (error) {
      tell(error);
    }
  }

  /** Of a run whose journal is gone. */
  private dropLeftovers(): void {
    const { path } = this;
    const inbox = beside(path, '.inbox');
    if (existsSync(inbox))
      this.options.onNotice?.(
        `${path} is missing or empty, so a new run begins. If you did not mean that, it is damaged: its inbox is kept as ${keepCopy(inbox)}`,
      );
    for (const each of [inbox, checkpointPathOf(path)]) writing(each, () => rmSync(each, { force: true }));
  }

  private openToAppend(): number {
    const descriptor = (this.descriptor = writing(this.path, () => openSync(this.path, 'a')));
    this.length = fstatSync(descriptor).size;
    return descriptor;
  }

  private closeDescriptor(): void {
    const { descriptor, syncing } = this;
    [this.descriptor, this.syncing] = [undefined, undefined];
    if (descriptor === undefined) return;
    if (syncing) void syncing.then(() => closeSync(descriptor));
    else closeSync(descriptor);
  }

  private append(descriptor: number, text: string): void {
    const bytes = Buffer.from(text);
    writing(this.path, () => writeFileSync(descriptor, bytes));
    this.length += bytes.length;
  }
}
