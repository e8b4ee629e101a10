import { Gauge, Registry } from 'prom-client';
import type { Market } from '../host/market.js';

/** Each market's lag, in Prometheus's text. They name the markets, so they are kept apart from the open `/metrics`. */
export function marketMetrics(markets: Iterable<readonly [string, Pick<Market, 'lag'>]>): Promise<string> {
  const registry = new Registry();
  const gauge = (name: string, help: string): Gauge<'market'> =>
    new Gauge({
      name: `watch_and_learn_market_${name}`,
      help,
      labelNames: ['market'],
      registers: [registry],
    });
  const seconds = gauge('lag_seconds', 'How long its oldest unanswered message, or its decision, has waited');
  const messages = gauge('lag_messages', 'Messages that wait for an answer');
  for (const [market, { lag }] of markets) {
    seconds.set({ market }, lag.seconds);
    messages.set({ market }, lag.requests);
  }
  return registry.metrics();
}
