import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../../src/core/input-error.js';
import { causeOf } from '../../io/text-file.js';
import { isJson } from '../../store/file/file-lines.js';
import { isFramed, payloadOf, schemaIdOf } from './framing.js';
import type { Reader, Schemas } from './schemas.js';

/** A message as it came. If it was framed, it also has its JSON text, or the reason why it has none. */
export interface Decoded {
  readonly value: Buffer | null;
  readonly decoded?: string | InputError;
}

/** All of a consumer's partitions wait with it, so a slower answer is picked up on a later try. */
const PATIENCE_MS = 300;
/** Bytes that only look framed may name any number of schemas. */
const MOST_ASKED = 100;

/** A message's JSON text. Throws an `InputError` if it has none. */
export function textOf({ value, decoded }: Decoded): string {
  if (decoded instanceof InputError) throw decoded;
  return decoded ?? value?.toString() ?? '';
}

const withoutRegistry: Reader = (payload) => {
  const text = payload.toString();
  if (text.startsWith('{') && isJson(text)) return text;
  throw new InputError('it is not JSON, and no --schema-registry is given');
};

function read(reader: Reader, framed: Buffer): string | InputError {
  try {
    return reader(payloadOf(framed));
  } catch (error) {
    return new InputError(`schema ${schemaIdOf(framed)}: ${causeOf(error)}`);
  }
}

/** Takes Schema Registry framing off messages, a batch at a time. Plain JSON costs it one look at the first byte. */
export class Decoder {
  constructor(private readonly schemas?: Schemas) {}

  /** The messages up to the first whose schema has not come yet. The rest should be offered again soon. */
  async decode<Message extends Decoded>(
    messages: readonly Message[],
  ): Promise<readonly (Message & Decoded)[]> {
    if (!messages.some(({ value }) => isFramed(value))) return messages;
    const { schemas } = this;
    if (schemas) await fetchMissing(schemas, messages);
    const decoded: Message[] = [];
    for (const message of messages) {
      const { value } = message;
      if (isFramed(value)) {
        const reader = schemas ? schemas.readers.get(schemaIdOf(value)) : withoutRegistry;
        if (!reader) break;
        decoded.push({ ...message, decoded: read(reader, value) });
      } else decoded.push(message);
    }
    return decoded;
  }
}

async function fetchMissing(schemas: Schemas, messages: readonly Decoded[]): Promise<void> {
  const fetches: Promise<void>[] = [];
  for (const { value } of messages) {
    const id = isFramed(value) ? schemaIdOf(value) : undefined;
    if (id === undefined || schemas.readers.has(id) || schemas.asked.has(id)) continue;
    if (schemas.asked.size < MOST_ASKED) fetches.push(schemas.fetch(id));
  }
  if (fetches.length > 0) await Promise.race([Promise.all(fetches), sleep(PATIENCE_MS)]);
}
