// What users made with release 0.1 keeps working. The fixtures are that release's own files: never edit them.
// Its marble example is a test file of this suite, and types/release-0.1.ts has what must still compile.
import { execFileSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, it } from 'vitest';
import { converse, jsonLines, scratch, skipsPython } from '../support/cli.js';
import { FIRST_RELEASE_RUNS } from '../support/first-release.js';
import { recordsIn } from '../support/journals.js';
import { EXAMPLE_OUTPUTS } from '../support/programs.js';

const FIXTURES = 'test/fixtures/0.1';
const file = scratch();
const output = (command, program, cwd = '.') =>
  execFileSync(command, [program], { cwd, encoding: 'utf8', timeout: 150_000 });

it.each(['shop', 'sell-stock', 'tolls', 'own-game', 'swap-inner', 'event-emitter'])(
  'runs its example %s.js',
  (name) => {
    expect(output(process.execPath, `${FIXTURES}/examples/${name}.js`)).toMatch(EXAMPLE_OUTPUTS[name]);
  },
);

it.skipIf(skipsPython())('runs its Python follower, on its problem file', () => {
  symlinkSync(resolve('dist'), file('dist'), 'junction');
  symlinkSync(resolve(FIXTURES, 'examples'), file('examples'), 'junction');
  expect(output('python3', 'examples/follower.py', file(''))).toBe('best price 5.00\n');
});

it.each(FIRST_RELEASE_RUNS)(
  'resumes its journal $name, and finds the best action',
  async ({ name, follower, best }) => {
    const written = readFileSync(`${FIXTURES}/journals/${name}.jsonl`, 'utf8');
    const records = jsonLines(written);
    const [problem, journal] = [file(`${name}.json`, records[0].problem), file(`${name}.jsonl`, written)];
    const { messages, status, stderr } = await converse(['run', problem, '--journal', journal], follower);
    expect(status, stderr).toBe(0);
    expect(messages[0]).toEqual(records.at(-1));
    expect(messages[0].round).toBeGreaterThan(2);
    const { prices, tolls, rates } = messages.at(-1);
    expect(Math.abs((prices ?? tolls ?? rates)[0] / best - 1)).toBeLessThan(0.1);
    expect(recordsIn(journal).slice(1, records.length)).toEqual(records.slice(1));
    expect(readFileSync(`${journal}.kept-1`, 'utf8')).toBe(written);
  },
);
