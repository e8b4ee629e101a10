import { InputError } from '../../../src/core/input-error.js';
import { readLine } from './lines.js';
import type { StoredRecord } from './records.js';

/** By a retraction's number: that of the first record which it makes void. */
export type Retractions = Map<number, number>;

export const isRetraction = (line: string): boolean => line.startsWith('{"type":"retraction"');

/** What was said and noted has happened, whatever is taken back. */
const STANDING: readonly StoredRecord['type'][] = [
  'retraction',
  'note',
  'warning',
  'setAside',
  'takenBack',
  'revived',
  'result',
  'failed',
];

/** Checks that lines are sound and in order, and passes over those that are doubled or void. */
export class RecordReader {
  /** Whether the last line's commit goes on. */
  isWithinCommit = false;
  /** Of the records read, from the one numbered `first`. */
  private readonly sums: number[] = [];
  private first?: number;

  /** @param number That of the last record that is known already. */
  constructor(
    public number = 0,
    private readonly retractions: Retractions = new Map(),
  ) {}

  /** Throws an `InputError` if the line is damaged, or one before it is missing. */
  read(line: string): StoredRecord | undefined {
    const { json, number, hasMore, sum } = readLine(line);
    if (number <= this.number) {
      if (((this.sums[number - (this.first ?? Infinity)] as number | undefined) ?? sum) === sum)
        return undefined;
      throw new InputError(`two different records have the number ${number}, as when a run has two writers`);
    }
    const record = JSON.parse(json) as StoredRecord;
    if ((record.type === 'folded' ? record.from : number) !== this.number + 1)
      throw new InputError(`record ${this.number + 1} is missing`);
    this.sums[number - (this.first ??= number)] = sum;
    this.number = number;
    this.isWithinCommit = hasMore;
    return this.retractions.size > 0 && this.isVoid(number) && !STANDING.includes(record.type)
      ? undefined
      : record;
  }

  private isVoid(number: number): boolean {
    for (const [end, since] of this.retractions) if (since <= number && number < end) return true;
    return false;
  }
}
