// Where kafkajs or lz4js differs from what Kafka and the LZ4 format say.
import { execFile } from 'node:child_process';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { buildSync } from 'esbuild';
import stock from 'kafkajs';
import lz4 from 'lz4js';
import xxhash from 'lz4js/xxh32.js';
import { expect, it } from 'vitest';
import { kafkaSource } from 'watch-and-learn/kafka';
import { createConsumer, createProducer } from '../../../streams/kafka/client.js';
import { PartitionWriter } from '../../../streams/kafka/partition-writer.js';
import { scratch } from '../../support/cli.js';
import { until } from '../../support/kafka.js';
import { external, opening } from '../../support/on-broker.js';
import { onTestFinished } from '../../support/this-test.js';
import { connected, connectionOf, heard } from './helpers.js';

const uint32 = (value) => Buffer.from(Uint32Array.of(value).buffer);

/** With a checksum after each block, which the broker checks. */
function lz4WithBlockChecksums(content) {
  const descriptor = Buffer.from([0b0111_0000, 0b0100_0000]);
  const hashOf = (bytes) => xxhash.hash(0, bytes, 0, bytes.length);
  const parts = [uint32(0x184d2204), descriptor, Buffer.from([hashOf(descriptor) >> 8])];
  for (let at = 0; at < content.length; at += 65_536) {
    const [plain, packed] = [content.subarray(at, at + 65_536), Buffer.alloc(70_000)];
    const length = lz4.compressBlock(plain, packed, 0, plain.length, new Uint32Array(65_536));
    const block = length > 0 ? packed.subarray(0, length) : plain;
    parts.push(uint32(length > 0 ? length : 2 ** 31 + plain.length), block, uint32(hashOf(block)));
  }
  return Buffer.concat([...parts, uint32(0)]);
}

const SINK_PROGRAM = `
import { of } from 'rxjs';
import { kafkaSink } from 'watch-and-learn/kafka';
import { lossySockets } from './test/support/lossy-sockets.ts';

let sends = 0;
const connection = { brokers: process.argv[2].split(','), socketFactory: lossySockets(() => ++sends % 2 === 1) };
of(1, 2, 3).pipe(kafkaSink({ connection, topic: process.argv[3] })).subscribe({ complete: () => console.log(sends) });`;

export function sourceTests(newStage) {
  const file = scratch();
  const sourceOn = (stage, topic) =>
    heard(kafkaSource({ connection: connectionOf(stage), topic, groupId: topic })).all;

  it('writes nothing twice from a bundled program whose answers are lost', async () => {
    const stage = await newStage();
    const outfile = file('bundle.cjs');
    buildSync({
      stdin: { contents: SINK_PROGRAM, resolveDir: resolve('.') },
      bundle: true,
      platform: 'node',
      outfile,
    });
    const args = [outfile, stage.brokers, stage.topics.input];
    const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: file('') });
    await stage.send([['end', 4]]);
    const all = sourceOn(stage, stage.topics.input);
    await until('the end', () => all.includes(4));
    expect([all, stdout]).toEqual([[1, 2, 3, 4], '6\n']);
  });

  it('commits nothing for a partition that the actions topic lacks, and goes on once it has it', async () => {
    const stage = await newStage();
    const { input, history, actions, deadLetters } = stage.topics;
    const admin = await connected(stage.kafka.admin());
    const grow = (...topics) =>
      admin.createPartitions({ topicPartitions: topics.map((topic) => ({ topic, count: 2 })) });
    const service = stage.serve();
    await service.ready();
    await grow(input, history);
    await stage.send([['tea', opening(), 1]]);
    // A member that joins makes the group see the new partition.
    const visitor = await connected(createConsumer(stage.kafka, { groupId: stage.prefix }));
    await visitor.subscribe({ topic: input });
    await visitor.run({ autoCommit: false, eachBatch: async () => {} });
    await visitor.disconnect();
    await until('the failure', () =>
      service.logs.some(({ cause }) => cause?.includes(`${actions} has no partition 1`)),
    );
    await grow(actions, deadLetters);
    await until('the commit', async () => (await service.metric('watch_and_learn_actions_total')) === 1);
    const said = await stage.collect(actions);
    await until('the action', () => said.length);
    expect(said).toMatchObject([{ market: 'tea', round: 1 }]);
  });

  it.skipIf(external)('reads past a batch that compaction has emptied', async () => {
    const stage = await newStage();
    const topic = `${stage.prefix}.compacted`;
    const admin = await connected(stage.kafka.admin());
    const settings = {
      'cleanup.policy': 'compact',
      'segment.ms': '1',
      'min.cleanable.dirty.ratio': '0',
      'max.message.bytes': '3000000',
    };
    const configEntries = Object.entries(settings).map(([name, value]) => ({ name, value }));
    await admin.createTopics({ waitForLeaders: false, topics: [{ topic, numPartitions: 1, configEntries }] });
    // The cleaner keeps an idempotent producer's last batch, however empty. The next is too large to be fetched with it.
    const idempotent = await connected(createProducer(stage.kafka, { idempotent: true }));
    await until('the topic', () =>
      idempotent.send({ topic, messages: [{ key: 'tea', value: '"old"' }] }).catch(() => false),
    );
    await stage.send([['tea', JSON.stringify('new'.padEnd(1_500_000))]], topic);

    for (let tries = 1; ; tries++) {
      await stage.send([['roll', 0]], topic);
      const { all, stop } = heard(
        kafkaSource({ connection: connectionOf(stage), topic, groupId: `${topic}.${tries}` }),
      );
      await until('a message', () => all.length, 30);
      stop();
      if (all[0] !== 'old') return expect(all[0].trim()).toBe('new');
    }
  });

  it('reads LZ4 with block checksums', async () => {
    const stage = await newStage();
    const compression = stock.CompressionTypes.LZ4;
    stock.CompressionCodecs[compression] = () => ({
      compress: ({ buffer }) => lz4WithBlockChecksums(buffer),
    });
    const producer = await connected(
      createProducer(new stock.Kafka({ ...connectionOf(stage), logLevel: 0 })),
    );
    const values = Array.from({ length: 3000 }, (_, k) => `${'tea and cake '.repeat(5)}${k}`);
    const messages = values.map((value) => ({ value: JSON.stringify(value) }));
    await producer.send({ topic: stage.topics.input, compression, messages });
    const all = sourceOn(stage, stage.topics.input);
    await until('the batch', () => all.length);
    expect(all).toEqual(values);
  });

  it.skipIf(external)('gives a transaction as long as the broker allows', async () => {
    const stage = await newStage();
    const writer = new PartitionWriter(stage.kafka, stage.topics, stage.prefix, 0);
    onTestFinished(() => writer.close());
    await writer.takeOver();
    // The coordinator's own record: a version, the producer's id and epoch, and then the timeout.
    const decode = (value, { key }) =>
      key.includes(stage.prefix) ? value.readInt32BE(2 + 8 + 2) : undefined;
    const { all } = heard(
      kafkaSource({
        connection: connectionOf(stage),
        topic: '__transaction_state',
        groupId: stage.prefix,
        decode,
      }),
    );
    await until('its record', () => all.length);
    expect(all[0]).toBe(300_000);
  });
}
