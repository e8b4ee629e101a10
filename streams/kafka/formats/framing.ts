import type { IHeaders } from 'kafkajs';

// A Schema Registry's serialisers name a message's schema by a zero byte and a 32-bit id, or a one and a 16-byte GUID.
// That comes before the message, which no JSON begins like, or else in a header.

const [ID_BYTES, GUID_BYTES] = [5, 17];

export type Side = 'key' | 'value';

export interface Framed {
  /** An id, or a GUID. */
  readonly schema: number | string;
  readonly payload: Buffer;
}

export function prefixed(bytes: Buffer): Framed | undefined {
  if (bytes[0] === 0 && bytes.length >= ID_BYTES)
    return { schema: bytes.readInt32BE(1), payload: bytes.subarray(ID_BYTES) };
  if (bytes[0] !== 1 || bytes.length < GUID_BYTES) return undefined;
  const schema = bytes.toString('hex', 1, GUID_BYTES).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  return { schema, payload: bytes.subarray(GUID_BYTES) };
}

/** Undefined for a message that names no schema. */
export function unframed(
  bytes: Buffer | null,
  headers: IHeaders | undefined,
  side: Side,
): Framed | undefined {
  if (bytes === null) return undefined;
  const given = headers?.[side === 'key' ? '__key_schema_id' : '__value_schema_id'];
  const header = Array.isArray(given) ? given.at(-1) : given;
  const named = Buffer.isBuffer(header) ? prefixed(header) : undefined;
  return named ? { schema: named.schema, payload: bytes } : prefixed(bytes);
}
