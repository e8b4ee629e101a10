import type { Kafka, Message, Producer, Transaction } from 'kafkajs';
import { createProducer, hangUp } from './client.js';
import { barrier, checkpoint } from './history.js';
import { LARGEST_RECORD, type Outbox } from './markets.js';
import type { Topics } from './topics.js';

/** The key of the service's own records in the history. */
const MARK = 'watch-and-learn';
/** A transaction straight after another is told to wait, and kafkajs's usual back-off would dominate a round trip. */
const QUICK_RETRY = { retries: 12, initialRetryTime: 5, maxRetryTime: 2000, factor: 0.2, multiplier: 2 };

/**
 * The one writer for an input partition. Each partition has its own transactional id, so that its new owner
 * fences the last one even if that one still believes it is in the group.
 */
export class PartitionWriter {
  private readonly producer: Producer;

  constructor(
    kafka: Kafka,
    private readonly topics: Topics,
    private readonly groupId: string,
    private readonly partition: number,
  ) {
    const transactionalId = `${topics.history}.${partition}`;
    this.producer = createProducer(kafka, {
      transactionalId,
      idempotent: true,
      maxInFlightRequests: 1,
      retry: QUICK_RETRY,
    });
  }

  /** Fences any earlier writer, and returns the barrier that marks the end of its work. */
  async takeOver(): Promise<string> {
    const value = barrier();
    await this.producer.connect();
    const transaction = await this.producer.transaction();
    await this.send(transaction, [[this.topics.history, [{ key: MARK, value }]]]);
    await transaction.commit();
    return value;
  }

  /** Writes actions, history, dead letters and the input's position: all or none. */
  async commit({ actions, history, deadLetters }: Outbox, nextOffset: string): Promise<void> {
    const { topics, partition } = this;
    const transaction = await this.producer.transaction();
    await this.send(transaction, [
      [topics.actions, actions],
      [topics.history, [...history, { key: MARK, value: checkpoint(nextOffset) }]],
      [topics.deadLetters, deadLetters],
    ]);
    await transaction.sendOffsets({
      consumerGroupId: this.groupId,
      topics: [{ topic: topics.input, partitions: [{ partition, offset: nextOffset }] }],
    });
    await transaction.commit();
  }

  close(): Promise<void> {
    return hangUp(this.producer);
  }

  private async send(
    transaction: Transaction,
    lists: readonly (readonly [string, readonly Message[]])[],
  ): Promise<void> {
    const batches = lists.map(([topic, messages]) => ({ topic, parts: this.inParts(messages) }));
    for (let k = 0; batches.some(({ parts }) => k < parts.length); k++) {
      const topicMessages = batches.flatMap(({ topic, parts }) =>
        k < parts.length ? { topic, messages: parts[k] } : [],
      );
      await transaction.sendBatch({ topicMessages });
    }
  }

  /** A broker's size limit is on the whole batch. */
  private inParts(messages: readonly Message[]): Message[][] {
    const parts: Message[][] = [];
    let size = Infinity;
    for (const { key, value } of messages) {
      const bytes = Buffer.byteLength(key ?? '') + Buffer.byteLength(value ?? '') + 30;
      if ((size += bytes) > LARGEST_RECORD) {
        parts.push([]);
        size = bytes;
      }
      parts[parts.length - 1].push({ key, value, partition: this.partition });
    }
    return parts;
  }
}
