import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { type IncomingMessage, type Server, type ServerResponse, createServer } from 'node:http';
import { type AddressInfo, BlockList, isIPv6 } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { InputError } from '../../src/core/input-error.js';
import { causeOf } from '../io/text-file.js';
import { STATUS } from './errors.js';
import type { Routes } from './request.js';

export interface Access {
  readonly host: string;
  readonly port: number;
  readonly token?: string;
  /** It allows only GET. */
  readonly readToken?: string;
  /** Where browsers reach it through a proxy. */
  readonly publicUrl?: string;
}

/** Node's 5 s is less than many clients keep a connection for, so their next request would meet a closing one. */
const KEEP_ALIVE_MS = 65_000;

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

const cannotListen = ({ host, port }: Access, error: unknown): InputError =>
  new InputError(`cannot listen on ${host}:${port} (${causeOf(error)}); choose another --port, or 0 for any`);

/** The address to listen on, and whether strangers could then reach it with no token. */
export async function addressFor(access: Access): Promise<{ address: string; isExposed: boolean }> {
  try {
    // To Node, no host is every address.
    const address = access.host && (await lookup(access.host)).address;
    const isLoopback = LOOPBACK.check(address, isIPv6(address) ? 'ipv6' : 'ipv4');
    return { address, isExposed: !isLoopback && access.token === undefined };
  } catch (error) {
    throw cannotListen(access, error);
  }
}

/** It does not listen yet. */
export function serverOf(app: Routes): Server {
  const listener = getRequestListener(app.fetch, {
    // For HTTP/1.0, in which some load balancers ask for /health with no Host.
    hostname: 'localhost',
    overrideGlobalObjects: false,
    errorHandler: (error) => Response.json({ message: causeOf(error) }, { status: STATUS.badInput }),
  });
  const answer = (request: IncomingMessage, response: ServerResponse): void =>
    void listener(request, response);
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, answer);
  // A client that asks before it sends is told to go on only by a route that will read its body.
  return server.on('checkContinue', answer);
}

export async function listen(app: Routes, address: string, access: Access): Promise<Server> {
  const server = serverOf(app);
  await once(server.listen(access.port, address), 'listening').catch((error: unknown) => {
    throw cannotListen(access, error);
  });
  return server;
}

export const portOf = (server: Server): number => (server.address() as AddressInfo).port;

export function urlOf(server: Server): string {
  const { address, port } = server.address() as AddressInfo;
  return `http://${isIPv6(address) ? `[${address}]` : address}:${port}`;
}
