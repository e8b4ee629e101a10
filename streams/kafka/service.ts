import type { AddressInfo } from 'node:net';
import type { KafkaConfig } from 'kafkajs';
import pino from 'pino';
import { InputError } from '../../src/games/input-error.js';
import { causeOf } from '../text-file.js';
import { createClient, loggingTo } from './client.js';
import { Metrics, serveMonitor } from './monitor.js';
import { ensureTopics } from './topics.js';
import { Worker, type WorkerSettings } from './worker.js';

export interface ServiceSettings extends WorkerSettings {
  readonly connection: KafkaConfig;
  readonly partitions: number;
  readonly host: string;
  readonly port: number;
  readonly logLevel: string;
}

/** Runs a worker with its logs and monitor until `stop` fires. Resolves to the error that ended it, if one did. */
export async function runService(
  settings: ServiceSettings,
  stop: AbortSignal,
): Promise<{ error: unknown } | undefined> {
  const { connection, topics, host, port } = settings;
  const log = pino(
    {
      level: settings.logLevel,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    },
    pino.destination({ dest: 2, sync: true }),
  );
  const kafka = createClient({
    ...connection,
    ...loggingTo((message, cause) => log.debug({ cause }, `kafkajs: ${message}`)),
  });
  const metrics = new Metrics();
  const worker = new Worker(kafka, settings, log, metrics);
  const stopped = new Promise((resolve) => stop.addEventListener('abort', resolve)).then(() => worker.stop());
  try {
    const monitor = await serveMonitor(
      host,
      port,
      () => metrics.registry.metrics(),
      () => worker.healthy,
    ).catch((error: unknown) => {
      throw new InputError(
        `cannot listen on ${host}:${port} (${causeOf(error)}); choose another --port, or 0 for any`,
      );
    });
    log.info(
      { brokers: connection.brokers, topics, host, port: (monitor.address() as AddressInfo).port },
      'starting',
    );
    await Promise.race([ensureTopics(kafka, topics, settings.partitions), stopped]);
    await worker.run();
    log.info('stopped');
    return undefined;
  } catch (error) {
    log.fatal({ cause: causeOf(error) }, 'cannot go on');
    return { error };
  }
}
