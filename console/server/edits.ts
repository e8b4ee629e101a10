import type { EditOutcome, GoodEdit } from '../../streams/http/owner/edits.js';
import type { MarketView } from '../../streams/http/view/types.js';
import { inOwnersWords } from '../../streams/io/term-words.js';
import { type Query, json, marketPath, messageOf, viewOf } from './api.js';
import { announce } from './changes.js';

/** A good in a store. */
export interface Line {
  readonly good: string;
  readonly store?: string;
}

/** The rows that were ticked; or with none, all that the filter shows. */
export interface Selection {
  readonly lines: readonly Line[];
  readonly filter: Query;
  readonly count: number;
}

/** Sends the same edits under a query such as `dryRun`. */
export type Saver = (query: Query) => Promise<EditOutcome>;

const notSaved = (reason: string): Error => new Error(`Not saved: ${inOwnersWords(reason)}.`);

/** Rejects in the owner's words. */
async function change<Answer>(
  market: string,
  method: string,
  rest: string,
  { query, body }: { query?: Query; body?: object } = {},
): Promise<Answer> {
  const isFile = body instanceof Blob;
  const answer = await json<Answer>(marketPath(market, rest, query), {
    method,
    type: isFile ? 'application/octet-stream' : 'application/json',
    body: isFile ? body : JSON.stringify(body),
  }).catch((error: unknown) => {
    throw notSaved(messageOf(error).replace(/\.$/, ''));
  });
  announce(market);
  return answer;
}

/** They take effect now, by the shop's own time, and in their order. */
export async function sendEvents(market: string, events: readonly object[]): Promise<void> {
  const { now = '' } = await viewOf(market, { limit: 0 });
  const timeOf = (k: number): string => new Date(Date.parse(now) + k).toISOString();
  const body = new Blob(events.map((event, k) => `${JSON.stringify({ time: timeOf(k), ...event })}\n`));
  const { refusals } = await change<{ refusals: { message: string }[] }>(market, 'POST', '/events', { body });
  if (refusals.length > 0) throw notSaved(refusals[0].message.replace(/^line \d+: /, ''));
}

export const goodsSaver =
  (market: string, edits: readonly GoodEdit[]): Saver =>
  (query) =>
    change(market, 'POST', '/goods', { query, body: { edits } });

export function selectionSaver(market: string, { lines, filter }: Selection, all: GoodEdit): Saver {
  const edits = [...new Set(lines.map(({ good }) => good))].map((good) => ({ ...all, good }));
  if (edits.length > 0) return goodsSaver(market, edits);
  return (query) => change(market, 'POST', '/goods', { query: { ...filter, ...query }, body: { all } });
}

export const sheetSaver =
  (market: string, body: File): Saver =>
  (query) =>
    change(market, 'POST', '/goods.csv', { query, body });

export async function answerProposals(
  { name, round }: MarketView,
  answer: 'approve' | 'decline',
  { lines, filter }: Omit<Selection, 'count'>,
): Promise<void> {
  const named = lines.length > 0 ? lines.map(({ good, store }) => ({ good, store })) : undefined;
  await change(name, 'POST', '/answers', { query: filter, body: { round, answer, lines: named } });
}

/** `null` clears one. */
export const saveSettings = (market: string, body: object): Promise<{ warnings: string[] }> =>
  change(market, 'PATCH', '', { body });

/** A market that was set aside goes on once its problem is sent again. */
export async function restart(market: string): Promise<void> {
  await change(market, 'PUT', '', { body: await json<object>(marketPath(market, '/problem')) });
}

export const takeBack = (market: string, batch: number): Promise<{ kept: string[]; dropped: number }> =>
  change(market, 'DELETE', `/batches/${batch}`);

export const putAway = (market: string): Promise<unknown> => change(market, 'DELETE', '');
