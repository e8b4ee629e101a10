import { isUtf8 } from 'node:buffer';
import type { KafkaMessage, Message as KafkaRecord } from 'kafkajs';
import type { Fields } from '../../src/games/fields.js';
import { InputError, at, quote } from '../../src/games/input-error.js';
import { parseProblem } from '../../src/games/problem.js';
import { historyIn, problemRecord } from '../journal/transcript.js';
import { isObservation, parseMessage } from '../json-lines.js';
import { causeOf } from '../text-file.js';
import { LiveMarket, type Reaction } from './market.js';

/** What one transaction writes. */
export class Outbox {
  readonly actions: KafkaRecord[] = [];
  readonly history: KafkaRecord[] = [];
  readonly deadLetters: KafkaRecord[] = [];
  readonly reasons: { market: string | null; reason: string }[] = [];
  bytes = 0;

  put(list: KafkaRecord[], key: string, value: string): void {
    list.push({ key, value });
    this.bytes += value.length;
  }
}

/** Below a broker's default limit of 1 MB. A record that the broker refused would block its whole partition. */
export const LARGEST_RECORD = 900_000;
const LONGEST_KEY = 200;
const QUOTED_IN_DEAD_LETTER = 10_000;

/** The markets of one input partition. No message makes it throw: what cannot be used becomes a dead letter. */
export class Markets {
  readonly open = new Map<string, LiveMarket>();

  constructor(
    private readonly partition: number,
    /** Another partition of this worker on which the market is open. */
    private readonly partitionOf: (market: string) => number | undefined,
  ) {}

  handle({ key, value, offset }: KafkaMessage, outbox: Outbox): void {
    let market: string | null = null;
    try {
      market = marketIn(key);
      if (!value) throw new InputError('the message is empty');
      if (value.length > LARGEST_RECORD)
        throw new InputError(`the message has ${value.length} bytes; the limit is ${LARGEST_RECORD}`);
      this.dispatch(market, parseMessage(value.toString()), outbox);
    } catch (error) {
      const reason = causeOf(error);
      const letter = {
        market,
        reason,
        partition: this.partition,
        offset,
        message: value?.toString('utf8', 0, QUOTED_IN_DEAD_LETTER) ?? null,
      };
      outbox.put(outbox.deadLetters, market ?? 'no market', JSON.stringify(letter));
      outbox.reasons.push({ market, reason });
    }
  }

  private dispatch(name: string, message: Fields, outbox: Outbox): void {
    if (message.type === 'open') {
      this.openMarket(name, message, outbox);
      return;
    }
    if (message.type !== 'close' && !isObservation(message)) {
      throw new InputError(`type must be "open", "observation" or "close", not ${quote(message.type)}`);
    }
    const market = this.open.get(name);
    if (!market)
      throw this.misplaced(name) ?? new InputError(`the market is not open on partition ${this.partition}`);
    market.heardAt = Date.now();
    market.reportedSilent = false;
    this.react(name, outbox, () => (message.type === 'close' ? market.close() : market.hear(message)));
  }

  private openMarket(name: string, message: Fields, outbox: Outbox): void {
    const problem = at('problem', () => parseProblem(message.problem));
    const known = this.open.get(name);
    // A producer that retries sends `open` twice.
    if (known && JSON.stringify(known.problem) === JSON.stringify(problem)) return;
    if (known) throw new InputError('the market is open with another problem; close it first');
    const misplaced = this.misplaced(name);
    if (misplaced) throw misplaced;
    const history = historyIn(message);

    const market = new LiveMarket(problem, { history, rounds: [] });
    market.heardAt = Date.now();
    this.open.set(name, market);
    this.react(name, outbox, () => {
      const { messages, records } = market.take();
      return { messages, records: [problemRecord(problem, history), ...records] };
    });
  }

  private misplaced(name: string): InputError | undefined {
    const other = this.partitionOf(name);
    if (other === undefined) return undefined;
    return new InputError(
      `the market is open on partition ${other}, not ${this.partition}: all producers must use one partitioner, such as murmur2_random`,
    );
  }

  private react(name: string, outbox: Outbox, step: () => Reaction): void {
    let reaction: Reaction;
    let recorded: string;
    try {
      reaction = step();
      recorded = reaction.records.map((record) => JSON.stringify(record)).join('\n');
      if (Buffer.byteLength(recorded) > LARGEST_RECORD)
        throw new Error(`a round of it takes more than ${LARGEST_RECORD} bytes`);
    } catch (error) {
      this.fail(name, error, outbox);
      throw error;
    }
    if (recorded !== '') outbox.put(outbox.history, name, recorded);
    for (const message of reaction.messages) {
      outbox.put(outbox.actions, name, JSON.stringify({ ...message, market: name }));
      if (message.type === 'result') this.open.delete(name);
      if (message.type === 'error') throw new InputError(message.message);
    }
  }

  private fail(name: string, error: unknown, outbox: Outbox): void {
    this.open.delete(name);
    const failed = JSON.stringify({ type: 'failed', market: name, message: causeOf(error) });
    outbox.put(outbox.history, name, failed);
    outbox.put(outbox.actions, name, failed);
  }
}

/** Text keys only: kafkajs mistakes four zero bytes for a transaction marker. */
function marketIn(key: Buffer | null): string {
  if (!key || key.length === 0) throw new InputError('the message has no key; the key names the market');
  const name = key.toString();
  if (key.length > LONGEST_KEY || !isUtf8(key) || /\p{Cc}/u.test(name))
    throw new InputError(`the key must be text of at most ${LONGEST_KEY} bytes`);
  return name;
}
