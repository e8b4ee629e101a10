import { Subject } from 'rxjs';
import type { TakenBack } from '../../../src/shop/machine/batches.js';
import type { FileStore } from '../../store/file/file-store.js';
import type { PlacedMessage, StoredRun } from '../../store/stored-run.js';
import { ActionIndex } from './action-index.js';

/** A place in what a market has said: after a round's action, and perhaps after so many of its notices. */
export interface FeedPlace {
  readonly round: number;
  readonly notices?: number;
}

export interface FeedItem {
  readonly text: string;
  /** The place just after it, and that as text. */
  readonly cursor: FeedPlace;
  readonly id: string;
}

export function cursorAt(id: string): FeedPlace | undefined {
  if (!/^\d+(\.\d+)?$/.test(id)) return undefined;
  const numbers = id.split('.').map(Number);
  return { round: numbers[0], notices: numbers.at(1) };
}

/** All that a market has said, in order: its actions, which are read from its journal, and the notices between them. */
export class Feed {
  /** Fires when there is more, or the market has stopped. */
  readonly news = new Subject<void>();
  /** The latest. Reports are not kept. */
  report?: object;
  private readonly index: ActionIndex;
  private readonly notices: readonly PlacedMessage[];

  constructor(
    store: FileStore,
    private readonly run: StoredRun,
  ) {
    [this.index, this.notices] = [new ActionIndex(store, run), run.messages];
  }

  /** That of the last action. */
  get lastRound(): number {
    return this.run.lastRound;
  }

  get lastTakenBack(): TakenBack | undefined {
    return this.notices.findLast(({ message }) => message.type === 'takenBack')?.message as
      TakenBack | undefined;
  }

  /** A reader that is in a round which has been taken back goes on from the word of that. */
  placed(cursor: FeedPlace): FeedPlace {
    const isPassed = ({ after, message }: PlacedMessage, k: number): boolean =>
      message.type === 'takenBack' &&
      after < cursor.round &&
      cursor.round <= (message.was as number) &&
      (cursor.notices === undefined ? cursor.round > this.lastRound : k >= cursor.notices);
    const notices = this.notices.findLastIndex(isPassed);
    return notices < 0 ? cursor : { round: this.notices[notices].after, notices };
  }

  /** Rejects if what follows this round cannot all be read. */
  async check(after: number): Promise<void> {
    if (after < this.lastRound) await this.index.placesOf(after, this.lastRound);
  }

  hasAfter(cursor: FeedPlace): boolean {
    return cursor.round < this.lastRound || this.firstNotice(cursor) < this.notices.length;
  }

  /** What follows the cursor as of now, a few at a time. */
  async *after(cursor: FeedPlace): AsyncGenerator<FeedItem[], void> {
    const [last, noticeCount] = [this.lastRound, this.notices.length];
    let [{ round }, next] = [cursor, this.firstNotice(cursor)];
    const noticesBefore = (limit: number): FeedItem[] => {
      const items: FeedItem[] = [];
      while (next < noticeCount && this.notices[next].after < limit) {
        const text = JSON.stringify(this.notices[next++].message);
        items.push({ text, cursor: { round, notices: next }, id: `${round}.${next}` });
      }
      return items;
    };
    while (round < last && last <= this.lastRound) {
      yield (await this.index.read(round, last)).flatMap((action) => {
        const before = noticesBefore(action.round);
        round = action.round;
        return [...before, { text: action.text, cursor: { round }, id: String(round) }];
      });
    }
    if (next < noticeCount) yield noticesBefore(Infinity);
  }

  private firstNotice({ round, notices }: FeedPlace): number {
    return notices ?? this.notices.findLastIndex(({ after }) => after < round) + 1;
  }
}
