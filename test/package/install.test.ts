import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { buildSync } from 'esbuild';
import { publint } from 'publint';
import { expect, it, onTestFinished } from 'vitest';
import { browserPath, skipsBrowser } from '../support/browser.js';
import { scratch } from '../support/cli.js';
import { isThorough } from '../support/thorough.js';

const file = scratch();
const run = (cwd, command, ...args) =>
  execFileSync(command, args, {
    cwd,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe'],
    shell: process.platform === 'win32',
  });

const PROGRAM = `
import { lastValueFrom } from 'rxjs';
import { learn, play } from 'watch-and-learn';

const leader = learn({ kind: 'pricing', noisy: false, goods: [{ name: 'tea', start: 3, min: 1, max: 9, unitCost: 2 }] });
const last = await lastValueFrom(play(leader, ({ prices }) => ({ quantities: [Math.max(0, 8 - prices[0])] })));
const answer = last.type === 'result' ? last.prices[0].toFixed(2) : 'none';
`;

const KAFKA_AND_TYPES = `
import { Observable } from 'rxjs';
import { kafkaSink, kafkaSource } from 'watch-and-learn/kafka';
import { box, learnPrice, nest, zoo } from 'watch-and-learn';

const connection = { brokers: ['127.0.0.1:9092'] };
const piped = kafkaSource<{ quantities: number[] }>({ connection, topic: 'in', groupId: 'g' }).pipe(leader, kafkaSink({ connection, topic: 'out' }));
const nested = nest(zoo({ set: box([0], [1]) }), (query) => learnPrice({ target: query.action, tolerance: 0.01, actions: box([0], [9]) }));
play(nested, ({ action }) => ({ response: action, payoff: 0 }));
// @ts-expect-error A pricing problem takes no flows.
play(leader, () => ({ flows: [1] }));
console.log(answer, piped instanceof Observable);
`;

/** Says which kafkajs the package loads, and whether that is the program's own. */
const TWO_COPIES = `
import { createRequire } from 'node:module';
import { createClient } from './node_modules/watch-and-learn/dist/streams/kafka/client.js';

const require = createRequire(import.meta.url);
const loaded = Object.keys(require.cache).filter((path) => /kafkajs(\\.cjs|.src)/.test(path));
console.log(JSON.stringify({
  loaded: loaded.map((path) => require('node:path').basename(path)),
  hasOurSender: require('node:fs').readFileSync(loaded[0], 'utf8').includes('function createSender'),
  isShared: createClient({ brokers: [] }) instanceof require('kafkajs').Kafka,
}));
`;

function expectMendedKafkajs(app) {
  writeFileSync(join(app, 'copies.js'), TWO_COPIES);
  expect(JSON.parse(run(app, process.execPath, 'copies.js'))).toEqual({
    loaded: ['kafkajs.cjs'],
    hasOurSender: true,
    isShared: false,
  });
}

/** A copy of the sources, so that building it leaves this checkout's dist/ alone. */
function checkout(name) {
  for (const path of [
    'src',
    'streams',
    'cli',
    'console',
    'scripts',
    'docs',
    'examples',
    'package.json',
    'package-lock.json',
    'tsconfig.json',
    'tsconfig.build.json',
    'problem.schema.json',
    '.gitignore',
  ]) {
    cpSync(path, join(file(name), path), { recursive: true });
  }
  return file(name);
}

function expectToWorkFrom(name, source, tscFlags = []) {
  const app = file(name);
  mkdirSync(app);
  writeFileSync(join(app, 'package.json'), JSON.stringify({ type: 'module', private: true }));
  run(
    app,
    'npm',
    'install',
    '--prefer-offline',
    '--no-audit',
    '--no-fund',
    source,
    'rxjs@7.8.1',
    '@types/node@20',
  );
  writeFileSync(join(app, 'main.ts'), PROGRAM + KAFKA_AND_TYPES);
  const tsc = spawnSync(
    process.execPath,
    [
      resolve('node_modules/typescript/bin/tsc'),
      'main.ts',
      '--strict',
      '--module',
      'nodenext',
      '--types',
      'node',
      ...tscFlags,
    ],
    { cwd: app, encoding: 'utf8' },
  );
  expect(tsc.stdout).toBe('');
  expect(run(app, process.execPath, 'main.js')).toBe('5.00 true\n');
  const required =
    "typeof require('watch-and-learn').learn + typeof require('watch-and-learn/kafka').kafkaSink";
  expect(run(app, process.execPath, '--input-type=commonjs', '-p', required)).toBe('functionfunction\n');
  expect(existsSync(join(app, 'node_modules/watch-and-learn/dist/console/page.js'))).toBe(true);
  expect(existsSync(join(app, 'node_modules/watch-and-learn/examples/shop.ts'))).toBe(true);
  expect(existsSync(join(app, 'node_modules/watch-and-learn/node_modules/rxjs'))).toBe(false);
  expect(
    run(app, join(app, 'node_modules/.bin/watch-and-learn'), 'simulate', '--report', 'report.html'),
  ).toContain('Converged');
  expect(
    JSON.parse(readFileSync(join(app, 'node_modules/watch-and-learn/problem.schema.json'), 'utf8')).title,
  ).toContain('problem');
}

/** Each of these is done in a worker thread, which finds its modules by their paths. */
async function expectToServeFrom(app) {
  const main = join(app, 'node_modules/watch-and-learn/dist/cli/main.js');
  const server = spawn(process.execPath, [main, 'serve', '--data', 'markets', '--port', '0'], { cwd: app });
  onTestFinished(() => void server.kill());
  const [line] = await once(createInterface({ input: server.stderr }), 'line');
  const send = async (method, path, body?) =>
    (await fetch(`${JSON.parse(line).url}/markets/${path}`, { method, body })).json();
  await send('PUT', 'tea', readFileSync('examples/tea.json'));
  await send('POST', 'shop/export?clock=events', readFileSync('examples/synthetic-sales.csv'));
  for (const name of ['tea', 'shop'])
    expect(await send('GET', `${name}/actions?wait=100`)).toMatchObject({ type: 'action' });
}

it('installs from a tarball, with nothing for publint to say', async () => {
  const source = checkout('packed');
  cpSync('dist', join(source, 'dist'), { recursive: true });
  const { scripts, ...manifest } = JSON.parse(readFileSync('package.json', 'utf8'));
  // dist/ is already built, and some versions of npm run `prepare` whatever they are told.
  writeFileSync(
    join(source, 'package.json'),
    JSON.stringify({ ...manifest, scripts: { ...scripts, prepare: undefined } }),
  );
  const tarball = join(source, run(source, 'npm', 'pack', '--silent').trim());
  const { messages } = await publint({
    pack: { tarball: new Uint8Array(readFileSync(tarball)).buffer },
    level: 'warning',
  });
  expect(messages).toEqual([]);
  expectToWorkFrom('from-tarball', tarball);
  await expectToServeFrom(file('from-tarball'));
  expectMendedKafkajs(file('from-tarball'));
});

it('installs from a git URL', () => {
  const source = checkout('repository');
  // npm builds it twice. The types are checked by this checkout's build, and the declarations from the tarball.
  if (!isThorough) {
    const config = JSON.parse(readFileSync('tsconfig.build.json', 'utf8'));
    config.compilerOptions = { ...config.compilerOptions, noCheck: true };
    writeFileSync(join(source, 'tsconfig.build.json'), JSON.stringify(config));
  }
  run(source, 'git', 'init', '-q');
  run(source, 'git', 'add', '.');
  run(
    source,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.invalid',
    '-c',
    'commit.gpgsign=false',
    'commit',
    '-qm',
    'test',
  );
  expectToWorkFrom('from-git', `git+file://${source}`, isThorough ? [] : ['--skipLibCheck']);
  expectMendedKafkajs(file('from-git'));
});

const bundle = () =>
  buildSync({
    stdin: { contents: `${PROGRAM} document.body.append('price ' + answer);`, resolveDir: '.' },
    bundle: true,
    format: 'esm',
    platform: 'browser',
    write: false,
    metafile: true,
  });

it('has no Kafka or Node code behind the package root', () => {
  expect(Object.keys(bundle().metafile.inputs).filter((path) => /kafka|streams\//.test(path))).toEqual([]);
});

it.skipIf(skipsBrowser)('runs in a real browser', () => {
  const page = file(
    'page.html',
    `<!doctype html><meta charset="utf-8"><body><script type="module">${bundle().outputFiles[0].text}</script>`,
  );
  const quiet = [
    '--disable-gpu',
    '--disable-quic',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
  ];
  const asRoot = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  const { stdout } = spawnSync(
    browserPath,
    ['--headless', ...quiet, ...asRoot, `--user-data-dir=${file('profile')}`, '--dump-dom', `file://${page}`],
    { encoding: 'utf8', maxBuffer: 1e8, timeout: 120_000 },
  );
  expect(stdout.slice(-200)).toContain('price 5.00');
});
