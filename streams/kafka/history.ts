import { randomUUID } from 'node:crypto';
import type { Kafka, KafkaMessage } from 'kafkajs';
import { at } from '../../src/games/input-error.js';
import { FORMAT_VERSION, NewerFormat, Transcript, checkVersion } from '../journal/transcript.js';
import { parseMessage } from '../json-lines.js';
import { assigning, createConsumer, hangUp } from './client.js';

// A history partition holds each market's journal records under its name, and the service's own marks.

/** Ends every transaction. The group's committed offset can be stale, so this one is trusted. */
export const checkpoint = (nextOffset: string): string =>
  JSON.stringify({ type: 'checkpoint', version: FORMAT_VERSION, nextOffset });

/** A new owner's first record. Whatever was committed before it is all that there is. */
export const barrier = (): string =>
  JSON.stringify({ type: 'barrier', version: FORMAT_VERSION, tag: randomUUID() });

/** One partition's history, replayed. */
export class History {
  nextOffset = 0n;
  readonly open = new Map<string, { readonly transcript: Transcript; heardAt: number }>();
  /** Markets whose records make no sense, with the cause. */
  readonly damaged = new Map<string, unknown>();

  add({ key, value, timestamp, offset }: KafkaMessage): void {
    const name = key?.toString() ?? '';
    try {
      for (const line of value?.toString().split('\n') ?? [])
        at(`history offset ${offset}`, () => this.addRecord(name, line, Number(timestamp)));
    } catch (error) {
      if (error instanceof NewerFormat) throw error;
      this.open.delete(name);
      if (!this.damaged.has(name)) this.damaged.set(name, error);
    }
  }

  private addRecord(name: string, line: string, time: number): void {
    const record = parseMessage(line);
    const market = this.open.get(name);
    if (record.type === 'checkpoint' || record.type === 'barrier') {
      checkVersion(record);
      if (typeof record.nextOffset === 'string') this.nextOffset = BigInt(record.nextOffset);
    } else if (record.type === 'result' || record.type === 'failed') {
      this.open.delete(name);
    } else if (market && record.type !== 'problem') {
      market.transcript.add(record);
      market.heardAt = time;
    } else {
      this.open.set(name, { transcript: new Transcript(record), heardAt: time });
      this.damaged.delete(name);
    }
  }
}

/** Reads each partition up to the barrier given for it. */
export async function readHistories(
  kafka: Kafka,
  topic: string,
  barriers: ReadonlyMap<number, string>,
  stallMs: number,
): Promise<Map<number, History>> {
  const partitions = [...barriers.keys()];
  const histories = new Map(partitions.map((partition) => [partition, new History()]));
  const unfinished = new Set(partitions);
  const consumer = createConsumer(kafka, {
    groupId: `${topic}.restore.${randomUUID()}`,
    partitionAssigners: assigning(topic, partitions),
    maxWaitTimeInMs: 100,
  });
  let watchdog: NodeJS.Timeout | undefined;
  try {
    await consumer.connect();
    await consumer.subscribe({ topic, fromBeginning: true });
    await new Promise<void>((resolve, reject) => {
      watchdog = setTimeout(() => reject(new Error(`reading ${topic} has stalled`)), stallMs);
      consumer.on(consumer.events.CRASH, ({ payload }) => reject(payload.error));
      const offsets = new Map<number, bigint>();
      const read = (partition: number, message: KafkaMessage): void => {
        // After a rebalance the group starts again from the beginning.
        if (!unfinished.has(partition) || BigInt(message.offset) <= (offsets.get(partition) ?? -1n)) return;
        offsets.set(partition, BigInt(message.offset));
        if (message.value?.toString('utf8', 0, 200) === barriers.get(partition)) unfinished.delete(partition);
        else histories.get(partition)?.add(message);
      };
      consumer
        .run({
          autoCommit: false,
          eachBatch({ batch }) {
            if (unfinished.has(batch.partition)) watchdog?.refresh();
            try {
              for (const message of batch.messages) read(batch.partition, message);
              if (unfinished.size === 0) resolve();
            } catch (error) {
              reject(error instanceof Error ? error : new Error(String(error)));
            }
            return Promise.resolve();
          },
        })
        .catch(reject);
    });
    return histories;
  } finally {
    clearTimeout(watchdog);
    void hangUp(consumer);
  }
}
