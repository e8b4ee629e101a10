import type { Steps } from '../../io/steps.js';
import { checkSum, lineOf, readLine } from '../format/lines.js';
import { KEPT_FOR, type StoredRecord } from '../format/records.js';
import { isMark } from './checkpoint-file.js';
import { fileLines } from './file-lines.js';

// Only a line's head is read, since batches are most of the file.
const BATCH = /^\{"type":"batch","batch":(\d+),"source":"(?:[^"\\]|\\.)*","at":\d+,"settledIn":(\d+)/;
const WANTED = /^\{"type":"(clock|note|retraction)"/;

/** What a journal no longer needs. Its age goes by the time of receipt, since the shop's own clock may be a mistake. */
export class Fold {
  /** The round that was open `KEPT_FOR` ago. */
  private round = 0;
  /** By name: the byte at which the last note begins. */
  private readonly lastNotes = new Map<string, number>();
  private firstSettledIn = Infinity;

  /** @param end The fold is of the bytes before this, where the latest checkpoint has its mark. */
  constructor(
    private readonly path: string,
    private readonly end: number,
  ) {}

  /** Says whether there is a batch to fold. */
  *survey(now: number): Steps<boolean> {
    for (const { text, start } of fileLines(this.path)) {
      if (start >= this.end) break;
      this.firstSettledIn = Math.min(this.firstSettledIn, Number(BATCH.exec(text)?.[2] ?? Infinity));
      const record = WANTED.test(text) ? (JSON.parse(readLine(text).json) as StoredRecord) : undefined;
      if (record?.type === 'clock' && (record.at ?? 0) < now - KEPT_FOR) this.round = record.round;
      if (record?.type === 'retraction') this.round = 0;
      if (record?.type === 'note') this.lastNotes.set(record.name, start);
      yield;
    }
    return this.firstSettledIn <= this.round;
  }

  /** Each run of needless lines becomes one `folded` record. Throws at a damaged line. */
  *lines(): Generator<string> {
    const lastNotes = new Set(this.lastNotes.values());
    let folded: { from: number; batch: number; number: number; hasMore: boolean } | undefined;
    function* ending(): Generator<string> {
      if (!folded) return;
      const { from, batch, number, hasMore } = folded;
      yield lineOf(JSON.stringify({ type: 'folded', from, batch } satisfies StoredRecord), number, hasMore);
      folded = undefined;
    }
    for (const { text, start } of fileLines(this.path)) {
      if (start >= this.end) break;
      if (isMark(text)) continue;
      const [, batch = 0, settledIn = Infinity] = (BATCH.exec(text) ?? []) as (string | undefined)[];
      if (Number(settledIn) <= this.round || (text.startsWith('{"type":"note"') && !lastNotes.has(start))) {
        const { number, hasMore } = readLine(text);
        folded = {
          from: folded?.from ?? number,
          batch: Math.max(folded?.batch ?? 0, Number(batch)),
          number,
          hasMore,
        };
        continue;
      }
      checkSum(text);
      yield* ending();
      yield text;
    }
    yield* ending();
  }
}
