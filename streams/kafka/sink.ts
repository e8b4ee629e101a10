import type { KafkaConfig } from 'kafkajs';
import { type MonoTypeOperatorFunction, concatMap, defer, finalize } from 'rxjs';
import { createClient, createProducer, hangUp } from './client.js';

/** For {@link kafkaSink}. */
export interface SinkOptions<T = unknown> {
  /** As for kafkajs: `brokers`, and `ssl` and `sasl` if needed. */
  readonly connection: KafkaConfig;
  readonly topic: string;
  /** Messages with one key stay in order. Default: the topic's name. */
  readonly key?: string | ((message: T) => string);
}

/**
 * Sends each message to a topic as JSON, in order, and passes it on once the brokers have it.
 *
 * ```
 * messages   -a-b----|
 * kafkaSink  --a-b---|
 * ```
 */
export function kafkaSink<T>({
  connection,
  topic,
  key = topic,
}: SinkOptions<NoInfer<T>>): MonoTypeOperatorFunction<T> {
  return (messages) =>
    defer(() => {
      const producer = createProducer(createClient(connection), { allowAutoTopicCreation: true });
      let connected: Promise<void> | undefined;
      const send = async (message: T): Promise<T> => {
        await (connected ??= producer.connect());
        await producer.send({
          topic,
          messages: [{ key: typeof key === 'string' ? key : key(message), value: JSON.stringify(message) }],
        });
        return message;
      };
      const disconnect = (): Promise<void> => hangUp(producer);
      return messages.pipe(
        concatMap(send),
        finalize(() => void connected?.then(disconnect, disconnect)),
      );
    });
}
