import { setTimeout as sleep } from 'node:timers/promises';
import { Hono } from 'hono';
import { quote } from '../../src/core/input-error.js';
import { validate } from '../../src/core/validate.js';
import type { Host } from '../host/host.js';
import type { Market } from '../host/market.js';
import { METRICS_TYPE } from './app.js';
import { STATUS, httpError } from './errors.js';
import { marketMetrics } from './market-metrics.js';
import { described } from './openapi.js';
import { type Exchange, type NodeEnv, type Routes, csvAnswer, nameIn } from './request.js';
import { EVENT_STREAM, HEARTBEAT, HEARTBEAT_MS, endOf, nextOf, sentEvent, streamed } from './streaming.js';
import { listOf, priceListOf, viewOf } from './view/index.js';
import { listSchema, viewSchema } from './view/query.js';
import { marketStateOf } from './view/summary.js';
import type { MarketSummary } from './view/types.js';

/** A market that changes more often is named once in this time. */
const COALESCE_MS = 100;
/** In seconds. Proxies drop a request that is silent for a minute. */
const [WAIT_FOR_PRICES, RETRY_AFTER] = [30, 5];

/** A market that is stopped has files that cannot be read or written. */
export type ListedMarket =
  MarketSummary | { readonly name: string; readonly state: 'stopped'; readonly message: string };

/** The markets that a transport has beside the host's. */
export interface OtherMarkets {
  /** Resolves once all are known, with a way to list them as they then stand. */
  known(): Promise<() => ListedMarket[]>;
  /** By name: those that run on threads of their own. */
  onThreads(): [string, Pick<Market, 'lag'>][];
  /** Brings one to the host, if there is one of this name. Rejects if it has stopped. */
  wake(name: string): Promise<unknown>;
}

export const unknownMarket = (name: string): Error =>
  httpError('unknown', `there is no market ${quote(name)}`);

async function* changesOf({ changes }: Host, end: AbortSignal): AsyncGenerator<string, void> {
  const names = new Set<string>();
  const isOver = (): boolean => end.aborted;
  if (isOver()) return;
  const subscription = changes.subscribe((name) => names.add(name));
  end.addEventListener('abort', () => subscription.unsubscribe());
  while (!isOver()) {
    const due = [...names];
    names.clear();
    yield due.map((name) => sentEvent(name)).join('') || HEARTBEAT;
    await sleep(COALESCE_MS);
    if (names.size === 0) await nextOf(changes, HEARTBEAT_MS, end);
  }
}

/** What any transport's markets can be asked. */
export function viewRoutes(host: Host, stopping: AbortSignal, others?: OtherMarkets): Routes {
  async function marketIn(c: Exchange): Promise<Market> {
    const name = nameIn(c);
    if (!host.markets.has(name)) await others?.wake(name);
    const market = host.markets.get(name);
    if (market) return market;
    throw unknownMarket(name);
  }
  /** Waits out the decision under way, but no later one, since a fast market always has another. Gives the seconds left. */
  async function awaitDecision(c: Exchange, seconds: number): Promise<number> {
    const market = await marketIn(c);
    const { round } = market;
    const end = endOf(c, stopping);
    const deadline = performance.now() + 1000 * seconds;
    const left = (): number => Math.max(0, deadline - performance.now());
    while (market.round === round && marketStateOf(market) === 'deciding') {
      if (left() === 0 || end.aborted) {
        c.header('Retry-After', String(RETRY_AFTER));
        throw httpError('unavailable', 'the new prices are still being worked out; ask again shortly');
      }
      await nextOf(host.changes, left(), end);
    }
    return left() / 1000;
  }

  return new Hono<NodeEnv>()
    .get(
      '/markets',
      described('The markets', {
        answer: 'The `markets`, each with its `name`, `kind`, `state` and `round`',
      }),
      async (c) => {
        const rest = (await others?.known())?.() ?? [];
        return c.json({
          markets: [...listOf(host).markets, ...rest].sort((a, b) => (a.name < b.name ? -1 : 1)),
        });
      },
    )
    .get(
      '/markets/:name',
      described("Today's prices, elasticities and gain", {
        query: viewSchema,
        answer: '[The view](view.md)',
      }),
      async (c) => {
        const query = c.req.query();
        const { wait } = validate(listSchema, query);
        if (wait) query.wait = String(await awaitDecision(c, wait));
        return c.json(await viewOf(nameIn(c), await marketIn(c), host.executor, query));
      },
    )
    .get(
      '/markets/:name/problem',
      described('The problem in force, to edit and `PUT`', {
        answer: 'It lacks what events have added or changed',
      }),
      async (c) => c.json((await marketIn(c)).problem),
    )
    .get(
      '/markets/:name/prices.csv',
      described('The price list', {
        query: listSchema,
        answer: 'A row for each price that the query picks',
        type: 'text/csv',
      }),
      async (c) => {
        const { wait = WAIT_FOR_PRICES, ...filter } = validate(listSchema, c.req.query());
        await awaitDecision(c, wait);
        return csvAnswer(c, 'prices.csv', priceListOf(await marketIn(c), filter));
      },
    )
    .get(
      '/metrics/markets',
      described("Each market's lag", { answer: "Prometheus's text", type: 'text/plain' }),
      async (c) =>
        c.body(
          await marketMetrics([...host.markets, ...(others?.onThreads() ?? [])]),
          STATUS.ok,
          METRICS_TYPE,
        ),
    )
    .get(
      '/changes',
      described('Word of each change', {
        answer: "The market's name, up to ten times a second",
        type: EVENT_STREAM,
      }),
      (c) => streamed(c, EVENT_STREAM, changesOf(host, endOf(c, stopping))),
    );
}
