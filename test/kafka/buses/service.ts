import { expect, it, onTestFinished } from 'vitest';
import { Relay } from '../../../streams/kafka/bridge/relay.js';
import { createConsumer } from '../../../streams/kafka/client.js';
import { scratch } from '../../support/cli.js';
import { until } from '../../support/kafka.js';
import { TEA, opening } from '../../support/on-broker.js';
import { framed, long, mockRegistry, record, sized } from '../../support/registry.js';
import { connected, tea } from './helpers.js';

const RECEIPT = record('Receipt', {
  no: 'long',
  at: { type: 'long', logicalType: 'timestamp-micros' },
  store: ['null', 'string'],
  lines: {
    type: 'array',
    items: record('Line', {
      sku: 'string',
      qty: 'int',
      price: { type: 'bytes', logicalType: 'decimal', precision: 6, scale: 2 },
    }),
  },
});
const STORES = ['leeds', 'york'];
const line = (qty) => [...sized('tea'), ...long(qty), ...sized([0x01, 0x2c])];
const receipt = (no) =>
  framed(1, [
    ...long(no),
    ...long(Date.UTC(2026, 2, 2, 9) * 1000),
    ...long(1),
    ...sized(STORES[no % 2]),
    ...long(2),
    ...line(1),
    ...line(2),
    0,
  ]);

export function serviceTests(newStage) {
  const file = scratch();

  it('reads Avro and framed JSON, waits out a registry that is down, and keeps the bytes of a dead letter', async () => {
    const stage = await newStage(2);
    const observation = record('Observation', { round: 'int', quantities: { type: 'array', items: 'long' } });
    const registry = await mockRegistry(
      { 1: { schema: observation }, 2: { schemaType: 'JSON', schema: { type: 'object' } } },
      { authorization: `Basic ${btoa('shop:correct-horse')}` },
    );
    registry.trouble = (response) => response.writeHead(503).end();
    const env = { SCHEMA_REGISTRY_USERNAME: 'shop', SCHEMA_REGISTRY_PASSWORD: 'correct-horse' };
    const service = stage.serve(['--schema-registry', registry.url, '--log-level', 'debug'], env);
    const [actions, letters] = [
      await stage.collect(stage.topics.actions),
      await stage.collect(stage.topics.deadLetters),
    ];
    const send = (key, partition, ...values) =>
      stage.producer.send({
        topic: stage.topics.input,
        messages: values.map((value) => ({ key, partition, value })),
      });
    const unknown = framed(200, [0xff, 0xfe, 0x80]);
    const [first, second] = [
      framed(1, [...long(1), ...long(1), ...long(5), 0]),
      framed(2, '{"round":2,"quantities":[4]}'),
    ];
    await send('avro', 0, JSON.stringify(opening(TEA)), first, unknown, second);

    await until(
      'the failures',
      () => service.logged('the schema registry cannot be used, and messages wait for it').length > 3,
    );
    await send('plain', 1, JSON.stringify(opening(TEA)));
    await until('the other partition', () => actions.length === 2);
    expect([letters, (await service.get('/health')).status]).toEqual([[], 503]);
    registry.trouble = undefined;
    await until('the rest', () => actions.length === 4 && letters.length > 0);
    expect(actions.slice(2)).toMatchObject([
      { market: 'avro', round: 2 },
      { market: 'avro', round: 3 },
    ]);
    expect(letters).toMatchObject([
      { reason: expect.stringContaining('schema 200'), base64: unknown.toString('base64') },
    ]);
    await service.ready();
    expect(JSON.stringify(service.logs)).not.toContain('correct-horse');
  });

  it("carries a user's topic to the markets exactly once, through a frozen worker and a kill", async () => {
    const stage = await newStage(2);
    const topic = `${stage.prefix}-receipts`;
    const shop = { kind: 'shop', from: '2026-03-02', clock: 'events', goods: [tea] };
    const fields = { id: 'no', time: 'at', good: 'lines.sku', quantity: 'lines.qty', price: 'lines.price' };
    file('shop.json', JSON.stringify(shop));
    const mapping = file(
      'till.json',
      JSON.stringify({ topic, market: 'store', problem: 'shop.json', each: 'lines', fields }),
    );
    const registry = await mockRegistry({ 1: { schema: RECEIPT } });
    const serve = () =>
      stage.serve(['--mapping', mapping, '--schema-registry', registry.url, '--session-timeout', '4']);
    const first = serve();
    const [input, actions, letters] = [
      await stage.collect(stage.topics.input),
      await stage.collect(stage.topics.actions),
      await stage.collect(stage.topics.deadLetters),
    ];
    const sales = () => input.filter(({ type }) => type === 'sale');

    await until('the wait for the topic', () => first.logged('the mapped topic does not exist yet').length);
    const admin = await connected(stage.kafka.admin());
    await admin.createTopics({ waitForLeaders: false, topics: [{ topic, numPartitions: 3 }] });
    await first.ready();
    let sent = 0;
    const send = (count, partition = undefined) =>
      stage.producer.send({
        topic,
        messages: Array.from({ length: count }, () => ({
          value: receipt(sent),
          partition: partition ?? sent % 3,
          key: String(sent++),
        })),
      });
    await send(6);
    await until('the markets', () => sales().length === 12 && actions.length === 2);
    await stage.send([['leeds', { type: 'edit', problem: { ...shop, goods: [{ ...tea, unitCost: 1 }] } }]]);

    // Another worker takes a partition and carries a receipt, while the first knows nothing of it.
    first.child.kill('SIGSTOP');
    await send(1, 0);
    const other = new Relay(stage.kafka, stage.topics, `${stage.prefix}.bridge.${topic}`, {
      topic,
      partition: 0,
    });
    onTestFinished(() => other.close());
    expect(await other.takeOver()).toBe(2);
    const sale = (quantity) => ({
      type: 'sale',
      id: `6#${quantity}`,
      time: '2026-03-02T09:00:00.000Z',
      good: 'tea',
      quantity,
      price: 3,
    });
    await other.commit(
      {
        events: [1, 2].map((quantity) => ({ key: 'leeds', value: JSON.stringify(sale(quantity)) })),
        deadLetters: [],
      },
      3,
    );
    first.child.kill('SIGCONT');
    await send(1, 0);
    await until('the next receipt', () => sales().some(({ id }) => id === '7#2'));

    await send(8999);
    await until('a part of the backlog', () => sales().length > 16);
    await first.stop('SIGKILL');
    const second = serve();
    await send(3);
    await stage.producer.send({ topic, messages: [{ value: '{"lines":7}' }] });
    await until(
      'every sale',
      () => new Set(sales().map(({ id }) => id)).size === 2 * sent && letters.length > 0,
    );
    expect(sales()).toHaveLength(2 * sent);
    expect(sales().find(({ id }) => id === '0#2')).toEqual({ ...sale(2), id: '0#2' });

    await stage.send(STORES.map((store) => [store, { type: 'clock', time: '2026-03-03' }]));
    const history = [];
    const reader = await connected(createConsumer(stage.kafka, { groupId: `${topic}.history` }));
    await reader.subscribe({ topic: stage.topics.history, fromBeginning: true });
    await reader.run({
      async eachMessage({ message }) {
        for (const [, units] of String(message.value).matchAll(/"type":"sales".*?"units":\[(\d+)/g))
          history.push(units);
      },
    });
    await until('the books', () => history.length === 2);
    expect(history.map(Number)).toEqual([1.5 * sent, 1.5 * sent]);
    expect(letters).toMatchObject([{ topic, reason: 'lines must be a list, not 7', message: '{"lines":7}' }]);
    expect(await second.stop()).toBe(0);
  });
}
