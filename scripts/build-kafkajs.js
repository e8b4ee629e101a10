// Bundles a mended kafkajs into dist/kafkajs.cjs, which the package imports as `#kafkajs`. kafkajs has had no release
// since 2023, and its faults lie where no option reaches. A program's own kafkajs stays as it was.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative, resolve } from 'node:path';
import { build } from 'esbuild';

const folder = dirname(createRequire(import.meta.url).resolve('kafkajs'));

/** Files that give way to one of ours. */
const REPLACEMENTS = {
  'src/producer/sendMessages.js': `module.exports = require(${JSON.stringify(resolve('streams/kafka/sender.ts'))}).createSender`,
};

// An empty list asks for every topic, and then one offline partition of any of them is an error.
const NO_TOPICS_FOR_NONE = [['writeNullableArray(topics)', 'writeArray(topics)']];

/** By file: a piece of its text, and what takes its place. */
const MENDS = {
  'src/consumer/filterAbortedMessages.js': [
    // The broker lists aborted transactions as they ended, and not as they began.
    ['[...abortedTransactions]', '[...abortedTransactions].sort((a, b) => a.firstOffset - b.firstOffset)'],
    // A fetch may begin inside several of them.
    ['if (\n      remainingAbortedTransactions.length', 'while (\n      remainingAbortedTransactions.length'],
    // The number 0 as a key looks like an abort marker's.
    ['if (isAbortMarker(message))', 'if (message.isControlRecord && isAbortMarker(message))'],
  ],
  // A consumer that is stopped just as a broker comes or goes starts new fetchers, which spin and freeze the process.
  'src/consumer/fetchManager.js': [
    ['  concurrency = 1,', '  concurrency = 1,\n  isRunning,'],
    ['while (true) {', 'while (isRunning()) {'],
  ],
  'src/consumer/runner.js': [
    ['createFetchManager({', 'createFetchManager({\n      isRunning: () => this.running,'],
  ],
  // A large batch, spread into arguments, overflows the stack. And the consumer moves on by records alone, while
  // compaction can take a batch's last records, or all: so a control record, which nobody is shown, marks its end.
  'src/protocol/requests/fetch/v4/decodeMessages.js': [
    [
      'records.push(...recordBatch.records)',
      `for (const record of recordBatch.records) records.push(record)
      const offset = String(BigInt(recordBatch.firstOffset) + BigInt(recordBatch.lastOffsetDelta))
      if (recordBatch.records.at(-1)?.offset !== offset)
        records.push({ offset, key: null, isControlRecord: true, batchContext: recordBatch })`,
    ],
  ],
  'src/protocol/requests/metadata/v1/request.js': NO_TOPICS_FOR_NONE,
  'src/protocol/requests/metadata/v4/request.js': NO_TOPICS_FOR_NONE,
  // It drops the broker's own words on why a topic was refused.
  'src/protocol/requests/createTopics/v0/response.js': [
    [
      'new KafkaJSCreateTopicError(createErrorFromCode(error.errorCode), error.topic)',
      'Object.assign(new KafkaJSCreateTopicError(createErrorFromCode(error.errorCode), error.topic), { reason: error.errorMessage })',
    ],
  ],
  // Each record gets a buffer of its own, outside Node's pool. Only what has been written to one is ever read.
  'src/protocol/encoder.js': [['this.buf = Buffer.alloc(Encoder', 'this.buf = Buffer.allocUnsafe(Encoder']],
  // Each record took a score of BigInts to read. An offset or a time in milliseconds fits in a number.
  'src/protocol/recordBatch/record/v0/decoder.js': [
    [
      'const timestampDelta = decoder.readVarLong()',
      `let zigzag = 0
  for (let byte = 128, scale = 1; byte >= 128; scale *= 128)
    zigzag += scale * ((byte = decoder.buffer[decoder.offset++]) & 127)
  const timestampDelta = zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2`,
    ],
    [
      'Long.fromValue(firstTimestamp)\n          .add(timestampDelta)\n          .toString()',
      'String(Number(firstTimestamp) + timestampDelta)',
    ],
    [
      'Long.fromValue(firstOffset)\n    .add(offsetDelta)\n    .toString()',
      'String(Number(firstOffset) + offsetDelta)',
    ],
  ],
  'src/consumer/batch.js': [
    [
      'Long.fromValue(message.offset).gte(longFetchedOffset)',
      'Number(message.offset) >= Number(fetchedOffset)',
    ],
  ],
  // With nothing to wait for it sets a negative timeout, over and over. Node 24 warns of that on stderr.
  'src/network/requestQueue/index.js': [
    ['if (!this.throttleCheckTimeoutId) {', 'if (!this.throttleCheckTimeoutId && this.pending.length > 0) {'],
  ],
};

const unused = new Set([...Object.keys(REPLACEMENTS), ...Object.keys(MENDS)]);

function mended({ path }) {
  const file = relative(folder, path).replaceAll('\\', '/');
  if (!unused.delete(file)) return undefined;
  if (file in REPLACEMENTS) return { contents: REPLACEMENTS[file] };
  const contents = MENDS[file].reduce(
    (text, [piece, replacement]) => {
      const around = text.split(piece);
      if (around.length !== 2) throw new Error(`${path} is not as kafkajs 2.2.4 has it`);
      return around.join(replacement);
    },
    readFileSync(path, 'utf8'),
  );
  return { contents };
}

await build({
  entryPoints: [join(folder, 'index.js')],
  outfile: 'dist/kafkajs.cjs',
  bundle: true,
  platform: 'node',
  target: 'es2023',
  banner: { js: `/*! kafkajs 2.2.4, with changes.\n\n${readFileSync(join(folder, 'LICENSE'), 'utf8')}*/` },
  plugins: [{ name: 'mends', setup: (bundler) => bundler.onLoad({ filter: /\.js$/ }, mended) }],
  logLevel: 'warning',
});
if (unused.size > 0) throw new Error(`kafkajs has no ${[...unused].join(', ')}`);
