import type { Fields } from '../../src/core/fields.js';
import { tabulate } from '../../src/math/vector.js';
import type { SenderWarning } from '../host/uncounted.js';
import { withSum } from '../store/format/lines.js';
import type { Quoted } from './formats/quoted.js';
import { type Kind, restoreCostOf, recordKeyOf } from './history/format.js';

/** Below a broker's default limit of 1 MB. A record that the broker refused would block its whole partition. */
export const LARGEST_RECORD = 900_000;
/** In UTF-8, a unit of a string takes at most three bytes. */
const fits = (text: string): boolean =>
  3 * text.length <= LARGEST_RECORD || Buffer.byteLength(text) <= LARGEST_RECORD;

export interface Outgoing {
  readonly key: string;
  readonly value: string | Buffer;
  readonly headers?: Record<string, string>;
}

export interface DeadLetter extends Quoted {
  readonly market: string | null;
  readonly reason: string;
  readonly partition: number;
  readonly offset: string;
}

/** Something for the log, once it is committed. */
export interface Incident {
  readonly what: string;
  readonly market: string;
  readonly cause: string;
}

const piecesOf = (bytes: Buffer, size: number): Buffer[] =>
  tabulate(Math.ceil(bytes.length / size), (k) => bytes.subarray(k * size, (k + 1) * size));

/** Each part has all the other fields, and a share of each list. */
function inParts(message: Fields, parts: number): string[] {
  const texts = tabulate(parts, (k) => {
    const share = (list: unknown[]): unknown[] =>
      list.slice(Math.ceil((k * list.length) / parts), Math.ceil(((k + 1) * list.length) / parts));
    const fields = Object.entries(message).map(([name, value]) => [
      name,
      Array.isArray(value) ? share(value) : value,
    ]);
    return JSON.stringify({ ...Object.fromEntries(fields), part: k + 1, parts });
  });
  return texts.every(fits) ? texts : inParts(message, 2 * parts);
}

/** What one transaction writes. No record in it is too large for the broker. */
export class Outbox {
  readonly actions: Outgoing[] = [];
  readonly history: Outgoing[] = [];
  readonly deadLetters: DeadLetter[] = [];
  readonly incidents: Incident[] = [];
  readonly warnings: (SenderWarning & { readonly market: string })[] = [];
  repeated = 0;
  early = 0;
  /** Of its history, to a restore. */
  cost = 0;

  get isEmpty(): boolean {
    return this.actions.length + this.history.length + this.deadLetters.length === 0;
  }

  say(market: string, text: string): void {
    const parts = fits(text)
      ? [text]
      : inParts(JSON.parse(text) as Fields, Math.ceil(Buffer.byteLength(text) / LARGEST_RECORD));
    for (const value of parts) this.actions.push({ key: market, value });
  }

  /** Writes lines of JSON in few records, and cuts a line only if it is too large alone. Gives their cost. */
  record(kind: Kind, market: string, lines: readonly string[]): number {
    if (lines.length === 0) return 0;
    const length = lines.reduce((total, line) => total + line.length, 0);
    const text = lines.length === 1 || length <= LARGEST_RECORD ? lines.join('\n') : undefined;
    if (text !== undefined && fits(text)) return this.put(recordKeyOf(kind, market), [text]);
    if (lines.length === 1)
      return this.put(recordKeyOf(kind, market), piecesOf(Buffer.from(lines[0]), LARGEST_RECORD));
    const half = lines.length >> 1;
    return this.record(kind, market, lines.slice(0, half)) + this.record(kind, market, lines.slice(half));
  }

  /** Writes one of the service's own records, with its kind and a checksum. Gives its cost. */
  mark(kind: 'begin' | 'end' | 'waiting' | 'ended', market: string, fields: object): number {
    return this.record(kind, market, [withSum(JSON.stringify({ type: kind, ...fields }))]);
  }

  /** In base 64, so that the history stays text. Gives its cost. */
  snapshot(market: string, bytes: Buffer): number {
    const pieces = piecesOf(bytes, (3 * LARGEST_RECORD) / 4).map((piece) => piece.toString('base64'));
    return this.put(recordKeyOf('snapshot', market), pieces);
  }

  private put(key: string, parts: readonly (string | Buffer)[]): number {
    const before = this.cost;
    parts.forEach((value, k) => {
      this.history.push(k < parts.length - 1 ? { key, value, headers: { more: 'true' } } : { key, value });
      this.cost += restoreCostOf(value.length);
    });
    return this.cost - before;
  }
}
