import { describe, expect, it, vi } from 'vitest';
import { registryFrom } from '../../streams/kafka/environment.js';
import { avroReader } from '../../streams/kafka/formats/avro.js';
import { Decoder, textOf } from '../../streams/kafka/formats/decoder.js';
import { quoted } from '../../streams/kafka/formats/quoted.js';
import { Schemas } from '../../streams/kafka/formats/schemas.js';
import { framed, long, mockRegistry, record, sized } from '../support/registry.js';

const read = (schema, bytes) =>
  JSON.parse(JSON.stringify(avroReader([JSON.stringify(schema)])(Buffer.from(bytes))));
const NOON = Date.UTC(2026, 2, 2, 12, 0, 0, 250);
const decimal = { type: 'bytes', logicalType: 'decimal', precision: 9, scale: 2 };
const timestamp = (logicalType) => ({ type: 'long', logicalType });

describe('Avro', () => {
  it.each([
    [timestamp('timestamp-millis'), long(NOON), '2026-03-02T12:00:00.250Z'],
    [timestamp('timestamp-micros'), long(NOON * 1000 + 999), '2026-03-02T12:00:00.250Z'],
    [timestamp('timestamp-nanos'), long(BigInt(NOON) * 1_000_000n), '2026-03-02T12:00:00.250Z'],
    [timestamp('local-timestamp-millis'), long(NOON), '2026-03-02T12:00:00.250'],
    [timestamp('timestamp-millis'), long(2n ** 63n - 1n), '9223372036854775807'],
    [{ type: 'int', logicalType: 'date' }, long(20_514), '2026-03-02'],
    [decimal, sized([0x00, 0xf9]), 2.49],
    [decimal, sized([0xff, 0x07]), -2.49],
    [{ ...decimal, type: 'fixed', name: 'Money', size: 3 }, [0, 1, 0], 2.56],
    [{ type: 'string', logicalType: 'uuid' }, sized('a-b'), 'a-b'],
    ['long', long(-7), -7],
    ['long', long(2n ** 53n + 1n), '9007199254740993'],
    [['null', 'string'], long(0), null],
    [['null', decimal], [...long(1), ...sized([100])], 1],
    [['null', timestamp('timestamp-millis')], [...long(1), ...long(NOON)], '2026-03-02T12:00:00.250Z'],
    [['int', 'long', 'double'], [...long(1), ...long(0)], 0],
    [[record('A', { a: 'int' }), record('B', { b: 'int' })], [...long(1), ...long(4)], { b: 4 }],
    [
      { type: 'map', values: ['null', 'long'] },
      [...long(1), ...sized('k'), ...long(1), ...long(5), 0],
      { k: 5 },
    ],
  ])('reads %j', (type, bytes, expected) => {
    expect(read(record('Outer', { field: type }), bytes)).toEqual({ field: expected });
  });

  it('finds names through lists and unions, in their namespace', () => {
    const money = { ...decimal, type: 'fixed', name: 'Money', size: 1 };
    const schema = {
      ...record('Node', { own: money, rest: { type: 'array', items: ['Money', 'Node'] } }),
      namespace: 'pos',
    };
    const bytes = [1, ...long(2), ...long(0), 2, ...long(1), 3, 0, 0];
    expect(read(schema, bytes)).toEqual({ own: 0.01, rest: [0.02, { own: 0.03, rest: [] }] });
  });

  it('refuses at once a list that claims more than its bytes could hold', () => {
    expect(() => read({ type: 'array', items: 'double' }, long(2 ** 31))).toThrow('longer than the message');
  });
});

describe('a decoder', () => {
  const sale = { schema: record('Sale', { good: 'string' }) };
  const tea = { value: framed(1, sized('tea')) };
  const texts = async (decoder, messages) =>
    (await decoder.decode(messages)).map((message) => message.decoded?.message ?? textOf(message));
  const decoderOn = (registry, failures = []) =>
    new Decoder(new Schemas(registry, (cause) => failures.push(cause)));

  it('hands plain JSON back untouched, and reads framed JSON with no registry', async () => {
    const plain = [{ value: Buffer.from('{}') }, { value: null }];
    expect(await new Decoder().decode(plain)).toBe(plain);
    expect(await texts(new Decoder(), [{ value: framed(3, '{"a":1}') }, tea])).toEqual([
      '{"a":1}',
      'schema 1: it is not JSON, and no --schema-registry is given',
    ]);
  });

  it('fetches each schema once, with those that it refers to, and refuses what it cannot read', async () => {
    const references = [{ name: 'Sale', subject: 'sale', version: 1 }];
    const registry = await mockRegistry(
      {
        1: sale,
        2: { schema: record('Wrap', { sale: 'Sale' }), references },
        3: { schemaType: 'PROTOBUF', schema: '' },
      },
      { subjects: { sale } },
    );
    const decoder = decoderOn(registry);
    const values = [
      tea.value,
      tea.value,
      framed(2, sized('jam')),
      framed(3, [8]),
      framed(1, [40]),
      framed(9, '{}'),
    ];
    await vi.waitFor(
      async () =>
        expect(
          await texts(
            decoder,
            values.map((value) => ({ value })),
          ),
        ).toEqual([
          '{"good":"tea"}',
          '{"good":"tea"}',
          '{"sale":{"good":"jam"}}',
          'schema 3: it is PROTOBUF, and only Avro and JSON Schema are read',
          'schema 1: truncated buffer',
          'schema 9: the registry has nothing at /schemas/ids/9',
        ]),
      30_000,
    );
    expect(registry.requests.filter((path) => path === '/schemas/ids/1')).toHaveLength(1);
  });

  it("finds an id in its topic's context, with its references, each type once", async () => {
    const refer = (name, subject, version = 1) => ({ name, subject, version });
    const subjects = {
      ':.eu:money': { schema: record('pos.Money', { cents: 'int' }) },
      ':.eu:line': {
        schema: record('pos.Line', { price: 'Money' }),
        references: [refer('pos.Money', 'money', 2)],
      },
    };
    const own = {
      subject: ':.eu:tills-value',
      schema: ['pos.Money', 'pos.Line'],
      references: [refer('pos.Money', 'money'), refer('pos.Line', 'line')],
    };
    const decoder = decoderOn(await mockRegistry({ 1: sale, 'tills-value 1': own }, { subjects }));
    const decoded = async (topic, value) => (await decoder.decode([{ value }], { topic })).map(textOf);
    await vi.waitFor(async () => {
      expect(await decoded('other', tea.value)).toEqual(['{"good":"tea"}']);
      expect(await decoded('tills', framed(1, [...long(1), ...long(249)]))).toEqual([
        '{"price":{"cents":249}}',
      ]);
    }, 30_000);
  });

  it('finds a schema by an id or a GUID, in a header or before the message', async () => {
    const guid = '01234567-89ab-cdef-0123-456789abcdef';
    const decoder = decoderOn(await mockRegistry({ 1: sale, [guid]: sale }));
    const [named, value] = [Buffer.from(`01${guid.replaceAll('-', '')}`, 'hex'), Buffer.from(sized('tea'))];
    const messages = [
      { value: Buffer.concat([named, value]) },
      ...[named, framed(1, [])].map((header) => ({ value, headers: { __value_schema_id: header } })),
    ];
    await vi.waitFor(
      async () => expect(await texts(decoder, messages)).toEqual(Array(3).fill('{"good":"tea"}')),
      30_000,
    );
  });

  it.each([
    ['an error', (response) => response.writeHead(500).end('{"error_code":50001}')],
    ['a refused password', (response) => response.writeHead(401).end()],
    ["a proxy's 404", (response) => response.writeHead(404).end('{"error_code":404}')],
    ['a login page', (response) => response.end('<html>')],
    ['a dropped connection', (response) => response.destroy()],
  ])('holds messages back through %s', async (_, trouble) => {
    const [registry, failures] = [await mockRegistry({ 1: sale }), []];
    const decoder = decoderOn(Object.assign(registry, { trouble }), failures);
    const messages = [{ value: Buffer.from('{}') }, tea, { value: Buffer.from('{}') }];
    await decoder.decode(messages);
    await vi.waitFor(() => expect(failures.length).toBeGreaterThan(1), 30_000);
    expect(await texts(decoder, messages)).toEqual(['{}']);
    registry.trouble = undefined;
    await vi.waitFor(
      async () => expect(await texts(decoder, messages)).toEqual(['{}', '{"good":"tea"}', '{}']),
      30_000,
    );
  });
});

it("takes a registry's credentials from the environment alone, and quotes none", () => {
  const url = 'http://127.0.0.1:8081';
  expect(registryFrom(`${url}/`, { SCHEMA_REGISTRY_TOKEN: 'abc\n' })).toEqual({
    url,
    authorization: 'Bearer abc',
  });
  expect(() => registryFrom('http://me:hunter2@127.0.0.1', {})).toThrow(
    /^(?!.*hunter2).*must hold no password/,
  );
  expect(() => registryFrom('127.0.0.1:8081', {})).toThrow('begins with http');
  expect(() => registryFrom(url, { SCHEMA_REGISTRY_USERNAME: 'me' })).toThrow('go together');
});

it('quotes a dead letter with no half character, and keeps bytes that are not text', () => {
  expect(quoted(Buffer.from(`a${'é'.repeat(6000)}`))).toEqual({ message: `a${'é'.repeat(4999)}` });
  expect(quoted(Buffer.from([0xff, 0xfe])).base64).toBe('//4=');
});
