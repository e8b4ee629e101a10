import type { MarketView } from '../../streams/http/view/types.js';

const TOKEN_KEY = 'token';
const NAME_KEY = 'name';
const UNAUTHORISED = 401;

/** For the answers that a proxy gives in the server's place. */
const PROXY_WORDS: Partial<Record<number, string>> = {
  413: 'The file is too large for this server. Zip it, or export fewer days.',
  502: 'The server is not running. Ask whoever runs it to start it.',
  504: 'The server took too long to answer. Look under History to see if it went through.',
};

/** Says `locked` when the server wants a token, or another one. */
export const gate = new EventTarget();

export const hasToken = (): boolean => sessionStorage.getItem(TOKEN_KEY) !== null;
export const keepToken = (token: string): void => sessionStorage.setItem(TOKEN_KEY, token);

/** Who the history says that this browser's changes are by. */
export const userName = (): string => localStorage.getItem(NAME_KEY) ?? '';
export const keepUserName = (name: string): void => localStorage.setItem(NAME_KEY, name);

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export type Query = Readonly<Record<string, string | number | undefined>>;

/** It is relative, so that the console works behind a proxy's prefix. */
export function marketPath(name: string, rest = '', query: Query = {}): string {
  const given = Object.entries(query).flatMap(([key, value]) =>
    value === undefined || value === '' ? [] : [[key, String(value)]],
  );
  return `markets/${encodeURIComponent(name)}${rest}?${new URLSearchParams(given).toString()}`;
}

/** Rejects, with words for the user, unless the answer is a success. The error's cause is the answer's body. */
export async function request(
  path: string,
  { type, ...init }: RequestInit & { type?: string } = {},
): Promise<Response> {
  const token = sessionStorage.getItem(TOKEN_KEY);
  const headers = {
    ...(type && { 'Content-Type': type }),
    ...(token && { Authorization: `Bearer ${token}` }),
    ...(userName() && { From: encodeURIComponent(userName()) }),
  };
  const response = await fetch(path, { ...init, headers, cache: 'no-store' }).catch(() => {
    throw new Error('The server did not answer. Check that it is running, and try again.');
  });
  if (response.ok) return response;
  if (response.status === UNAUTHORISED) gate.dispatchEvent(new Event('locked'));
  const body = (await response.json().catch(() => ({}))) as { message?: string };
  const message = body.message ?? PROXY_WORDS[response.status];
  throw new Error(message ?? `The server answered with error ${response.status}. Try again.`, {
    cause: body,
  });
}

export const json = async <Body>(...args: Parameters<typeof request>): Promise<Body> =>
  (await (await request(...args)).json()) as Body;

export const viewOf = (name: string, query: Query, signal?: AbortSignal): Promise<MarketView> =>
  json(marketPath(name, '', { wait: 0, ...query }), { signal });

export function saveFile(content: Blob, fileName: string): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  URL.revokeObjectURL(href);
}

/** A link could not carry the token. */
export async function download(path: string, fileName: string): Promise<void> {
  saveFile(await (await request(path)).blob(), fileName);
}
