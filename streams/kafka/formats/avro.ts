import avro, { type Schema, type Type } from 'avsc';
import { type Fields, isFields } from '../../../src/core/fields.js';
import { DAY } from '../../../src/shop/time/durations.js';
import { decimalOf, isConnectType, plainValue, timeOf } from './connect.js';

// Reads Avro into plain JSON values: times as RFC 3339 text, decimals as numbers, and a union as its value alone.

/** How many of a timestamp's units make a millisecond. */
const PER_MILLISECOND: Readonly<Partial<Record<string, bigint>>> = {
  millis: 1n,
  micros: 1000n,
  nanos: 1_000_000n,
};

/** A long with more digits than a number holds becomes text, so that neighbouring ids stay apart. */
function longType(logicalType: unknown, connectName?: unknown): Type {
  const [, local, unit = ''] = /^(local-)?timestamp-(\w+)$/.exec(String(logicalType)) ?? [];
  const scale = PER_MILLISECOND[unit];
  const fromBuffer = (bytes: Buffer): unknown => {
    const long = bytes.readBigInt64LE();
    const plain = plainValue(long, connectName);
    if (plain !== long) return plain;
    const time = scale && timeOf(Number(long / scale));
    if (time) return local ? time.slice(0, -1) : time;
    return Number.isSafeInteger(Number(long)) ? Number(long) : String(long);
  };
  const unused = (): never => {
    throw new Error('this type only reads');
  };
  const others = { toBuffer: unused, fromJSON: unused, toJSON: unused, isValid: unused, compare: unused };
  return avro.types.LongType.__with({ fromBuffer, ...others });
}

function logical(read: (value: never, schema: Fields) => unknown): typeof avro.types.LogicalType {
  // avsc freezes a type as it is made, so its schema cannot be a field.
  const schemas = new WeakMap<object, Fields>();
  return class extends avro.types.LogicalType {
    constructor(schema: Schema, options?: object) {
      super(schema, options);
      schemas.set(this, schema as Fields);
    }

    override _fromValue(value: unknown): unknown {
      return read(value as never, schemas.get(this) ?? {});
    }
  };
}

/** A record of one field has the same bytes as the field, and gives a place to hang a logical type. */
const boxed = (type: unknown, logicalType: 'union' | 'item'): Fields => ({
  type: 'record',
  logicalType,
  fields: [{ name: 'value', type }],
});

/**
 * Defaults are dropped: a message that is read with its writer's schema needs none.
 *
 * @param isConnect Whether Kafka Connect's names for types are heeded.
 */
function adapted(schema: unknown, isConnect: boolean): unknown {
  const inner = (part: unknown): unknown => adapted(part, isConnect);
  if (Array.isArray(schema)) return boxed(schema.map(inner), 'union');
  if (!isFields(schema)) return schema === 'long' ? longType(undefined) : schema;
  const [{ type, fields }, name] = [schema, isConnect ? schema['connect.name'] : undefined];
  if (type === 'long') return longType(schema.logicalType, name);
  if (type === 'array') return { type, items: boxed(inner(schema.items), 'item') };
  if (type === 'map') return { type, values: boxed(inner(schema.values), 'item') };
  const own = isConnectType(name) ? { ...schema, logicalType: 'connect' } : schema;
  if (!Array.isArray(fields)) return own;
  return { ...own, fields: fields.map((field: Fields) => ({ name: field.name, type: inner(field.type) })) };
}

/** @param schemas The texts of those that the last refers to, and then the last. */
export function avroReader(schemas: readonly string[], isConnect = false): (payload: Buffer) => unknown {
  let itemsLeft = 0;
  const logicalTypes = {
    decimal: logical((bytes: Buffer, { scale }) => decimalOf(bytes, scale)),
    connect: logical((value, schema) =>
      plainValue(value, schema['connect.name'], schema['connect.parameters'] ?? schema),
    ),
    date: logical((days: number) => timeOf(days * DAY)?.split('T')[0] ?? days),
    union: logical(({ value }: { value: { unwrap(): unknown } | null }) => value?.unwrap() ?? null),
    // A damaged message may claim a list of billions, and avsc would try to read them all.
    item: logical(({ value }: Fields) => {
      if (itemsLeft-- === 0) throw new Error('a list is longer than the message');
      return value;
    }),
  };
  const registry = {};
  const types = schemas.map((text) =>
    avro.Type.forSchema(adapted(JSON.parse(text), isConnect) as Schema, {
      registry,
      logicalTypes,
      wrapUnions: true,
      omitRecordMethods: true,
    }),
  );
  const type = types[types.length - 1];
  return (payload) => {
    itemsLeft = payload.length;
    return type.fromBuffer(payload) as unknown;
  };
}
