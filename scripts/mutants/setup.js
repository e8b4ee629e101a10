// With a mutant, this runs only the tests that were chosen for it. With none, it notes which mutants each test reaches.
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { afterEach, beforeEach } from 'vitest';

const { MUTANT_COVERAGE, MUTANT_TESTS } = process.env;
const chosen = MUTANT_TESTS && new Set(JSON.parse(readFileSync(MUTANT_TESTS, 'utf8')).map(({ id }) => id));
const stryker = (globalThis.__stryker__ ??= {});
const children = `${MUTANT_COVERAGE}.${process.pid}`;
let began;

if (!chosen) {
  process.env.MUTANT_CHILDREN = children;
  process.env.NODE_OPTIONS = `--import ${new URL('child.js', import.meta.url).href}`;
}

beforeEach(({ task, skip }) => {
  if (chosen && !chosen.has(task.id)) skip();
  if (!chosen) writeFileSync(children, '');
  [stryker.currentTestId, began] = [task.id, Date.now()];
});

afterEach(({ task: { id, file } }) => {
  stryker.currentTestId = undefined;
  if (chosen) return;
  // What is reached outside any test, as modules load, bears on them all.
  const { static: outside, perTest } = stryker.mutantCoverage ?? { perTest: {} };
  const test = {
    id,
    file: relative('.', file.filepath).replaceAll('\\', '/'),
    milliseconds: Date.now() - began,
    reached: [...Object.keys({ ...outside, ...perTest[id] }), ...readFileSync(children, 'utf8').split('\n')],
  };
  appendFileSync(MUTANT_COVERAGE, `${JSON.stringify(test)}\n`);
});
