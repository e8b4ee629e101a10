import { createHash } from 'node:crypto';
import { type Fields, isFields } from '../../../src/core/fields.js';
import { InputError, quote } from '../../../src/core/input-error.js';
import type { Mapped, Mapper } from './mapper.js';
import { isCounted } from './mapping-file.js';
import type { Scope } from './values.js';

// Debezium sends each change of a table's row as its `before` and `after`, with an `op`: c for an insert, r for a row of a
// snapshot, u for an update and d for a delete. It may send any of them twice.

/** The fields of `source` that place a change in the log of PostgreSQL, MySQL, SQL Server or Oracle. */
const POSITION = ['lsn', 'file', 'pos', 'row', 'change_lsn', 'event_serial_no', 'scn', 'rs_id', 'ssn'];
/** MySQL's that outlast a failover, where it has them. */
const GLOBAL_POSITION = ['gtid', 'row'];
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

/** A message that was flattened is its row. Unless it says what was done, an update would pass for a repeat. */
function changeIn(message: unknown, needsOp: boolean): Change {
  if (isFields(message) && 'op' in message && isFields(message.source)) return message as unknown as Change;
  if (!isFields(message) || (needsOp && !('__op' in message)))
    throw new InputError(
      'it has no "op" and "source", as a change has. If it is flattened, add the field op',
    );
  const op = String(message.__deleted) === 'true' ? 'd' : (message.__op ?? 'c');
  return op === 'd' ? { op, before: message } : { op, after: message };
}

/** The same for a change that is sent again. */
function tagOf({ source = {} }: Change, events: readonly Mapped[]): string {
  const position = ((source as Fields).gtid ? GLOBAL_POSITION : POSITION).map(
    (field) => (source as Fields)[field],
  );
  return createHash('sha256')
    .update(JSON.stringify([position, events]))
    .digest('hex')
    .slice(0, TAG_DIGITS);
}

/** What a connector puts in a column whose value the log lacks. */
const isFiller = (value: unknown): boolean =>
  !value || (typeof value === 'string' && /^(1970-01-01|AA==$)/.test(value));

const scaled = ({ market, event }: Mapped, by: number, suffix: string): Mapped => ({
  market,
  event: { ...event, quantity: by * (event.quantity as number), id: `${event.id as string}${suffix}` },
});

/** A sale that changes is reversed, and made anew. */
function corrections(change: Change, old: readonly Mapped[], now: readonly Mapped[]): Mapped[] {
  const tag = tagOf(change, [...old, ...now]);
  const lacking = (these: readonly Mapped[], those: readonly Mapped[]): Mapped[] => {
    const texts = new Set(those.map((each) => JSON.stringify(each)));
    return these.filter((each) => !texts.has(JSON.stringify(each)));
  };
  return [
    // The old sale comes again first. It is a repeat, unless a snapshot has yet to reach its row.
    ...lacking(old, now).flatMap((each) => [each, scaled(each, -1, `@${tag}-`)]),
    // A sale of nothing takes the row's own id, so that a later snapshot passes for a repeat.
    ...lacking(now, old).flatMap((each) => [scaled(each, 1, `@${tag}+`), scaled(each, 0, '')]),
  ];
}

/** A time with no offset is on the shop's clock, which is near enough to UTC for a bound. */
const isBefore = ({ event: { time } }: Mapped, since: number): boolean =>
  Date.parse(String(time).replace(/(?<=:\d\d(\.\d+)?)(?<![+-]\d\d:\d\d)$/, 'Z')) < since;

/** The events of one of Debezium's messages. */
export function eventsOfChange(mapper: Mapper, scope: Scope, place: string): Mapped[] {
  const { type, debezium } = mapper.mapping;
  const change = changeIn(scope.message, isCounted(type));
  const { op, before, after } = change;
  if (!['c', 'r', 'u', 'd'].includes(op as string) || (op === 'd' && debezium?.deletes === 'ignore'))
    return [];
  if (op !== 'd' && !isFields(after))
    throw new InputError(`after must be a table's row, not ${quote(after)}`);
  const eventsOf = (message: unknown): Mapped[] =>
    isFields(message) ? mapper.map({ ...scope, message }, place) : [];
  const recent = (events: Mapped[]): Mapped[] => events.filter((each) => !isBefore(each, mapper.since));
  if (!isCounted(type) && op !== 'd') return eventsOf(after);
  if (op === 'c' || op === 'r') return recent(eventsOf(after));
  if (type === 'visits') throw new InputError('it changes a count of visits, and those can only be added to');
  if (type !== 'sale' && type !== 'good') return [];

  // An old row may have its key alone, and a filter would pass over that with no word.
  if (mapper.columns.every((get) => isFiller(get({ ...scope, message: before }))))
    throw new InputError(NO_BEFORE);
  if (type === 'sale') return recent(corrections(change, eventsOf(before), eventsOf(after)));
  const time = new Date(scope.timestamp).toISOString();
  return eventsOf(before).map(({ market, event: { name, sku } }) => ({
    market,
    event: { type, time, name, sku, retired: true },
  }));
}
