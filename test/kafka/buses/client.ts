import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { kafkaSource } from 'watch-and-learn/kafka';
import { createClient, createConsumer, createProducer } from '../../../streams/kafka/client.js';
import { ensureTopics } from '../../../streams/kafka/topics.js';
import { scratch } from '../../support/cli.js';
import { until } from '../../support/kafka.js';
import { connected, connectionOf, heard, tea } from './helpers.js';

const hasKcat = process.env.CI === 'true' || spawnSync('kcat', ['-V']).status === 0;

/** This Node if it is new enough, or else npm's `node` package, fetched once. */
function node24() {
  if (parseInt(process.versions.node) >= 24) return process.execPath;
  const folder = resolve('.cache/node-24');
  const path = `${folder}/node_modules/node/bin/node`;
  if (existsSync(path)) return path;
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/package.json`, '{}');
  execFileSync('npm', ['install', '--no-audit', '--no-fund', 'node@24'], { cwd: folder, stdio: 'pipe' });
  return path;
}

export function clientTests(newStage) {
  const file = scratch();

  it('reads the time and the offset of each record of a batch', async () => {
    const stage = await newStage();
    const kafka = createClient(connectionOf(stage));
    const [topic, read] = [stage.topics.input, []];
    const times = [1, 0, 64, 65, 8193, 2 ** 31 + 1, 2 ** 33].map((ago) => String(Date.UTC(2026, 0) - ago));
    const producer = await connected(createProducer(kafka));
    for (const part of [times, times.toReversed()])
      await producer.send({
        topic,
        messages: part.map((timestamp) => ({ value: '1', partition: 0, timestamp })),
      });
    const consumer = await connected(createConsumer(kafka, { groupId: stage.prefix }));
    await consumer.subscribe({ topic, fromBeginning: true });
    await consumer.run({
      eachMessage: async ({ message }) => void read.push([message.offset, message.timestamp]),
    });
    await until('the records', () => read.length === 2 * times.length);
    expect(read).toEqual([...times, ...times.toReversed()].map((time, k) => [String(k), time]));
  });

  it('stops a consumer just as a broker joins, and does not spin', async () => {
    const stage = await newStage();
    const kafka = createClient(connectionOf(stage));
    const createCluster = Object.getOwnPropertySymbols(kafka).find(({ description }) =>
      description.endsWith('createCluster'),
    );
    const create = kafka[createCluster];
    let cluster;
    kafka[createCluster] = (...options) => (cluster = create(...options));
    const consumer = await connected(createConsumer(kafka, { groupId: stage.prefix, maxWaitTimeInMs: 100 }));
    await consumer.subscribe({ topic: stage.topics.input });
    const fetched = new Promise((resolve) => consumer.on(consumer.events.FETCH, resolve));
    await consumer.run({ eachBatch: async () => {} });
    await fetched;

    const withAnother = [...cluster.getNodeIds(), '99'];
    let asked = 0;
    await new Promise((resolve) => {
      cluster.getNodeIds = () => {
        if (++asked === 1) resolve(consumer.stop());
        // A spin would never let the test end.
        if (asked > 1000) throw new Error('it spins');
        return withAnother;
      };
    });
    expect(asked).toBe(1);
  });

  it('lets no aborted message through, in whatever order and wherever a fetch begins', async () => {
    const stage = await newStage();
    const topic = stage.topics.input;
    const producer = (name) => {
      const config = { transactionalId: `${stage.prefix}.${name}`, idempotent: true, maxInFlightRequests: 1 };
      return connected(createProducer(stage.kafka, config));
    };
    const producers = await Promise.all([producer('first'), producer('second')]);
    const [first, second] = await Promise.all(producers.map((one) => one.transaction()));
    const send = (by, value, key = Buffer.from('tea')) =>
      by.send({ topic, messages: [{ key, value: JSON.stringify(value) }] });
    await send(first, 'aborted');
    await send(second, 'aborted');
    await send(second, 'aborted');
    await send(first, 'aborted, with a key like a marker', Buffer.alloc(4));
    await second.abort();
    // The broker lists them as their markers were written. A producer's next write waits for its last marker.
    const third = await producers[1].transaction();
    await send(third, 'aborted');
    const admin = await connected(stage.kafka.admin());
    await first.abort();
    await third.abort();
    await send(stage.producer, 'real');

    await admin.setOffsets({
      groupId: `${topic}.inside`,
      topic,
      partitions: [{ partition: 0, offset: '2' }],
    });
    const readers = ['start', 'inside'].map((name) =>
      heard(kafkaSource({ connection: connectionOf(stage), topic, groupId: `${topic}.${name}` })),
    );
    await until('the real one', () => readers.every(({ all }) => all.includes('real')));
    expect(readers.map(({ all }) => all)).toEqual([['real'], ['real']]);
  });

  it.skipIf(!hasKcat)('reads 150,000 small records in one zstd batch', async () => {
    const stage = await newStage();
    const topic = stage.topics.input;
    const settings = [
      'batch.num.messages=150000',
      'batch.size=9000000',
      'message.max.bytes=9000000',
      'linger.ms=60000',
      'queue.buffering.max.messages=200000',
    ];
    const lines = file('ones.txt', '1\n'.repeat(150_000));
    execFileSync('kcat', [
      '-P',
      '-b',
      stage.brokers,
      '-t',
      topic,
      '-p',
      '0',
      '-z',
      'zstd',
      ...settings.flatMap((one) => ['-X', one]),
      '-l',
      lines,
    ]);
    const { all } = heard(kafkaSource({ connection: connectionOf(stage), topic, groupId: topic }));
    await until('the batch', () => all.length > 0);
    expect([all[0], all.length]).toEqual([1, 150_000]);
  });

  it('refuses any of its topics that would turn a large message away', async () => {
    const stage = await newStage();
    const admin = await connected(stage.kafka.admin());
    for (const role of ['input', 'actions', 'history', 'deadLetters']) {
      const topic = `${stage.topics[role]}.small`;
      const settings = { 'max.message.bytes': '100000', 'retention.ms': '-1' };
      const configEntries = Object.entries(settings).map(([name, value]) => ({ name, value }));
      await admin.createTopics({
        waitForLeaders: false,
        topics: [{ topic, numPartitions: 1, configEntries }],
      });
      await until('the topic', () => stage.hasTopic(topic));
      await expect(
        ensureTopics(stage.kafka, { ...stage.topics, [role]: topic }, { partitions: 1 }),
      ).rejects.toThrow(`topic ${topic} needs max.message.bytes of at least 901000, not 100000`);
    }
  });

  it.skipIf(process.platform === 'win32')('logs nothing but JSON on Node 24', async () => {
    const stage = await newStage();
    const args = [
      'dist/cli/main.js',
      'serve',
      '--port',
      '0',
      '--brokers',
      stage.brokers,
      '--prefix',
      stage.prefix,
    ];
    const child = spawn(node24(), args);
    onTestFinished(() => void child.kill('SIGKILL'));
    let log = '';
    child.stderr.on('data', (text) => (log += text));
    const actions = await stage.collect(stage.topics.actions);
    await stage.send([['tea', { type: 'open', problem: { kind: 'pricing', goods: [tea] } }]]);
    await until('an action', () => actions.length);
    child.kill();
    await once(child, 'close');
    expect(
      log
        .trim()
        .split('\n')
        .filter((line) => !line.startsWith('{')),
    ).toEqual([]);
  });
}
