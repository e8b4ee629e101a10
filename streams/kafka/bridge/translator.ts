import { createHash } from 'node:crypto';
import type { KafkaMessage } from 'kafkajs';
import { InputError, at, quote } from '../../../src/core/input-error.js';
import { causeOf } from '../../io/text-file.js';
import { withoutSchema } from '../formats/connect.js';
import { type Decoded, type Decoder, textOf } from '../formats/decoder.js';
import { quoted } from '../formats/quoted.js';
import { marketIn } from '../markets/messages.js';
import { LARGEST_RECORD, type Outgoing } from '../outbox.js';
import { Mapper } from './mapper.js';
import { type Mapping, openingOf } from './mapping-file.js';
import { eventsOfChange } from './row-changes.js';

/** Enough to tell one shop's topics apart, in ids that are kept short. */
const TAG_DIGITS = 8;

/** What a stretch of a user's partition has become. */
export class Translation {
  readonly events: Outgoing[] = [];
  readonly deadLetters: (Outgoing & { readonly reason: string })[] = [];
  /** How many of the messages it covers, from the first. */
  count = 0;
  passedOver = 0;
}

function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text.trim());
  } catch {
    throw new InputError(`not valid JSON: ${quote(text.trim())}`);
  }
}

/** A whole key is text, unless a schema says otherwise. */
function keyIn(key: Decoded, isWhole: boolean): unknown {
  if (!key.value) return undefined;
  return at('the key', () => (isWhole && key.decoded === undefined ? textOf(key) : jsonIn(textOf(key))));
}

/** Turns the messages of one of a user's topics into records for our input topic. */
export class Translator {
  private readonly mappers: readonly Mapper[];
  private readonly tag: string;
  private readonly isConnect: boolean;

  constructor(
    readonly topic: string,
    mappings: readonly Mapping[],
    private readonly decoder: Decoder,
  ) {
    this.mappers = mappings.map((mapping) => new Mapper(mapping));
    this.isConnect = mappings.some(({ debezium }) => debezium);
    this.tag = createHash('sha256').update(topic).digest('hex').slice(0, TAG_DIGITS);
  }

  /**
   * Stops at a message whose schema has not come yet.
   *
   * @param opened The markets that this writer has sent an `open` for. It is added to.
   */
  async translate(
    partition: number,
    messages: readonly KafkaMessage[],
    opened: Set<string>,
  ): Promise<Translation> {
    const { topic, isConnect } = this;
    const values = await this.decoder.decode(messages, { topic, isConnect });
    const bareKeys = values.map(({ key, headers }) => ({ value: key, headers }));
    const keys = this.mappers.some(({ usesKey }) => usesKey)
      ? await this.decoder.decode(bareKeys, { topic, side: 'key', isConnect })
      : bareKeys;
    const translation = new Translation();
    for (const key of keys) {
      const message = values[translation.count++];
      try {
        const events = message.value ? this.eventsIn(partition, message, key) : [];
        if (events.length === 0) translation.passedOver++;
        for (const { problem, ...event } of events) {
          if (problem && !opened.has(event.key)) {
            opened.add(event.key);
            translation.events.push({ key: event.key, value: openingOf(problem) });
          }
          translation.events.push(event);
        }
      } catch (error) {
        const [reason, { offset }] = [causeOf(error), message];
        const letter = { market: null, reason, topic, partition, offset, ...quoted(message.value) };
        translation.deadLetters.push({ key: 'no market', value: JSON.stringify(letter), reason });
      }
    }
    return translation;
  }

  private eventsIn(
    partition: number,
    message: KafkaMessage & Decoded,
    key: Decoded,
  ): (Outgoing & Pick<Mapping, 'problem'>)[] {
    const { offset, timestamp } = message;
    const plain = (json: unknown): unknown => (this.isConnect ? withoutSchema(json) : json);
    const scope = {
      message: plain(jsonIn(textOf(message))),
      key: (isWhole: boolean) => plain(keyIn(key, isWhole)),
      timestamp: Number(timestamp),
    };
    return this.mappers.flatMap((mapper, k) => {
      // A topic that is made anew uses its offsets again, but not at the same times.
      const place = `${this.tag}-${k}-${partition}-${offset}-${timestamp}`;
      const events = this.isConnect ? eventsOfChange(mapper, scope, place) : mapper.map(scope, place);
      return events.map(({ market, event }) => {
        const value = JSON.stringify(event);
        if (Buffer.byteLength(value) > LARGEST_RECORD)
          throw new InputError(`its event has more than ${LARGEST_RECORD} bytes`);
        return {
          key: at(`market ${quote(market)}`, () => marketIn(Buffer.from(market))),
          value,
          problem: mapper.mapping.problem,
        };
      });
    });
  }
}
