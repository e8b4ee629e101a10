import { setImmediate as breathe } from 'node:timers/promises';
import type { Kafka } from 'kafkajs';
import type { Logger } from 'pino';
import { causeOf } from '../text-file.js';
import { type History, readHistories } from './history.js';
import { LiveMarket } from './market.js';
import { Markets } from './markets.js';
import { PartitionWriter } from './partition-writer.js';
import type { Topics } from './topics.js';

/** A partition whose memory matches its committed history. */
export interface Owned {
  readonly writer: PartitionWriter;
  readonly markets: Markets;
  readonly readyAt: number;
  nextOffset: bigint;
}

const STALL_MS = 30_000;

/** The partitions that a worker holds. Memory is never repaired: after any doubt it is dropped and restored. */
export class Ownership {
  readonly ready = new Map<number, Owned>();
  private readonly claims = new Map<number, Promise<Owned>>();

  constructor(
    private readonly kafka: Kafka,
    private readonly topics: Topics,
    private readonly groupId: string,
    private readonly log: Logger,
  ) {}

  /** Restores those of the partitions that are not held yet, together. */
  claim(partitions: readonly number[]): Promise<Owned[]> {
    const fresh = partitions.filter((partition) => !this.claims.has(partition));
    const restoring = this.restore(fresh);
    fresh.forEach((partition, k) => {
      const claim = restoring.then((all) => all[k]);
      this.claims.set(partition, claim);
      claim.then(
        (owned) => this.claims.get(partition) === claim && this.ready.set(partition, owned),
        () => this.claims.get(partition) === claim && this.claims.delete(partition),
      );
    });
    return Promise.all(partitions.flatMap((partition) => this.claims.get(partition) ?? []));
  }

  drop(partition: number): void {
    const claim = this.claims.get(partition);
    this.claims.delete(partition);
    this.ready.delete(partition);
    claim?.then(({ writer }) => writer.close()).catch(() => undefined);
  }

  keepOnly(partitions: readonly number[]): void {
    for (const held of [...this.claims.keys()]) if (!partitions.includes(held)) this.drop(held);
  }

  private async restore(partitions: readonly number[]): Promise<Owned[]> {
    if (partitions.length === 0) return [];
    const began = performance.now();
    const writers = partitions.map(
      (partition) => new PartitionWriter(this.kafka, this.topics, this.groupId, partition),
    );
    try {
      const barriers = await Promise.all(
        writers.map(async (writer, k) => [partitions[k], await writer.takeOver()] as const),
      );
      const histories = await readHistories(this.kafka, this.topics.history, new Map(barriers), STALL_MS);
      const owned: Owned[] = [];
      for (const [partition, history] of histories) {
        owned.push({
          writer: writers[owned.length],
          markets: await this.revive(partition, history),
          readyAt: Date.now(),
          nextOffset: history.nextOffset,
        });
      }
      const markets = owned.reduce((count, one) => count + one.markets.open.size, 0);
      this.log.info({ partitions, markets, seconds: (performance.now() - began) / 1000 }, 'restored');
      return owned;
    } catch (error) {
      for (const writer of writers) void writer.close();
      throw error;
    }
  }

  private async revive(partition: number, { open, damaged }: History): Promise<Markets> {
    const markets = new Markets(
      partition,
      (name) => [...this.ready].find(([, owned]) => owned.markets.open.has(name))?.[0],
    );
    for (const [name, { transcript, heardAt }] of open) {
      try {
        const market = new LiveMarket(transcript.problem, transcript);
        // Its open action went out in the transaction that recorded it.
        market.take();
        market.heardAt = heardAt;
        markets.open.set(name, market);
      } catch (error) {
        damaged.set(name, error);
      }
      open.delete(name);
      await breathe();
    }
    for (const [market, error] of damaged)
      this.log.error({ market, cause: causeOf(error) }, 'market cannot be restored');
    return markets;
  }
}
