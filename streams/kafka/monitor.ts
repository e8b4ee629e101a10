import { once } from 'node:events';
import { type Server, createServer } from 'node:http';
import { Counter, Gauge, Histogram, Registry, collectDefaultMetrics } from 'prom-client';

/** The service's Prometheus metrics. */
export class Metrics {
  readonly registry = new Registry();
  readonly messages = new Counter(this.named('messages_total', 'Input messages committed'));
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
  readonly lag = new Gauge({ ...this.named('lag', 'Input messages waiting'), labelNames: ['partition'] });
  readonly commitSeconds = new Histogram(this.named('commit_seconds', 'Time to commit a transaction'));

  constructor() {
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: 1000 });
  }

  private named(name: string, help: string): { name: string; help: string; registers: Registry[] } {
    return { name: `watch_and_learn_${name}`, help, registers: [this.registry] };
  }
}

/** Serves /metrics, and /health: 200 while the worker is fit for work, else 503. */
export async function serveMonitor(
  host: string,
  port: number,
  metrics: () => Promise<string>,
  healthy: () => boolean,
): Promise<Server> {
  const server = createServer((request, response) => {
    const reply = (status: number, body: string): void => {
      response.writeHead(status, { 'content-type': 'text/plain; version=0.0.4; charset=utf-8' }).end(body);
    };
    const route = request.url?.split('?')[0];
    if (route === '/health') reply(healthy() ? 200 : 503, healthy() ? 'ok\n' : 'not ready\n');
    else if (route !== '/metrics') reply(404, 'try /health or /metrics\n');
    else
      metrics().then(
        (text) => reply(200, text),
        () => reply(500, 'no metrics\n'),
      );
  });
  await once(server.listen(port, host), 'listening');
  return server;
}
