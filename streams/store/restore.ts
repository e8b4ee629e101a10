import type { Fields } from '../../src/core/fields.js';
import { InputError, at, quote } from '../../src/core/input-error.js';
import type { SetAside } from '../../src/core/machine.js';
import { isPromiseLike } from '../../src/core/maybe-async.js';
import type { Store } from '../../src/core/store.js';
import { Transcript } from '../../src/problems/transcript.js';
import { parseShopProblem } from '../../src/shop/intake/parse-problem.js';
import { Tally } from '../../src/shop/intake/tally.js';
import type { Entry } from '../../src/shop/ledger/entries.js';
import type { Steps } from '../io/steps.js';
import { notesIn } from './format/batches.js';
import { readCheckpoint } from './format/checkpoint.js';
import { readLine } from './format/lines.js';
import { RecordReader, type Retractions, isRetraction } from './format/record-reader.js';
import {
  FORMAT_VERSION,
  NewerFormat,
  type StoredRecord,
  type StoredRetraction,
  checkVersion,
} from './format/records.js';
import { loadCarried } from './legacy/notes.js';
import { type StoredRun, goBackTo, runFrom } from './stored-run.js';

export interface RestoreOptions {
  /** Whether a market of rounds drops those that its learner no longer uses. */
  readonly forgets?: boolean;
  /** Gains those that are met. */
  readonly retractions?: Retractions;
  /** With this, no checkpoint is used. After a retraction it hears the earlier records again. */
  readonly onRecord?: (record: StoredRecord) => void;
  /** Says which records to leave out. With this too, no checkpoint is used, and all `retractions` must be given. */
  readonly withholds?: (record: StoredRecord, number: number) => boolean;
}

/** In characters. A pause costs as much as a short record. */
const READ_AT_ONCE = 16_384;

/** A run as its store has it, or undefined if that is empty. It asks no learner anything, and writes nothing. */
export function* restore(
  store: Pick<Store, 'load'>,
  options: RestoreOptions = {},
): Steps<StoredRun | undefined> {
  const retractions = options.retractions ?? new Map<number, number>();
  for (let whole = !!(options.onRecord ?? options.withholds); ; whole = true) {
    const restoration = new Restoration(whole, { ...options, retractions });
    const known = retractions.size;
    if (
      yield* eachItem(
        store,
        whole,
        (item) => restoration.take(item),
        () => restoration.due,
      )
    )
      return restoration.end();
    if (retractions.size > known)
      for (const [number, { since }] of yield* retractionsIn(store)) retractions.set(number, since);
  }
}

type Item = string | Uint8Array;

/**
 * Gives `take` a store's items until it says that it cannot go on. Says whether it got to the end.
 *
 * @param due Gives the number of the next record, for an error.
 */
function* eachItem(
  store: Pick<Store, 'load'>,
  whole: boolean,
  take: (item: Item) => boolean,
  due: () => number,
): Steps<boolean> {
  const source = (yield store.load(whole)) as Iterable<Item> | AsyncIterable<Item>;
  const items = Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  try {
    for (let unpaused = 0; ;) {
      const coming = items.next();
      const mayPause = isPromiseLike(coming) || unpaused > READ_AT_ONCE;
      const next = (mayPause ? yield coming : coming) as IteratorResult<Item, unknown>;
      if (next.done) return true;
      unpaused = (mayPause ? 0 : unpaused) + ((next.value as Item | null)?.length ?? 0);
      const number = due();
      try {
        if (!take(next.value)) return false;
      } catch (error) {
        yield* blame(items, error, number);
      }
    }
  } finally {
    void items.return?.();
  }
}

/** All of a store's lines, unchecked. */
export function* eachLine(store: Pick<Store, 'load'>, hear: (line: string) => void): Steps {
  let count = 0;
  const take = (item: Item): boolean => {
    if (typeof item === 'string') hear(item);
    return true;
  };
  yield* eachItem(store, true, take, () => ++count);
}

/** By their numbers. */
export function* retractionsIn(store: Pick<Store, 'load'>): Steps<Map<number, StoredRetraction>> {
  const found = new Map<number, StoredRetraction>();
  yield* eachLine(store, (line) => {
    const read = isRetraction(line) && readLine(line);
    if (read) found.set(read.number, JSON.parse(read.json) as StoredRetraction);
  });
  return found;
}

class Restoration {
  private run?: StoredRun;
  private reader: RecordReader;

  constructor(
    private readonly isWhole: boolean,
    private readonly options: RestoreOptions & { readonly retractions: Retractions },
  ) {
    this.reader = new RecordReader(0, options.retractions);
  }

  get due(): number {
    return this.reader.number + 1;
  }

  end(): StoredRun | undefined {
    const { run, reader } = this;
    if (reader.isWithinCommit)
      throw new InputError(`the store ends within a commit: record ${reader.number + 1} is missing`);
    if (run) run.lastRecord = reader.number;
    return run;
  }

  /** Says whether it can go on. */
  take(item: Item): boolean {
    const { forgets = false, retractions, onRecord, withholds } = this.options;
    if (typeof item !== 'string') {
      if (!((item as unknown) instanceof Uint8Array))
        throw new InputError(`load must give each record as text, not ${quote(item)}`);
      const run = this.run ? undefined : readCheckpoint(item, forgets);
      // A run that began under an earlier release may have no other form, and no batch lies before that.
      if (this.run ?? (this.isWhole && run?.lastBatch !== 0))
        throw new InputError('the store gave a checkpoint in the place of a record');
      this.run = run;
      this.reader = new RecordReader(this.run?.lastRecord, retractions);
      return this.run !== undefined;
    }
    const record = this.reader.read(item);
    if (!record) return true;
    if (record.type === 'retraction' && !retractions.has(this.reader.number)) {
      retractions.set(this.reader.number, record.since);
      return false;
    }
    if (record.type === 'problem') checkVersion({ ...record }, FORMAT_VERSION);
    if (withholds?.(record, this.reader.number)) return true;
    if (this.run) add(this.run, record, this.reader.number);
    else this.run = runFrom(begunBy(record, forgets));
    onRecord?.(record);
    return true;
  }
}

/** A store that is a generator may catch the error, and throw one that says where the record lies. */
function* blame(items: Iterator<Item> | AsyncIterator<Item>, error: unknown, number: number): Steps<never> {
  try {
    yield items.throw?.(error);
  } catch (thrown) {
    if (thrown !== error) throw thrown;
  }
  if (error instanceof InputError) error.message = `the store's record ${number}: ${error.message}`;
  throw error;
}

export function begunBy(record: StoredRecord, forgets: boolean): StoredRun['past'] {
  if (record.type !== 'problem') throw new InputError('a journal begins with a record of type "problem"');
  const isShop = (record.problem as Fields | null | undefined)?.kind === 'shop';
  return isShop
    ? new Tally(at('problem', () => parseShopProblem(record.problem)))
    : new Transcript({ ...record }, forgets);
}

/** Undefined for a record that is none of the ledger's. */
export function entryIn(record: StoredRecord): Entry | undefined {
  switch (record.type) {
    case 'problem':
      return { type: 'problem', problem: at('problem', () => parseShopProblem(record.problem)) };
    case 'events':
    case 'sales':
    case 'clock':
    case 'history':
    case 'store':
    case 'action':
      return record;
    case 'tests':
      return record.spell === undefined ? undefined : { ...record, spell: record.spell };
    default:
      return undefined;
  }
}

function add(run: StoredRun, record: StoredRecord, number: number): void {
  switch (record.type) {
    case 'note':
      run.notes.set(record.name, record.value);
      return;
    case 'warning':
    case 'setAside':
    case 'takenBack':
    case 'result':
    case 'failed': {
      const { after, ...message } = record;
      run.messages.push({ after, message });
      if (message.type === 'setAside') run.setAside = message as SetAside;
      return;
    }
    case 'revived':
      run.setAside = undefined;
      return;
    case 'folded':
    case 'retraction':
    case 'batch':
      run.lastBatch = Math.max(run.lastBatch, record.batch);
      if (record.type === 'retraction') goBackTo(run, record.round ?? run.lastRound, number);
      if (record.type !== 'batch') return;
      break;
    case 'action':
      run.lastRound = record.round;
  }
  if (run.past instanceof Tally) addToShop(run.past, record);
  else run.past.add(record as Fields);
}

function addToShop(tally: Tally, record: StoredRecord): void {
  const entry = entryIn(record);
  if (entry) tally.restore(entry);
  else if (record.type === 'batch') for (const note of notesIn(record)) tally.inbox.load(note);
  else if (record.type === 'inbox') loadCarried(tally, record.frame);
  else if (record.type !== 'tests')
    throw new NewerFormat(`it has the type ${quote(record.type)}, which must be from a newer release`);
}
