// Puts a seeded sample of Stryker's faults into the build, one at a time, and counts those that the tests catch.
// usage: [AREAS=estimator,brake] npm run mutants -- [COUNT [SEED [ID…]]]
import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, readdirSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { clearTimeout } from 'node:timers';
import seedrandom from 'seedrandom';

/** Folders and files of dist/. */
const ALL_AREAS = {
  books: ['src/shop/intake', 'src/shop/ledger'],
  rules: ['src/shop/rules'],
  driver: [
    'src/core/converse.js',
    'src/core/drive.js',
    'src/core/machine.js',
    'src/core/queue.js',
    'src/problems/round-machine.js',
    'src/shop/machine',
  ],
  stores: ['streams/store', 'streams/kafka/history/history-store.js'],
  estimator: ['accounts', 'assumptions', 'contrasts', 'estimator', 'gain', 'response'].map(
    (name) => `src/shop/gain/${name}.js`,
  ),
  brake: ['src/shop/policy/brake.js'],
};
const AREAS = Object.fromEntries(
  (process.env.AREAS ?? 'books,rules,driver,stores').split(',').map((area) => [area, ALL_AREAS[area]]),
);
const FOLDER = resolve('.cache/mutants');
/** A mutant meets the quickest tests that reach it, for this long. More could only catch more. */
const TESTED_MS = 15_000;
/** A run that takes this long has hung. */
const HUNG_MS = 120_000;

const [count = 200, seed = 1, ...only] = process.argv.slice(2);

/** Stryker's brings Babel with it, so it is fetched only for this. */
async function newInstrumenter() {
  if (!existsSync(`${FOLDER}/node_modules`))
    execSync(
      `npm install --prefix "${FOLDER}" --no-audit --no-fund --ignore-scripts @stryker-mutator/instrumenter@9`,
      { stdio: 'inherit' },
    );
  const path = createRequire(`${FOLDER}/`).resolve('@stryker-mutator/instrumenter');
  const { Instrumenter } = await import(pathToFileURL(path).href);
  return new Instrumenter({ debug() {}, info() {}, isDebugEnabled: () => false });
}

const filesIn = (path) =>
  statSync(path).isFile()
    ? [path]
    : readdirSync(path, { recursive: true })
        .filter((name) => name.endsWith('.js'))
        .map((name) => `${path}/${name}`)
        .sort();

/** Writes the sample into dist/, each behind a switch. */
async function sampled() {
  const instrumenter = await newInstrumenter();
  const files = Object.entries(AREAS).flatMap(([area, paths]) =>
    paths
      .flatMap((path) => filesIn(`dist/${path}`))
      .map((name) => ({ area, name, content: readFileSync(name, 'utf8') })),
  );
  const instrument = (mutate) =>
    instrumenter.instrument(
      files.map((file) => ({ ...file, mutate: mutate(file) })),
      { plugins: null, excludedMutations: [], ignorers: [] },
    );
  const keyOf = ({ fileName, location, replacement }) => JSON.stringify([fileName, location, replacement]);
  const [{ mutants: all }, random] = [await instrument(() => true), seedrandom(String(seed))];
  const sample = all
    .map((mutant) => ({ mutant, order: random() }))
    .sort((a, b) => a.order - b.order)
    .slice(0, Number(count))
    .map(({ mutant }) => mutant);
  // Again with their places alone, since each switch slows the code.
  const placed = await instrument(({ name }) =>
    sample.flatMap(({ fileName, location }) => (fileName === name ? location : [])),
  );
  for (const { name, content } of placed.files) writeFileSync(name, content);
  // Dated as older than every source, so that the next set-up builds afresh.
  utimesSync('dist/cli/main.js', 0, 0);
  console.log(`${sample.length} of ${all.length} mutants`);
  const keys = new Set(sample.map(keyOf));
  return placed.mutants
    .filter((mutant) => keys.delete(keyOf(mutant)))
    .map((mutant) => ({ ...mutant, ...files.find(({ name }) => name === mutant.fileName) }));
}

async function passes(env, isMutated) {
  const args = ['node_modules/vitest/vitest.mjs', 'run', '--config', 'scripts/mutants/vitest.config.js'];
  // In a group of its own, so that a worker which has hung ends with it.
  const child = spawn(process.execPath, args, {
    env: { ...process.env, ...env },
    stdio: isMutated ? 'ignore' : 'inherit',
    detached: isMutated,
  });
  const timer = isMutated && setTimeout(() => process.kill(-child.pid, 'SIGKILL'), HUNG_MS);
  const [status] = await once(child, 'close');
  clearTimeout(timer);
  return status === 0;
}

/** Each test, with the mutants that it reaches. Quickest first. */
async function coverage() {
  const path = `${FOLDER}/coverage.jsonl`;
  rmSync(path, { force: true });
  if (!(await passes({ MUTANT_COVERAGE: path }, false))) throw new Error('the tests fail with no mutant');
  const lines = readFileSync(path, 'utf8').trim().split('\n');
  return lines.map((line) => JSON.parse(line)).sort((a, b) => a.milliseconds - b.milliseconds);
}

function describe({ id, name, content, location: { start, end }, replacement }) {
  const line = content.split('\n')[start.line];
  const original = line.slice(start.column, start.line === end.line ? end.column : undefined);
  return `${id} ${name}:${start.line + 1}: ${line.trim().slice(0, 110)} | ${original.slice(0, 60)} → ${replacement.replace(/\s+/g, ' ').slice(0, 60)}`;
}

const mutants = (await sampled()).filter(({ id }) => only.length === 0 || only.includes(id));
const [tests, waiting] = [await coverage(), [...mutants]];
await Promise.all(
  Array.from({ length: availableParallelism() }, async () => {
    for (let mutant; (mutant = waiting.shift());) {
      let left = TESTED_MS;
      const reaching = tests.filter(
        ({ reached, milliseconds }) => reached.includes(mutant.id) && (left -= milliseconds) > -milliseconds,
      );
      const path = `${FOLDER}/tests-${mutant.id}.json`;
      writeFileSync(path, JSON.stringify(reaching));
      const env = { __STRYKER_ACTIVE_MUTANT__: mutant.id, MUTANT_TESTS: path };
      mutant.isCaught = reaching.length > 0 && !(await passes(env, true));
      rmSync(path);
      if (!mutant.isCaught)
        console.log(`${reaching.length > 0 ? 'survived' : 'not reached'} ${describe(mutant)}`);
    }
  }),
);
for (const area of [...Object.keys(AREAS), 'all']) {
  const own = mutants.filter((mutant) => area === 'all' || mutant.area === area);
  console.log(`${area}: ${own.filter(({ isCaught }) => isCaught).length} of ${own.length} caught`);
}
