import { existsSync, readFileSync } from 'node:fs';
import { InputError } from '../../../src/core/input-error.js';
import { parseMessage } from '../../io/json-lines.js';
import { faultAt } from '../file/damage.js';
import { type FileLine, NEWLINE, fileLines, isJson, isTorn } from '../file/file-lines.js';
import { hasSum, lineOf, readLine } from '../format/lines.js';
import type { StoredRecord } from '../format/records.js';
import type { InboxFile } from './inbox-file.js';
import { isProvisional, isShopsProblem, upgraded } from './records.js';

export const JOURNAL_START = '{"type":"problem"';

/** Whether a lone line could be the start of ours. Any other file, given by mistake, must never be emptied. */
const mayOpenJournal = (text: string): boolean =>
  JOURNAL_START.startsWith(text.slice(0, JOURNAL_START.length));

export interface LegacyReading {
  /** Hears where the records begin that a crash left unfinished. */
  onTorn(start: number): void;
  /** Gives a shop's inbox, as `InboxFile` has it for this open round. */
  inboxRecords(openRound: number): ReturnType<InboxFile['records']>;
}

function recordIn({ text }: FileLine, isShop: boolean | undefined): [StoredRecord | undefined, boolean] {
  // A run that is exported from Kafka goes on in today's format from where it was upgraded.
  if (hasSum(text)) return [JSON.parse(readLine(text).json) as StoredRecord, !!isShop];
  if (isShop === undefined && !isJson(text)) throw new InputError('this is not a journal');
  const record = parseMessage(text);
  if (isShop === undefined && record.type !== 'problem')
    throw new InputError('a journal begins with a record of type "problem"');
  const isOfShop = isShop ?? isShopsProblem(record);
  return [upgraded(record, isOfShop), isOfShop];
}

/** A journal of format 1, 2 or 3 and the files beside it, as the lines of today's format. It writes nothing. */
export function* legacyLines(path: string, reading: LegacyReading): Generator<string, void> {
  let [number, openRound, hasBatches] = [0, 1, false];
  let isShop: boolean | undefined;
  /** A shop's `events` and `sales` count only once their clock or problem has followed them. */
  let held: [FileLine, StoredRecord][] = [];
  let tornAt: number | undefined;
  const numbered = (record: StoredRecord): string => lineOf(JSON.stringify(record), ++number, false);

  for (const line of fileLines(path)) {
    if (
      (isShop !== undefined || mayOpenJournal(line.text)) &&
      line.bytes.at(-1) !== NEWLINE &&
      isTorn(line.bytes)
    ) {
      tornAt = line.start;
      break;
    }
    let blamed = line;
    try {
      let record;
      [record, isShop] = recordIn(line, isShop);
      if (record) held.push([line, record]);
      if (!record || isProvisional(record)) continue;
      if (record.type === 'clock') openRound = record.round;
      hasBatches ||= record.type === 'batch';
      for ([blamed, record] of held) yield numbered(record);
      held = [];
    } catch (error) {
      throw faultAt(path, blamed, error);
    }
  }
  tornAt = held.at(0)?.[0].start ?? tornAt;
  if (tornAt !== undefined) reading.onTorn(tornAt);
  if (!isShop) return;
  if (!hasBatches) for (const record of reading.inboxRecords(openRound)) yield numbered(record);
  // A pipeline's last delivered round. A file that a power cut has emptied reads as 0.
  if (existsSync(`${path}.sent`))
    yield numbered({
      type: 'note',
      name: 'delivered',
      value: Number(readFileSync(`${path}.sent`, 'utf8')) || 0,
    });
}
