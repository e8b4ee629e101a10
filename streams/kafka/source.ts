import type { KafkaConfig } from 'kafkajs';
import { Observable } from 'rxjs';
import { InputError } from '../../src/games/input-error.js';
import { createClient, createConsumer, hangUp } from './client.js';

/** For {@link kafkaSource}. */
export interface SourceOptions {
  /** As for kafkajs: `brokers`, and `ssl` and `sasl` if needed. */
  readonly connection: KafkaConfig;
  readonly topic: string;
  readonly groupId: string;
  /** Only messages with this key. */
  readonly key?: string;
  /** Hears a message that is not JSON, which is then passed over. Without it, such a message is an error. */
  readonly onInvalid?: (error: InputError) => void;
}

/**
 * A topic's JSON messages, from its beginning on every subscription, so that a deterministic operator
 * rebuilds its state. It never completes. Unsubscribing disconnects.
 *
 * ```
 * topic        -m--m---m-
 * kafkaSource  -o--o---o-
 * ```
 *
 * @example
 * kafkaSource({ connection, topic: 'sales', groupId: 'shop' })
 *   .pipe(learn(problem), kafkaSink({ connection, topic: 'prices' }))
 *   .subscribe();
 */
export function kafkaSource<T>({ key, ...options }: SourceOptions): Observable<T> {
  return new Observable<T>((out) =>
    keyedSource(options, (found) => key === undefined || found === key).subscribe({
      next: ({ value }) => out.next(value as T),
      error: (error: unknown) => out.error(error),
    }),
  );
}

/** The same, with each message's key. */
export function keyedSource(
  { connection, topic, groupId, onInvalid }: Omit<SourceOptions, 'key'>,
  wanted: (key: string) => boolean,
): Observable<{ key: string; value: unknown }> {
  return new Observable((out) => {
    const consumer = createConsumer(createClient(connection), { groupId, allowAutoTopicCreation: true });
    const fail = (error: unknown): void => out.error(error);
    consumer.on(consumer.events.CRASH, ({ payload }) => fail(payload.error));

    const started = (async () => {
      await consumer.connect();
      await consumer.subscribe({ topic, fromBeginning: true });
      await consumer.run({
        autoCommit: false,
        eachMessage({ partition, message }) {
          const key = message.key?.toString() ?? '';
          let value: unknown;
          try {
            if (message.value && wanted(key)) value = JSON.parse(message.value.toString());
          } catch {
            (onInvalid ?? fail)(
              new InputError(`${topic}, partition ${partition}, offset ${message.offset}: not valid JSON`),
            );
          }
          if (value !== undefined) out.next({ key, value });
          return Promise.resolve();
        },
      });
    })().catch(fail);
    return () => void started.then(() => hangUp(consumer));
  });
}
