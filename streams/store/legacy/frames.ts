import { createHash } from 'node:crypto';
import { fstatSync } from 'node:fs';
import { deserialize } from 'node:v8';
import { bytesAt } from '../file/disk.js';

// A frame is a value in V8's serialisation, which keeps typed arrays whole and which later Nodes promise to read.
// Before it come its length, a round, and a checksum of both.

const NUMBER_BYTES = 4;
const CHECKSUM_BYTES = 8;
const HEADER_BYTES = 2 * NUMBER_BYTES + CHECKSUM_BYTES;

/** The first byte of V8's serialisation. Then come its version, and the tag of a list or an object. */
const V8_MARK = 0xff;
const V8_TAGS = [...Buffer.from('Ao')];
const V8_HEAD_BYTES = 3;

/** A stretch of the file, in bytes from its start. */
interface Stretch {
  readonly start: number;
  readonly end: number;
}

export interface Frame extends Stretch {
  readonly state: 'sound';
  readonly round: number;
  readonly body: Buffer;
}

/** `torn` is the start of a last frame, whose writing a crash cut short. `damaged` is anything else. */
export interface Gap extends Stretch {
  readonly state: 'torn' | 'damaged';
  /** What it held, if only its length is wrong. */
  readonly recovered?: Frame;
}

const checksumOf = (header: Buffer, body: Buffer): Buffer =>
  createHash('sha256')
    .update(header.subarray(0, 2 * NUMBER_BYTES))
    .update(body)
    .digest()
    .subarray(0, CHECKSUM_BYTES);

/** The whole file, in order. One frame at a time, since together they may be large. */
export function* framesIn(descriptor: number): Generator<Frame | Gap> {
  const { size } = fstatSync(descriptor);
  for (let start = 0; start < size;) {
    const piece = frameAt(descriptor, start, size) ?? gapAt(descriptor, start, size);
    yield piece;
    start = piece.end;
  }
}

function frameAt(descriptor: number, start: number, size: number, trueLength?: number): Frame | undefined {
  const header = bytesAt(descriptor, start, HEADER_BYTES);
  if (trueLength !== undefined) header.writeUInt32LE(trueLength, 0);
  const end = start + HEADER_BYTES + header.readUInt32LE(0);
  if (end > size) return undefined;
  const body = bytesAt(descriptor, start + HEADER_BYTES, end - start - HEADER_BYTES);
  if (!checksumOf(header, body).equals(header.subarray(2 * NUMBER_BYTES))) return undefined;
  return { state: 'sound', round: header.readUInt32LE(NUMBER_BYTES), body, start, end };
}

/** It reaches to the next sound frame. A length cannot say where that is, since it may be what is damaged. */
function gapAt(descriptor: number, start: number, size: number): Gap {
  const rest = bytesAt(descriptor, start, size - start);
  let length = rest.length;
  for (let at = HEADER_BYTES; (at = rest.indexOf(V8_MARK, at + 1)) >= 0;) {
    if (!opensValue(rest.subarray(at)) || !frameAt(descriptor, start + at - HEADER_BYTES, size)) continue;
    length = at - HEADER_BYTES;
    break;
  }
  const end = start + length;
  if (end === size && isTorn(rest)) return { state: 'torn', start, end };
  const recovered =
    length > HEADER_BYTES ? frameAt(descriptor, start, size, length - HEADER_BYTES) : undefined;
  return { state: 'damaged', start, end, recovered };
}

const opensValue = (body: Buffer): boolean =>
  body[0] === V8_MARK && (body.length < V8_HEAD_BYTES || V8_TAGS.includes(body[V8_HEAD_BYTES - 1]));

/** A crash leaves less than a header, or a header and less than its value. Zeros may hide any number of frames. */
function isTorn(tail: Buffer): boolean {
  if (tail.length <= HEADER_BYTES) return true;
  const body = tail.subarray(HEADER_BYTES);
  if (body.length >= tail.readUInt32LE(0) || !opensValue(body)) return false;
  try {
    deserialize(body);
    return false;
  } catch {
    return true;
  }
}
