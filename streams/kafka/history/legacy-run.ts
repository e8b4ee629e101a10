import type { Fields } from '../../../src/core/fields.js';
import type { SetAside } from '../../../src/core/machine.js';
import { Transcript } from '../../../src/problems/transcript.js';
import type { Note } from '../../../src/shop/intake/inbox.js';
import { type SavedTally, Tally } from '../../../src/shop/intake/tally.js';
import { parseMessage } from '../../io/json-lines.js';
import { deserialized } from '../../store/format/checkpoint.js';
import { type PackedRounds, unpack } from '../../store/format/packed-rounds.js';
import { type LegacyNote, loadNote } from '../../store/legacy/notes.js';
import { type EarlierLedger, upgradedLedger } from '../../store/legacy/saved-ledger.js';
import { isShopsProblem, upgraded } from '../../store/legacy/records.js';
import { begunBy, entryIn } from '../../store/restore.js';
import { type StoredRun, runFrom } from '../../store/stored-run.js';
import { Recount } from './recount.js';
import { DamagedRecord, type Lines, type RunRecords, atOffset, bytesOf } from './run-records.js';
import { type RunLabel, UnreadableSnapshot } from './snapshot.js';

// The part of a run that versions 1 and 2 of the history hold. The topic is never rewritten, so its records in today's
// format follow these, numbered from 1.

const SNAPSHOT_LAYOUT = 2;

interface Snapshot extends RunLabel {
  readonly layout: number;
  readonly setAside?: SetAside;
  readonly past:
    | PackedRounds
    | {
        readonly tally: Pick<SavedTally, 'roster'> & { readonly ledger: EarlierLedger };
        readonly notes: LegacyNote[];
      };
}

/** A run of sales is one flat list, with this many entries for each. */
const SALE_WIDTH = 7;
type Row = [number, number, string, number, number, number, string | null];

type StoredNote =
  SetAside | { readonly type: 'revived' } | { readonly type: 'sales'; readonly rows: unknown[] } | LegacyNote;

function* salesIn(rows: readonly unknown[]): Generator<Note> {
  for (let k = 0; k < rows.length; k += SALE_WIDTH) {
    const [round, elapsed, good, store, units, revenue, id] = rows.slice(k, k + SALE_WIDTH) as Row;
    yield { type: 'sale', sale: { round, elapsed, good, store, units, revenue, id: id ?? undefined } };
  }
}

function readSnapshot(
  bytes: Buffer,
): Omit<Snapshot, 'past'> & { past: StoredRun['past']; notes: LegacyNote[] } {
  try {
    const { past, ...rest } = deserialized(bytes) as Snapshot;
    if (rest.layout !== SNAPSHOT_LAYOUT) throw new Error(`its layout is ${rest.layout}`);
    return 'tally' in past
      ? {
          ...rest,
          past: Tally.load({ ...past.tally, ledger: upgradedLedger(past.tally.ledger), inbox: [] }),
          notes: past.notes,
        }
      : { ...rest, past: unpack(past, true), notes: [] };
  } catch (cause) {
    throw new UnreadableSnapshot('a snapshot cannot be read', { cause });
  }
}

function forEachRecord(all: readonly Lines[], take: (record: Fields) => void): void {
  for (const { text, offset, isLegacy } of all)
    if (isLegacy) atOffset(offset, () => text.split('\n').forEach((line) => take(parseMessage(line))));
}

/** Throws a `DamagedRecord` if the records make no sense. */
export function legacyRun(run: RunRecords): { readonly stored: StoredRun; readonly label?: RunLabel } {
  const { snapshot: saved } = run;
  const snapshot = saved && atOffset(saved.offset, () => readSnapshot(bytesOf(saved)));
  let { past, setAside } = snapshot ?? {};
  const forEachNote = (take: (note: LegacyNote) => void): void => {
    snapshot?.notes.forEach(take);
    forEachRecord(run.notes, (record) => {
      const note = record as unknown as StoredNote;
      if (note.type === 'setAside') setAside = note;
      else if (note.type === 'revived') setAside = undefined;
      else for (const each of note.type === 'sales' ? salesIn(note.rows) : [note]) take(each);
    });
  };
  const notes: LegacyNote[] = [];
  if (run.hadDoubledNotes) forEachNote((note) => notes.push(note));
  const recount = run.hadDoubledNotes ? new Recount(notes) : undefined;

  forEachRecord(run.journal, (fields) => {
    const record = upgraded(fields, past ? past instanceof Tally : isShopsProblem(fields));
    if (!record) return;
    if (!past) past = begunBy(record, true);
    else if (past instanceof Transcript) past.add({ ...record });
    else {
      const entry = entryIn(record);
      if (entry) past.restore(recount?.corrected(entry, past) ?? entry);
    }
  });
  const restored = past;
  if (!restored)
    throw new DamagedRecord(run.notes.at(0)?.offset ?? run.base.place.offset, 'it has no problem');
  forEachNote((note) => restored instanceof Tally && loadNote(restored, note));
  const lastRound =
    restored instanceof Tally
      ? (restored.ledger.lastAction?.round ?? 0)
      : restored.round - (restored.open ? 0 : 1);
  return { stored: { ...runFrom(restored), setAside, lastRound }, label: snapshot };
}
