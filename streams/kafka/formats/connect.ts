import { type Fields, isFields } from '../../../src/core/fields.js';
import { DAY } from '../../../src/shop/time/durations.js';

// Kafka Connect writes dates, times and decimals as integers and bytes, and only a schema's name says which. See "Data
// type mappings" in the manual of Debezium's PostgreSQL connector.

/** By schema name: how many of its units make a millisecond. None has a time zone. */
const TIMESTAMPS: Readonly<Partial<Record<string, number>>> = {
  'org.apache.kafka.connect.data.Timestamp': 1,
  'io.debezium.time.Timestamp': 1,
  'io.debezium.time.MicroTimestamp': 1e3,
  'io.debezium.time.NanoTimestamp': 1e6,
};
const DATES: readonly unknown[] = ['org.apache.kafka.connect.data.Date', 'io.debezium.time.Date'];

/** As against the name of a table's rows. */
export const isConnectType = (name: unknown): boolean =>
  /^(io\.debezium\.(time|data)|org\.apache\.kafka\.connect\.data)\./.test(String(name));

/** Some systems write "never" as the largest long, which is no date. */
export function timeOf(milliseconds: number): string | undefined {
  const date = new Date(milliseconds);
  return Number.isNaN(date.getTime()) ? undefined : date.toISOString();
}

/** The bytes are a whole number in two's complement, high byte first. */
export function decimalOf(bytes: Buffer, scale: unknown = 0): number {
  const whole = BigInt.asIntN(8 * bytes.length, BigInt(`0x0${bytes.toString('hex')}`));
  return Number(`${whole}e${-Number(scale)}`);
}

/** A value as plain JSON would have it, by the name of its schema. Bytes may be in base 64. */
export function plainValue(value: unknown, name: unknown, parameters?: unknown): unknown {
  const bytesOf = (given: unknown): Buffer =>
    Buffer.isBuffer(given) ? given : Buffer.from(String(given), 'base64');
  const unit = TIMESTAMPS[String(name)];
  if (value === null || value === undefined) return value;
  if (unit) return timeOf(Number(value) / unit)?.slice(0, -1) ?? value;
  if (DATES.includes(name)) return timeOf(Number(value) * DAY)?.split('T')[0] ?? value;
  // Its text ends with a Z, whatever the column's zone.
  if (name === 'io.debezium.time.IsoTimestamp' && typeof value === 'string') return value.replace(/Z$/, '');
  if (name === 'io.debezium.data.VariableScaleDecimal' && isFields(value))
    return decimalOf(bytesOf(value.value), value.scale);
  const isDecimal = name === 'org.apache.kafka.connect.data.Decimal' && typeof value !== 'number';
  return isDecimal ? decimalOf(bytesOf(value), (parameters as Fields | undefined)?.scale) : value;
}

function bySchema(value: unknown, { name, parameters, fields, items }: Fields): unknown {
  const plain = plainValue(value, name, parameters);
  if (Array.isArray(plain) && isFields(items)) return plain.map((item) => bySchema(item, items));
  if (!isFields(plain) || !Array.isArray(fields)) return plain;
  return Object.fromEntries(
    fields
      .filter(isFields)
      .map((schema) => [String(schema.field), bySchema(plain[String(schema.field)], schema)]),
  );
}

/** The `payload` of a message that Connect's JSON converter wrote with its `schema`. Any other is left as it is. */
export const withoutSchema = (message: unknown): unknown =>
  isFields(message) && 'payload' in message && 'schema' in message && Object.keys(message).length === 2
    ? bySchema(message.payload, isFields(message.schema) ? message.schema : {})
    : message;
