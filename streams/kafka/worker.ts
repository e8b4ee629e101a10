import { setImmediate as breathe, setTimeout as sleep } from 'node:timers/promises';
import type { Consumer, EachBatchPayload, Kafka } from 'kafkajs';
import type { Logger } from 'pino';
import { InputError } from '../../src/games/input-error.js';
import { causeOf } from '../text-file.js';
import { createConsumer, hangUp } from './client.js';
import { Outbox } from './markets.js';
import type { Metrics } from './monitor.js';
import { type Owned, Ownership } from './ownership.js';
import type { Topics } from './topics.js';

export interface WorkerSettings {
  readonly topics: Topics;
  readonly groupId: string;
  readonly sessionTimeoutMs: number;
  /** How long a market may be silent before it is reported. */
  readonly silenceMs: number;
  /** How long the worker may fail without a break before it gives up. */
  readonly giveUpMs: number;
}

/** A transaction takes input until it has used this much time or made this much output. */
const SLICE_MS = 150;
const SLICE_BYTES = 2_000_000;
const TICK_MS = 1000;
const SETTLED_MS = 15_000;
const WHOLE_WORKER = -1;

/** One member of the consumer group. It fetches only when its last batches are committed, which is the back-pressure. */
export class Worker {
  private readonly ownership: Ownership;
  private assigned: readonly number[] | undefined;
  /** By partition, or for the whole worker: since when it has been failing. */
  private readonly failingSince = new Map<number, number>();
  private stopping = false;
  private fatal?: { error: unknown };
  private wake = (): void => undefined;

  constructor(
    private readonly kafka: Kafka,
    private readonly settings: WorkerSettings,
    private readonly log: Logger,
    private readonly metrics: Metrics,
  ) {
    this.ownership = new Ownership(kafka, settings.topics, settings.groupId, log);
  }

  get healthy(): boolean {
    return (
      this.failingSince.size === 0 &&
      (this.assigned?.every((partition) => this.ownership.ready.has(partition)) ?? false)
    );
  }

  /** Resolves after `stop`, and rejects when it cannot go on. */
  async run(): Promise<void> {
    const ticker = setInterval(() => this.tick(), TICK_MS);
    const stopping = (): boolean => this.stopping;
    while (!stopping()) {
      const { groupId, sessionTimeoutMs } = this.settings;
      const consumer = createConsumer(this.kafka, {
        groupId,
        sessionTimeout: sessionTimeoutMs,
        heartbeatInterval: Math.min(1000, sessionTimeoutMs / 4),
      });
      await new Promise<void>((resolve, reject) => {
        this.wake = resolve;
        consumer.on(consumer.events.CRASH, ({ payload }) => reject(payload.error));
        this.consume(consumer).catch(reject);
      }).catch((error: unknown) => this.failed(WHOLE_WORKER, error));
      await hangUp(consumer, 10_000);
      this.assign(undefined);
      if (!stopping()) await sleep(TICK_MS);
    }
    clearInterval(ticker);
    if (this.fatal) throw this.fatal.error;
  }

  /** Finishes the transactions under way, and leaves the group. */
  stop(): void {
    this.stopping = true;
    this.wake();
  }

  private async consume(consumer: Consumer): Promise<void> {
    const topic = this.settings.topics.input;
    consumer.on(consumer.events.GROUP_JOIN, ({ payload }) =>
      this.assign((payload.memberAssignment as Partial<Record<string, number[]>>)[topic] ?? []),
    );
    consumer.on(consumer.events.HEARTBEAT, () => this.restoreMissing());
    await consumer.connect();
    await consumer.subscribe({ topic, fromBeginning: true });
    await consumer.run({
      autoCommit: false,
      eachBatchAutoResolve: false,
      partitionsConsumedConcurrently: 16,
      eachBatch: (payload) => this.onBatch(payload),
    });
  }

  private assign(partitions: readonly number[] | undefined): void {
    this.assigned = partitions;
    this.ownership.keepOnly(partitions ?? []);
    this.metrics.lag.reset();
    for (const key of this.failingSince.keys())
      if (partitions && !partitions.includes(key)) this.failingSince.delete(key);
    if (partitions) this.log.info({ partitions }, 'joined the group');
    this.restoreMissing();
  }

  /** Only after a sign of membership, since a restore fences whoever holds the partition. */
  private restoreMissing(): void {
    const missing = this.assigned?.filter((partition) => !this.ownership.ready.has(partition)) ?? [];
    if (missing.length === 0 || this.stopping) return;
    this.ownership
      .claim(missing)
      .catch((error: unknown) => missing.forEach((partition) => this.failed(partition, error)));
  }

  private async onBatch(payload: EachBatchPayload): Promise<void> {
    const { partition } = payload.batch;
    const owned = this.ownership.ready.get(partition);
    const work = owned ? this.process(owned, payload) : sleep(100);
    // A failed heartbeat must not abandon a transaction half way, so its error waits for the work to end.
    const beating = setInterval(() => void payload.heartbeat().catch(() => undefined), TICK_MS);
    try {
      await work;
    } catch (error) {
      // The batch stays unresolved, so it is fetched again once the partition is restored.
      this.ownership.drop(partition);
      this.failed(partition, error);
    } finally {
      clearInterval(beating);
    }
  }

  private async process(owned: Owned, payload: EachBatchPayload): Promise<void> {
    const { messages, partition, highWatermark } = payload.batch;
    if (BigInt(highWatermark) < owned.nextOffset) {
      throw new InputError(
        `partition ${partition} of the input topic is shorter than its history says: was the topic recreated?`,
      );
    }
    const outbox = new Outbox();
    const deadline = performance.now() + SLICE_MS;
    let [taken, fresh] = [0, 0];
    while (
      taken < messages.length &&
      (fresh === 0 || (performance.now() < deadline && outbox.bytes < SLICE_BYTES))
    ) {
      const message = messages[taken++];
      if (BigInt(message.offset) < owned.nextOffset) continue;
      owned.markets.handle(message, outbox);
      fresh++;
    }
    const { offset } = messages[taken - 1];
    if (fresh > 0) {
      const timer = this.metrics.commitSeconds.startTimer();
      await owned.writer.commit(outbox, String((owned.nextOffset = BigInt(offset) + 1n)));
      timer();
      this.count(outbox, fresh);
    }
    this.failingSince.delete(partition);
    this.metrics.lag.set({ partition }, Number(BigInt(highWatermark) - BigInt(offset) - 1n));
    payload.resolveOffset(offset);
    await breathe();
    const rest = messages.slice(taken);
    const mayGoOn =
      rest.length > 0 &&
      payload.isRunning() &&
      !this.stopping &&
      (await payload.heartbeat().then(
        () => true,
        () => false,
      ));
    if (mayGoOn) await this.process(owned, { ...payload, batch: { ...payload.batch, messages: rest } });
  }

  private count({ actions, reasons }: Outbox, messages: number): void {
    this.metrics.messages.inc(messages);
    this.metrics.actions.inc(actions.length);
    this.metrics.deadLetters.inc(reasons.length);
    for (const letter of reasons) this.log.warn(letter, 'dead letter');
  }

  private failed(key: number, error: unknown): void {
    this.metrics.failures.inc();
    this.log.warn(
      { partition: key === WHOLE_WORKER ? undefined : key, cause: causeOf(error) },
      'failed, and will restore',
    );
    const since = this.failingSince.get(key) ?? Date.now();
    this.failingSince.set(key, since);
    if (!(error instanceof InputError) && Date.now() - since < this.settings.giveUpMs) return;
    this.fatal ??= { error };
    this.stop();
  }

  private tick(): void {
    let [open, silent] = [0, 0];
    for (const [partition, { markets, readyAt }] of this.ownership.ready) {
      // Restored, and no batch has failed since.
      if (Date.now() - readyAt > SETTLED_MS) this.failingSince.delete(partition);
      for (const [name, market] of markets.open) {
        open++;
        if (Date.now() - market.heardAt < this.settings.silenceMs) continue;
        silent++;
        if (!market.reportedSilent)
          this.log.warn(
            { market: name, since: new Date(market.heardAt) },
            'market is silent, and keeps its last action',
          );
        market.reportedSilent = true;
      }
    }
    this.metrics.markets.set(open);
    this.metrics.silentMarkets.set(silent);
  }
}
