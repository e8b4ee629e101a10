import { once } from 'node:events';
import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';

export function framed(id, payload) {
  const header = Buffer.alloc(5);
  header.writeInt32BE(id, 1);
  return Buffer.concat([header, Buffer.from(payload)]);
}

/** Avro's integer: zigzag, then seven bits a byte. Written from the specification, so that avsc is not its own witness. */
export function long(value) {
  const bytes = [];
  let rest = BigInt.asUintN(64, (BigInt(value) << 1n) ^ (BigInt(value) >> 63n));
  for (; rest > 127n; rest >>= 7n) bytes.push(Number(rest & 127n) | 128);
  return [...bytes, Number(rest)];
}

export const sized = (value) => [...long(Buffer.from(value).length), ...Buffer.from(value)];

export const record = (name, fields) => ({
  type: 'record',
  name,
  fields: Object.entries(fields).map(([field, type]) => ({ name: field, type })),
});

/** The two routes of a Schema Registry that a reader uses, on loopback. Set `trouble` to answer in its place. */
export async function mockRegistry(byId, { subjects = {}, authorization = undefined } = {}) {
  const registry = { url: '', requests: [], trouble: undefined };
  const server = createServer((request, response) => {
    const reply = (status, body) => response.writeHead(status).end(JSON.stringify(body));
    registry.requests.push(request.url);
    if (registry.trouble) return registry.trouble(response);
    if (request.headers.authorization !== authorization) return reply(401, { error_code: 401 });
    const [, id, subject] =
      /^\/schemas\/(?:gu)?ids\/([\w-]+)|^\/subjects\/([^/]+)\/versions\/\d/.exec(request.url) ?? [];
    const asker = new URL(request.url, registry.url).searchParams.get('subject');
    const found = id ? (byId[`${asker} ${id}`] ?? byId[id]) : subjects[decodeURIComponent(subject)];
    if (!found) return reply(404, { error_code: id ? 40403 : 40401, message: 'not found' });
    reply(200, { ...found, schema: JSON.stringify(found.schema) });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  registry.url = `http://127.0.0.1:${server.address().port}`;
  return registry;
}
