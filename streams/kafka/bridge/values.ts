import { type Fields, isFields } from '../../../src/core/fields.js';
import { InputError, quote } from '../../../src/core/input-error.js';
import { DAY } from '../../../src/shop/time/durations.js';
import { decimalOf } from '../formats/connect.js';
import { type FieldSource, isInLine } from './mapping-file.js';

/** What a path may look into. */
export interface Scope {
  readonly message: unknown;
  /** The entry of the `each` list. */
  readonly line?: unknown;
  /** Read only if a path asks for it. */
  readonly key: (isWhole: boolean) => unknown;
  /** Kafka's own, in milliseconds since 1970. */
  readonly timestamp: number;
}

export type Getter = (scope: Scope) => unknown;

const TEXT_FIELDS = ['market', 'good', 'store', 'name', 'group', 'id', 'sku', 'order'];
const NUMBER_FIELDS = [
  'quantity',
  'count',
  'price',
  'unitCost',
  'start',
  'min',
  'max',
  'stock',
  'round',
  'profit',
];
const MILLISECONDS = { days: DAY, seconds: 1000, milliseconds: 1, microseconds: 1e-3, nanoseconds: 1e-6 };
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

const BASE_64 = /^(?:[\w+/]{4})*(?:[\w+/]{4}|[\w+/]{3}=|[\w+/]{2}==)$/;
const HAS_OFFSET = /\d(z|[+-]\d\d:?\d\d)$/i;

const ownField = (holder: unknown, name: string): unknown =>
  typeof holder === 'object' && holder !== null && Object.hasOwn(holder, name)
    ? (holder as Fields)[name]
    : undefined;

/** A name may hold dots itself, as in a message that was flattened, or a branch of a union in Avro's JSON. */
function walked(holder: unknown, steps: readonly string[]): unknown {
  if (steps.length === 0) return holder;
  for (let count = 1; count <= steps.length; count++) {
    const inner = ownField(holder, steps.slice(0, count).join('.'));
    const found = inner === undefined ? undefined : walked(inner, steps.slice(count));
    if ((found ?? undefined) !== undefined) return found;
  }
  return undefined;
}

function walker(path: string): (root: unknown) => unknown {
  const steps = path === '' ? [] : path.split('.');
  return (root) => walked(root, steps);
}

export function getterAt(path: string, each?: string): Getter {
  const below = (start: string): ((root: unknown) => unknown) => walker(path.slice(start.length + 1));
  if (path === '$timestamp') return ({ timestamp }) => new Date(timestamp).toISOString();
  if (isInLine(path, '$key')) {
    const walk = below('$key');
    return ({ key }) => walk(key(path === '$key'));
  }
  if (each !== undefined && isInLine(path, each)) {
    const walk = below(each);
    return ({ line }) => walk(line);
  }
  const walk = walker(path);
  return ({ message }) => walk(message);
}

function numberIn(value: unknown, path: string): number {
  const number = typeof value === 'string' && DECIMAL.test(value.trim()) ? Number(value) : value;
  if (typeof number === 'number' && Number.isFinite(number)) return number;
  const advice =
    typeof value === 'string' && BASE_64.test(value) ? '; for a decimal in base 64, give its "scale"' : '';
  throw new InputError(`${path} must be a number, not ${quote(value)}${advice}`);
}

/** A decimal of Kafka Connect's, written with no schema. One whose column has no fixed scale brings its own. */
function unscaled(value: unknown, scale: number | undefined): unknown {
  const [bytes, places] = isFields(value) ? [value.value, value.scale] : [value, scale];
  const isDecimal = typeof places === 'number' && typeof bytes === 'string' && BASE_64.test(bytes);
  return isDecimal ? decimalOf(Buffer.from(bytes, 'base64'), places) : value;
}

function textIn(value: unknown, path: string): string {
  if (typeof value === 'string' && value !== '') return value;
  if (typeof value !== 'number')
    throw new InputError(`${path} must be text or a number, not ${quote(value)}`);
  // Neighbouring numbers of that size have been read as one.
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER)
    throw new InputError(`${path} has too many digits; send it as text`);
  return String(value);
}

function timeIn(value: unknown, path: string, { epoch, zone }: FieldSource): unknown {
  const isCount = typeof value === 'number' || (typeof value === 'string' && DECIMAL.test(value));
  if (!isCount)
    return zone === 'utc' && typeof value === 'string' && value.includes(':') && !HAS_OFFSET.test(value)
      ? `${value}Z`
      : value;
  if (!epoch)
    throw new InputError(`${path} is a number, so the mapping must give its "epoch", such as "seconds"`);
  const date = new Date(Number(value) * MILLISECONDS[epoch]);
  if (!(date.getUTCFullYear() < 10_000))
    throw new InputError(`${path} is too large for a time in ${epoch}: ${quote(value)}`);
  const time = date.toISOString();
  return epoch === 'days' ? time.split('T')[0] : zone === 'shop' ? time.slice(0, -1) : time;
}

/** Gives the value of one of our fields, in the type that it takes. Undefined leaves the field out. */
export function getterOf(field: string, source: FieldSource, each: string | undefined): Getter {
  const {
    path = source.join?.join(', '),
    join,
    value: constant,
    names,
    epoch,
    scale,
    divideBy,
    per,
  } = source;
  if (path === undefined) return () => constant;
  const parts = (join ?? [path]).map((part) => ({ part, get: getterAt(part, each) }));
  const getCount = per === undefined ? undefined : getterAt(per, each);
  const isNumber = NUMBER_FIELDS.includes(field) || (divideBy ?? per ?? scale) !== undefined;

  const amountIn = (value: unknown, scope: Scope): number => {
    const amount = numberIn(unscaled(value, scale), path) / (divideBy ?? 1);
    if (!getCount) return amount;
    const count = numberIn(unscaled(getCount(scope), undefined), per ?? '');
    // A refund's total may or may not have a sign. Its quantity has.
    if (count < 0) return Math.abs(amount / count);
    if (count === 0 && amount !== 0) throw new InputError(`${per} is 0, so ${path} cannot be shared out`);
    return count === 0 ? 0 : amount / count;
  };
  return (scope) => {
    const found = parts.map(({ get }) => get(scope) ?? undefined);
    const gap = found.indexOf(undefined);
    if (gap >= 0 && source.default === undefined) throw new InputError(`${parts[gap].part} is missing`);
    if (gap >= 0) return source.default ?? undefined;
    let value = join ? found.map((part, k) => textIn(part, join[k])).join('/') : found[0];
    if (names) value = ownField(names, typeof value === 'string' ? value : JSON.stringify(value)) ?? value;
    if (field === 'time' || epoch) return timeIn(value, path, source);
    if (isNumber) return amountIn(value, scope);
    return TEXT_FIELDS.includes(field) ? textIn(value, path) : value;
  };
}
