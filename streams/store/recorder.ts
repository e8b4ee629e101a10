import type { Fields } from '../../src/core/fields.js';
import type { Cursor, SetAside } from '../../src/core/machine.js';
import { type MaybePromise, andThen } from '../../src/core/maybe-async.js';
import type { Store, Turn } from '../../src/core/store.js';
import type { Note } from '../../src/shop/intake/inbox.js';
import { Tally } from '../../src/shop/intake/tally.js';
import type { ShopRecord } from '../../src/shop/machine/event-machine.js';
import { type BatchHead, BatchPart } from './format/batches.js';
import { checkpointOf } from './format/checkpoint.js';
import { storedEntry } from './format/entries.js';
import { lineOf } from './format/lines.js';
import type { StoredRecord } from './format/records.js';
import { type PlacedMessage, type StoredRun, goBackTo } from './stored-run.js';
import type { Restatement } from './undo/take-back.js';

export interface RecorderOptions {
  /** Where its events come from, unless `beginBatch` says. */
  readonly source: string;
  /** Whether it records warnings, the result and being set aside, as a service must. Default: false. */
  readonly keepsMessages?: boolean;
  /** Whether the run's past keeps up with its records, so that it can be saved. Default: true. */
  readonly canSave?: boolean;
  /** The time of receipt. */
  readonly now?: () => number;
  /** Hears each commit's lines. */
  readonly onLines?: (lines: readonly string[]) => void;
}

/** Where a batch came from. */
export type Origin = Omit<BatchHead, 'batch' | 'at'>;

const NOTE_TYPES: ReadonlySet<string> = new Set<Note['type']>([
  'sale',
  'repeat',
  'statement',
  'notices',
  'storeEvent',
  'clockEvent',
]);

const isNote = (record: ShopRecord): record is Note => NOTE_TYPES.has(record.type);

const KEPT_MESSAGES: readonly unknown[] = ['warning', 'setAside', 'takenBack', 'result', 'failed'];

/**
 * Stands between a machine and its store, and writes the one stored format. `commit` is `take` and then `flush`; a
 * transport that commits many turns together calls those apart.
 */
export class Recorder implements Pick<Store<object>, 'commit'> {
  /** The JSON of the records since the last flush. */
  private records: string[] = [];
  private output: object[] = [];
  private readonly changedNotes = new Set<string>();
  /** An action is recorded and then said, and need not be written out twice. */
  private readonly actionTexts = new Map<object, string>();
  private part?: BatchPart;
  private batch?: { readonly origin: Origin; readonly lasts: boolean; number?: number };
  /** From the start of a commit until it has succeeded. */
  private isCommitting = false;
  private isClosed = false;
  private readonly now: () => number;

  /** @param machine The run's. */
  constructor(
    private readonly store: Store,
    readonly run: StoredRun,
    private readonly machine: { readonly setAside?: SetAside },
    private readonly options: RecorderOptions,
  ) {
    this.now = options.now ?? Date.now;
  }

  /** Whether any wait for a flush. */
  get hasRecords(): boolean {
    return this.records.length > 0 || this.part !== undefined;
  }

  commit(turn: Turn<object>): MaybePromise<void> {
    this.take(turn);
    return this.flush();
  }

  take({ records, output, cursor }: Turn<object>): void {
    const { run } = this;
    if (this.actionTexts.size > 0) this.actionTexts.clear();
    for (const record of records as readonly ShopRecord[]) this.record(record);
    for (const message of output as readonly Fields[]) if (message.type !== 'ack') this.hear(message);
    if (run.setAside && !this.machine.setAside) {
      run.setAside = undefined;
      this.write({ type: 'revived' });
    }
    if (cursor !== undefined) this.note('cursor', cursor);
  }

  /** Keeps a value with the run, from the next flush on. */
  note(name: string, value: unknown): void {
    this.run.notes.set(name, value);
    this.changedNotes.add(name);
  }

  /** Records a message in its place among the actions. */
  keep({ after, message }: PlacedMessage): void {
    if (message.type === 'setAside') this.run.setAside = message as unknown as SetAside;
    this.run.messages.push({ after, message });
    this.write({ ...message, after } as StoredRecord);
  }

  /** Until `endBatch`, events are one batch, and an edit is this sender's. Otherwise each flush has a batch of its own. */
  beginBatch(origin: Origin): void {
    this.endPart();
    this.batch = { origin, lasts: true };
  }

  /** Gives its number, if it had any events. */
  endBatch(): number | undefined {
    const { number } = this.batch ?? {};
    this.endPart();
    this.batch = undefined;
    return number;
  }

  /** Of a message of the last turn taken. */
  textOf(message: object): string {
    return this.actionTexts.get(message) ?? JSON.stringify(message);
  }

  /** Commits all that has been taken. It writes nothing while a commit is under way, or once one has failed. */
  flush(): MaybePromise<void> {
    const { run, output } = this;
    if (this.isCommitting || this.isClosed) return undefined;
    if (this.batch?.lasts) this.endPart();
    else this.endBatch();
    for (const name of this.changedNotes) this.write({ type: 'note', name, value: run.notes.get(name) });
    const cursor = this.changedNotes.has('cursor') ? (run.notes.get('cursor') as Cursor) : undefined;
    const records = this.records.map((json, k, all) => lineOf(json, ++run.lastRecord, k < all.length - 1));
    [this.records, this.output, this.isCommitting] = [[], [], true];
    this.changedNotes.clear();
    this.options.onLines?.(records);
    return andThen(this.store.commit({ records, output, cursor, checkpoint: this.checkpoint }), () => {
      this.isCommitting = false;
    });
  }

  /** Lets go of the store. What has not been flushed is lost. */
  close(): MaybePromise<void> {
    if (this.isClosed) return undefined;
    this.isClosed = true;
    return this.store.close?.();
  }

  /** Only straight after a flush. */
  readonly checkpoint = (): Uint8Array | undefined =>
    this.options.canSave === false ? undefined : checkpointOf(this.run);

  private record(record: ShopRecord): void {
    if (isNote(record)) {
      const batch = (this.batch ??= { origin: { source: this.options.source }, lasts: false });
      batch.number ??= ++this.run.lastBatch;
      this.part ??= new BatchPart({ ...batch.origin, batch: batch.number, at: this.now() });
      if (this.part.add(record)) this.endPart();
      return;
    }
    const stamp = { at: this.now(), by: this.batch?.origin.by };
    if (record.type === 'action') this.actionTexts.set(record, this.write(record));
    else if (record.type !== 'retraction') this.write(storedEntry(record, stamp));
    else {
      const { records, ...head } = record as Restatement;
      this.write({ ...head, ...stamp, restated: records.length });
      goBackTo(this.run, head.round ?? 0, this.run.lastRecord + this.records.length);
      for (const each of records) this.write(each);
      if (this.batch) this.batch.number = undefined;
    }
  }

  private hear(message: Fields): void {
    const { run } = this;
    this.output.push(message);
    if (message.type === 'action') run.lastRound = message.round as number;
    if (this.options.keepsMessages && KEPT_MESSAGES.includes(message.type))
      this.keep({ after: run.lastRound, message });
  }

  private write(record: StoredRecord): string {
    this.endPart();
    const json = JSON.stringify(record);
    this.records.push(json);
    return json;
  }

  private endPart(): void {
    const { part, run } = this;
    this.part = undefined;
    if (part && run.past instanceof Tally) this.write(part.recordFor(run.past.ledger));
  }
}
