// What an owner is told of each kind of damage at each place in a stored run, and what a repair leaves of it.
// Formats before 4 do not number their records, so the loss of a whole one can go unseen there.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { it } from 'vitest';
import { runNow } from '../../streams/io/steps.js';
import { withFile } from '../../streams/store/file/disk.js';
import { inboxLoss, tornNotices } from '../../streams/store/file/findings.js';
import { JournalReader } from '../../streams/store/file/read-journal.js';
import { examine } from '../../streams/store/file/repair.js';
import { framesIn } from '../../streams/store/legacy/frames.js';
import { restore } from '../../streams/store/restore.js';
import { scratch } from '../support/cli.js';
import { expectTrace } from './cases.js';

const file = scratch();
const path = file('run');

function opening() {
  const reader = new JournalReader(path, (inbox) => inbox.records());
  const run = runNow(restore({ load: () => reader.load(true) }));
  return [`records: ${run?.lastRecord ?? 0}`, ...tornNotices(reader), inboxLoss(reader, run) ?? []].flat();
}

function told(said) {
  try {
    return said.push(...opening());
  } catch (error) {
    said.push(error.message);
  }
  try {
    for (let repair; (repair = examine(path).repair); repair.apply())
      said.push(`repair of ${repair.path}`, repair.finding, repair.outcome);
    said.push(...opening());
  } catch (error) {
    said.push(error.message);
  }
}

/** Each wording stands once, at the end. The rows name it, and give its numbers. */
function traceOf(damages) {
  const wordings = [];
  const rows = damages.map(([name, journal, inbox]) => {
    const said = [];
    writeFileSync(path, journal);
    if (inbox) writeFileSync(`${path}.inbox`, inbox);
    else rmSync(`${path}.inbox`, { force: true });
    told(said);
    const cells = said.map((text) => {
      // The rest is V8's.
      const plain = text.replaceAll(path, 'FILE').replace(/(not valid JSON).*?(?=\. The file|$)/, '$1');
      const [wording, numbers] = [plain.replace(/\d+/g, '#'), plain.match(/\d+/g) ?? []];
      if (!wordings.includes(wording)) wordings.push(wording);
      return `[${wordings.indexOf(wording) + 1}] ${numbers.join(' ')}`.trim();
    });
    return `${name}: ${cells.join('; ')}`;
  });
  return [...rows, '', ...wordings.map((wording, k) => `[${k + 1}] ${wording}`)];
}

const half = (text) => text.slice(0, text.length >> 1);

it.each(['journal-v1', 'journal-v2-shop', 'journal-v4-shop'])('%s', async (name) => {
  const lines = readFileSync(`test/fixtures/${name}.jsonl`, 'utf8')
    .split(/(?<=\n)/)
    .slice(0, 25);
  const damages = lines.flatMap((line, k) =>
    Object.entries({
      'has another type': lines.with(k, line.replace('"type":"', '"type":"x')),
      'has lost its end': lines.with(k, `${half(line)}\n`),
      'has lost its line end': lines.with(k, line.trimEnd()),
      'is gone': lines.toSpliced(k, 1),
      'is where the file ends': [...lines.slice(0, k), half(line)],
    }).map(([how, damaged]) => [`line ${k + 1} ${how}`, damaged.join('')]),
  );
  await expectTrace(`${name}.damage`, traceOf(damages));
});

it.each(['shop-events', 'shop-pipeline'])('the inbox of %s', async (name) => {
  const old = `test/fixtures/626de03/journals/${name}.jsonl`;
  const [journal, inbox] = [readFileSync(old), readFileSync(`${old}.inbox`)];
  const flipped = (...places) => inbox.map((byte, at) => (places.includes(at) ? byte ^ 1 : byte));
  const frames = withFile(`${old}.inbox`, 'r', (descriptor) => [...framesIn(descriptor)]).slice(0, 16);
  const damages = frames.flatMap(({ start, end }, k) =>
    Object.entries({
      'has another length': flipped(start),
      'has another last byte': flipped(end - 1),
      'has another last byte, as has the file': flipped(end - 1, inbox.length - 2),
      'is gone': Buffer.concat([inbox.subarray(0, start), inbox.subarray(end)]),
      'ends the file with its header': inbox.subarray(0, start + 16),
      'ends the file with two more bytes': inbox.subarray(0, start + 18),
      'ends the file but for a byte': inbox.subarray(0, end - 1),
      'and all after it are zeros': Buffer.from(inbox).fill(0, start),
    }).map(([how, damaged]) => [`frame ${k + 1} ${how}`, journal, damaged]),
  );
  await expectTrace(`${name}.inbox`, traceOf(damages));
});
