import { isUtf8 } from 'node:buffer';
import { StringDecoder } from 'node:string_decoder';
import { prefixed } from './framing.js';

const QUOTED_BYTES = 10_000;
/** In base 64, beside the text, so many still fit in one record. */
const KEPT_BYTES = 500_000;

/** A message, as a dead letter holds it. */
export interface Quoted {
  /** Its start, as text. */
  readonly message: string | null;
  /** Its bytes, where text would not keep them. */
  readonly base64?: string;
}

export function quoted(bytes: Buffer | null): Quoted {
  if (!bytes) return { message: null };
  // This leaves out a character that the cut would halve.
  const message = new StringDecoder().write(bytes.subarray(0, QUOTED_BYTES));
  return isUtf8(bytes) && !prefixed(bytes)
    ? { message }
    : { message, base64: bytes.toString('base64', 0, KEPT_BYTES) };
}
