import { createHash } from 'node:crypto';
import { type Fields, isFields } from '../../../src/core/fields.js';
import { InputError } from '../../../src/core/input-error.js';
import type { Mapped, Mapper } from './mapper.js';
import { isCounted } from './mapping-file.js';
import type { Scope } from './values.js';

// Debezium sends each change of a table's row as its `before` and `after`, with an `op`: c for an insert, r for a row of a
// snapshot, u for an update and d for a delete. It may send any of them twice.

/** The fields of `source` that place a change in the log of PostgreSQL, MySQL, SQL Server or Oracle. */
const POSITION = ['ts_ms', 'lsn', 'file', 'pos', 'row', 'change_lsn', 'event_serial_no', 'scn'];
/** Enough to tell one row's changes apart. */
const TAG_DIGITS = 12;

const NO_BEFORE =
  "it changes a row, and does not say what that held. Have the database log whole rows, as PostgreSQL does under REPLICA IDENTITY FULL, and do not flatten Debezium's messages";

interface Change {
  readonly op: unknown;
  readonly before?: unknown;
  readonly after?: unknown;
  readonly source?: unknown;
}

/** A message that was flattened is its row, perhaps with marks of what was done to it. */
function changeIn(message: unknown): Change {
  if (!isFields(message)) return { op: undefined };
  if ('op' in message && isFields(message.source)) return message as unknown as Change;
  const op = String(message.__deleted) === 'true' ? 'd' : (message.__op ?? 'c');
  return op === 'd' ? { op, before: message } : { op, after: message };
}

/** The same for a change that is sent again. */
const tagOf = ({ source }: Change): string =>
  createHash('sha256')
    .update(JSON.stringify(POSITION.map((field) => (source as Fields | undefined)?.[field])))
    .digest('hex')
    .slice(0, TAG_DIGITS);

const scaled = ({ market, event }: Mapped, by: number, suffix: string): Mapped => ({
  market,
  event: { ...event, quantity: by * (event.quantity as number), id: `${event.id as string}${suffix}` },
});

/** A sale that changes is reversed, and made anew. */
function corrections(old: readonly Mapped[], now: readonly Mapped[], tag: string): Mapped[] {
  const lacking = (these: readonly Mapped[], those: readonly Mapped[]): Mapped[] => {
    const texts = new Set(those.map((each) => JSON.stringify(each)));
    return these.filter((each) => !texts.has(JSON.stringify(each)));
  };
  return [
    ...lacking(old, now).map((each) => scaled(each, -1, `@${tag}-`)),
    // A sale of nothing takes the row's own id, so that a later snapshot passes for a repeat.
    ...lacking(now, old).flatMap((each) => [scaled(each, 1, `@${tag}+`), scaled(each, 0, '')]),
  ];
}

/** A time with no offset is on the shop's clock, which is near enough to UTC for a bound. */
const isBefore = ({ event: { time } }: Mapped, since: number): boolean =>
  Date.parse(String(time).replace(/(?<=:\d\d(\.\d+)?)(?<![+-]\d\d:\d\d)$/, 'Z')) < since;

/** The events of one of Debezium's messages. */
export function eventsOfChange(mapper: Mapper, scope: Scope, place: string): Mapped[] {
  const [change, { type, debezium }] = [changeIn(scope.message), mapper.mapping];
  const { op, before, after } = change;
  if (!['c', 'r', 'u', 'd'].includes(op as string) || (op === 'd' && debezium?.deletes === 'ignore'))
    return [];
  const eventsOf = (message: unknown): Mapped[] =>
    isFields(message) ? mapper.map({ ...scope, message }, place) : [];
  if (!isCounted(type)) {
    if (op !== 'd') return eventsOf(after);
    if (type !== 'good') return [];
  } else if (op === 'c' || op === 'r') return eventsOf(after).filter((each) => !isBefore(each, mapper.since));
  if (type === 'visits') throw new InputError('it changes a count of visits, and those can only be added to');

  if (!isFields(before)) throw new InputError(NO_BEFORE);
  try {
    // A delete may give the row's key alone, which a filter would pass over with no word.
    if (op === 'd') mapper.unfiltered({ ...scope, message: before }, place);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${NO_BEFORE}: ${error.message}`) : error;
  }
  if (type !== 'good')
    return corrections(eventsOf(before), eventsOf(after), tagOf(change)).filter(
      (each) => !isBefore(each, mapper.since),
    );
  const time = new Date(scope.timestamp).toISOString();
  return eventsOf(before).map(({ market, event: { name, sku } }) => ({
    market,
    event: { type, time, name, sku, retired: true },
  }));
}
