import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Consumer, Kafka, Producer } from 'kafkajs';
import { createClient, createConsumer, createProducer, hangUp } from '../../streams/kafka/client.js';
import { type Topics, ensureTopics, topicsOf } from '../../streams/kafka/topics.js';

type Json = Record<string, unknown>;

export async function until(what: string, condition: () => unknown, seconds = 90): Promise<void> {
  const deadline = Date.now() + 1000 * seconds;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error(`timed out waiting for ${what}`);
    await sleep(20);
  }
}

/** A `serve` process. */
export class Service {
  readonly child: ChildProcess;
  readonly logs: Json[] = [];
  readonly exit: Promise<unknown[]>;

  constructor(args: readonly string[], env: Record<string, string> = {}) {
    const child = spawn(process.execPath, ['dist/cli/main.js', 'serve', '--port', '0', ...args], {
      env: { ...process.env, ...env },
    });
    createInterface({ input: child.stderr }).on('line', (line) =>
      this.logs.push(line.startsWith('{') ? JSON.parse(line) : { msg: line }),
    );
    this.child = child;
    this.exit = once(child, 'close');
  }

  logged(msg: string): Json[] {
    return this.logs.filter((entry) => entry.msg === msg);
  }

  async get(route: string): Promise<Response> {
    await until('the monitor', () => this.logged('starting').length);
    return fetch(`http://127.0.0.1:${String(this.logged('starting')[0].port)}${route}`);
  }

  ready(): Promise<void> {
    return until('health', async () => (await this.get('/health')).ok);
  }

  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<unknown> {
    this.child.kill(signal);
    return (await this.exit)[0];
  }
}

/** One test's own topics, with clients that ride out a broker restart. */
export class Stage {
  readonly prefix = `test-${Date.now().toString(36)}-${process.pid}`;
  readonly topics: Topics = topicsOf(this.prefix);
  readonly kafka: Kafka;
  readonly producer: Producer;
  private readonly consumers: Consumer[] = [];
  private readonly services: Service[] = [];

  constructor(readonly brokers: string) {
    this.kafka = createClient({ brokers: brokers.split(',') });
    this.producer = createProducer(this.kafka, { retry: { retries: 60, maxRetryTime: 1000 } });
  }

  async open(partitions: number): Promise<this> {
    await ensureTopics(this.kafka, this.topics, partitions);
    await this.producer.connect();
    return this;
  }

  serve(args: readonly string[] = [], env: Record<string, string> = {}): Service {
    const service = new Service(['--brokers', this.brokers, '--prefix', this.prefix, ...args], env);
    this.services.push(service);
    return service;
  }

  async send(
    messages: readonly (readonly [string | null, unknown])[],
    topic = this.topics.input,
  ): Promise<void> {
    const encoded = messages.map(([key, value]) => ({
      key,
      value: typeof value === 'string' || value === null ? value : JSON.stringify(value),
    }));
    await this.producer.send({ topic, messages: encoded });
  }

  /** Hands over each committed record of a topic once, in batches. */
  async listen(topic: string, hear: (messages: Json[]) => unknown): Promise<void> {
    const groupId = `${topic}.listener-${this.consumers.length}`;
    const consumer = createConsumer(this.kafka, {
      groupId,
      sessionTimeout: 10_000,
      maxWaitTimeInMs: 200,
      retry: { retries: 60, maxRetryTime: 1000 },
    });
    this.consumers.push(consumer);
    const offsets = new Map<number, number>();
    await consumer.connect();
    await consumer.subscribe({ topic, fromBeginning: true });
    await consumer.run({
      autoCommit: false,
      partitionsConsumedConcurrently: 8,
      async eachBatch({ batch: { partition, messages } }) {
        const fresh = messages.filter(({ offset }) => Number(offset) > (offsets.get(partition) ?? -1));
        if (fresh.length === 0) return;
        offsets.set(partition, Number(fresh[fresh.length - 1].offset));
        await hear(fresh.map(({ value }) => JSON.parse(String(value))));
      },
    });
  }

  async collect(topic: string): Promise<Json[]> {
    const all: Json[] = [];
    await this.listen(topic, (messages) => all.push(...messages));
    return all;
  }

  async close(): Promise<void> {
    await Promise.all([
      ...this.services.map((service) => service.stop('SIGKILL')),
      ...[this.producer, ...this.consumers].map((client) => hangUp(client)),
    ]);
  }
}
