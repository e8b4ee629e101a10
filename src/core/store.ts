import type { Ack, Cursor } from './machine.js';

/** All that a run has done since its last commit. */
export interface Turn<Stored = string, Message = object> {
  readonly records: readonly Stored[];
  /** What is emitted once the commit is done. A store with an outbox may write it in the same transaction. */
  readonly output: readonly (Message | Ack)[];
  /** That of the last input answered, if it had one. A run's records hold it too. */
  readonly cursor?: Cursor;
  /**
   * Gives bytes that stand for all the records so far, these included, if the run can be saved just now. It takes as
   * long as they are large, and must be called before `commit` returns or awaits.
   */
  readonly checkpoint?: () => Uint8Array | undefined;
}

/**
 * Where one run lasts: a list of records that only grows. Each is a line of text with its own number and checksum.
 *
 * @example
 * const rows: string[] = [];
 * const store: Store = { load: () => rows, commit: ({ records }) => void rows.push(...records) };
 */
export interface Store<Stored = string, Message = object> {
  /** The records, oldest first. Unless `whole`, it may give a checkpoint, and then only the records that came after it. */
  load(
    whole: boolean,
  ):
    | Iterable<Stored | Uint8Array>
    | AsyncIterable<Stored | Uint8Array>
    | PromiseLike<Iterable<Stored | Uint8Array>>;
  /** Adds all of the turn's records or none, and is done once they would outlast a crash. Commits never overlap. */
  commit(turn: Turn<Stored, Message>): void | PromiseLike<void>;
  /** The run has stopped. After an unsubscription, a commit may still be under way. The store may be loaded again. */
  close?(): void | PromiseLike<void>;
}
