import { setMaxListeners } from 'node:events';
import type { Server } from 'node:http';
import type { Logger } from 'pino';
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Host } from '../host/host.js';
import { addMarkets, monitorRoutes, newApp } from '../http/app.js';
import { consoleRoutes } from '../http/console-routes.js';
import { httpError } from '../http/errors.js';
import { refuseForeignPages } from '../http/guards.js';
import { type Access, addressFor, listen } from '../http/listen.js';
import { viewRoutes } from '../http/view-routes.js';
import { collectProcessMetrics } from '../io/process-metrics.js';

/** The service's Prometheus metrics. */
export class Metrics {
  readonly registry = new Registry();
  readonly messages = new Counter(this.named('messages_total', 'Input messages committed'));
  readonly repeated = new Counter(
    this.named('repeated_total', 'Sales ignored because their id had been seen'),
  );
  readonly early = new Counter(this.named('early_total', 'Events that had to wait for a later round'));
  readonly actions = new Counter(this.named('actions_total', 'Messages committed to the actions topic'));
  readonly deadLetters = new Counter(
    this.named('dead_letters_total', 'Input messages that could not be used'),
  );
  readonly failures = new Counter(
    this.named('failures_total', 'Failed transactions, restores and connections'),
  );
  readonly markets = new Gauge(this.named('markets', 'Open markets on this worker'));
  readonly silentMarkets = new Gauge(
    this.named('silent_markets', 'Open markets that have been silent too long'),
  );
  readonly setAsideMarkets = new Gauge(
    this.named(
      'set_aside_markets',
      'Open markets whose decision was over budget, or whose history is damaged',
    ),
  );
  readonly lag = new Gauge({ ...this.named('lag', 'Input messages waiting'), labelNames: ['partition'] });
  readonly bridged = new Counter({
    ...this.named('bridged_total', 'Messages read from mapped topics'),
    labelNames: ['topic', 'outcome'],
  });
  readonly commitSeconds = new Histogram(this.named('commit_seconds', 'Time to commit a transaction'));

  constructor() {
    collectProcessMetrics(this.registry);
  }

  private named(name: string, help: string): { name: string; help: string; registers: Registry[] } {
    return { name: `watch_and_learn_${name}`, help, registers: [this.registry] };
  }
}

export interface Monitored {
  readonly markets: Host;
  readonly metrics: Metrics;
  readonly isHealthy: () => boolean;
}

/**
 * Serves /health and /metrics to anyone, as release 0.1 did. The console and the API are beside them, read-only,
 * unless strangers could reach them with no token.
 */
export async function serveMonitor(
  access: Access,
  { markets, metrics, isHealthy }: Monitored,
  log: Logger,
  stopping: AbortSignal,
): Promise<Server> {
  const { address, isExposed } = await addressFor(access);
  const app = newApp(log).route('/', monitorRoutes(metrics.registry, isHealthy));
  if (isExposed) {
    log.info('there is no token, so only /health and /metrics are served');
    app.use(() => {
      throw httpError('unknown', 'try /health or /metrics');
    });
  } else {
    setMaxListeners(0, stopping);
    app.use(refuseForeignPages(access));
    addMarkets(app, access, consoleRoutes({ readOnly: true }), [viewRoutes(markets, stopping)]);
    app.all('/markets/*', (c) => {
      if (c.req.method === 'GET') throw httpError('unknown', "these markets' actions are on Kafka's topics");
      c.header('Allow', 'GET');
      throw httpError(
        'wrongMethod',
        'these markets take their input from Kafka, so this server is read-only',
      );
    });
  }
  return listen(app, address, access);
}
