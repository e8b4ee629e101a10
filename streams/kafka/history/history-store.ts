import type { Store, Turn } from '../../../src/core/store.js';
import type { Steps } from '../../io/steps.js';
import { checkpointOf } from '../../store/format/checkpoint.js';
import { NewerFormat } from '../../store/format/records.js';
import { restore } from '../../store/restore.js';
import type { StoredRun } from '../../store/stored-run.js';
import type { Outbox } from '../outbox.js';
import { legacyRun } from './legacy-run.js';
import { DamagedRecord, type RunRecords, atOffset, bytesOf, faultAtOffset } from './run-records.js';
import { type RunLabel, UnreadableSnapshot, readSnapshot, snapshotOf } from './snapshot.js';

/** One market's store in a partition's history. A commit goes into the partition's next transaction, with the output. */
export class HistoryStore implements Store {
  label: RunLabel;
  /** Of the records that it has committed, to a restore. */
  cost = 0;

  /** @param records As the partition's restore read them. None for a new run. */
  constructor(
    private readonly name: string,
    private readonly partition: { readonly outbox: Outbox },
    private records?: RunRecords,
  ) {
    this.label = { id: records?.id, heardAt: records?.heardAt ?? 0 };
  }

  /** Only a partition that was read from its start can be given whole. */
  *load(whole: boolean): Generator<string | Uint8Array, void> {
    const { records } = this;
    if (!records) return;
    const { snapshot, journal, notes } = records;
    if (whole && snapshot)
      throw new DamagedRecord(snapshot.offset, new UnreadableSnapshot('a snapshot cannot be read'));
    if (snapshot && !snapshot.isLegacy) {
      const { checkpoint, ...label } = atOffset(snapshot.offset, () => readSnapshot(bytesOf(snapshot)));
      this.takeLabel(label);
      yield checkpoint;
    } else if (snapshot ?? journal.at(0)?.isLegacy ?? notes.length > 0) {
      const { stored, label } = legacyRun(records);
      if (label) this.takeLabel(label);
      yield checkpointOf(stored) as Buffer;
    }
    for (const { text, offset, isLegacy } of journal) {
      try {
        if (!isLegacy) for (const line of text.split('\n')) yield line;
      } catch (error) {
        throw faultAtOffset(offset, error);
      }
    }
  }

  commit({ records }: Turn): void {
    this.cost += this.partition.outbox.record('journal', this.name, records);
  }

  /** Writes a checkpoint of all that has been committed, and gives its cost. */
  snapshot(checkpoint: Uint8Array): number {
    return this.partition.outbox.snapshot(this.name, snapshotOf(this.label, checkpoint));
  }

  /** Throws a `DamagedRecord` if the records make no sense. It then lets go of them. */
  *restore(): Steps<StoredRun> {
    const records = this.records as RunRecords;
    const { spare, fault, journal, notes, base } = records;
    try {
      if (fault) throw fault;
      const run = yield* restore(this, { forgets: true });
      if (!run) throw new DamagedRecord(base.place.offset, 'it has no problem');
      this.records = undefined;
      return run;
    } catch (thrown) {
      const isKnown = thrown instanceof DamagedRecord || thrown instanceof NewerFormat;
      const error = isKnown ? thrown : new DamagedRecord(journal.at(-1)?.offset ?? base.place.offset, thrown);
      if (!(error instanceof DamagedRecord && spare && error.offset < spare.snapshot.offset)) throw error;
      const later = { journal: journal.slice(spare.journal), notes: notes.slice(spare.notes) };
      this.records = { ...records, ...later, snapshot: spare.snapshot, spare: undefined, fault: undefined };
      return yield* this.restore();
    }
  }

  private takeLabel({ id, heardAt }: RunLabel): void {
    this.label = { id: id ?? this.label.id, heardAt: this.records?.heardAt ?? heardAt };
  }
}
