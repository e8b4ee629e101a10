import { readFileSync } from 'node:fs';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import { projectsWithout } from '../../vitest.config.js';

/** The tests near the code that is mutated. Any other could only catch more. */
const NEAR = [
  'test/cli/{journal,policy}.test.ts',
  'test/console/view.test.ts',
  'test/core/drive.test.ts',
  'test/golden/{damage,library}.test.ts',
  'test/host/host.test.ts',
  'test/http/{export,folder,receipts}.test.ts',
  'test/package/second-release.test.ts',
  'test/problems/{learn,live,machine}.test.ts',
  'test/shop/{books,choice,choice-properties,cli,history,intake,ledger,machine,operators,order,own-policy,refusals,rules,settings,stores}.test.ts',
  'test/store/!(websocket|windows).test.ts',
  'test/streams/kafka-{doubles,history}.test.ts',
];

const NEAR_THE_GAIN = ['test/shop/{brake,design,evidence}.test.ts', 'test/golden/library.test.ts'];

const { AREAS = 'books', MUTANT_TESTS } = process.env;
const near = AREAS.split(',').flatMap((area) =>
  ['estimator', 'brake'].includes(area) ? NEAR_THE_GAIN : NEAR,
);
const ordered = MUTANT_TESTS && [
  ...new Set(JSON.parse(readFileSync(MUTANT_TESTS, 'utf8')).map(({ file }) => file)),
];
const placeOf = ({ moduleId }) => ordered?.findIndex((file) => moduleId.endsWith(file)) ?? 0;

class InOrder extends BaseSequencer {
  async sort(files) {
    return files.toSorted((a, b) => placeOf(a) - placeOf(b));
  }
}

const [{ plugins, test }] = projectsWithout([]);

export default defineConfig({
  plugins,
  test: {
    ...test,
    include: ordered ?? near,
    reporters: ['dot'],
    setupFiles: ['scripts/mutants/setup.js'],
    // The shuffle shows that no test needs another to have run.
    ...(ordered
      ? { maxWorkers: 1, bail: 1, sequence: { sequencer: InOrder } }
      : { maxWorkers: '100%', isolate: true, sequence: { shuffle: { tests: true }, seed: 1 } }),
  },
});
