import { readFileSync, readdirSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

const shared = {
  testTimeout: 300_000,
  hookTimeout: 180_000,
  // Node itself loads the built output.
  server: { deps: { external: [/\/dist\//] } },
};

/** Gives tests the build of each source that they import. Vite's own modules make hot loops several times slower. */
const fromBuild = {
  name: 'from-build',
  enforce: 'pre',
  resolveId(source, importer) {
    if (!importer || !source.startsWith('.')) return undefined;
    const path = relative('.', resolve(dirname(importer), source));
    return /^(src|streams|cli)[\\/]/.test(path) ? resolve('dist', path).replaceAll('\\', '/') : undefined;
  },
};

const mocking = readdirSync('test', { recursive: true })
  .map((name) => `test/${name.replaceAll('\\', '/')}`)
  .filter((path) => path.endsWith('.test.ts') && /\bvi\.(mock|doMock)\(/.test(readFileSync(path, 'utf8')));

/** Test files share the modules that they load, to save time. One that replaces a module runs alone, on the sources. */
export const projectsWithout = (exclude) => [
  {
    plugins: [fromBuild],
    test: {
      ...shared,
      name: 'core',
      include: ['test/**/*.test.ts', 'examples/*.test.ts', 'test/fixtures/*/examples/*.test.js'],
      exclude: ['test/kafka/**', ...mocking, ...exclude],
      isolate: false,
    },
  },
  { test: { ...shared, name: 'mocking', include: mocking, exclude } },
];

/** Their groups evict a worker within seconds, and would a starved one. So they run last, one at a time. */
const EVICTING = ['test/kafka/faults.test.ts', 'test/kafka/cluster.test.ts'];
const onKafka = (test) => ({ plugins: [fromBuild], test: { ...shared, ...test } });

// A flag, since an npm script cannot set a variable in every shell.
if (process.argv.includes('--mode=thorough')) process.env.THOROUGH = '1';

export default defineConfig({
  test: {
    globalSetup: ['test/support/notices.ts', 'test/support/bundle.ts'],
    maxWorkers: '100%',
    projects: [
      ...projectsWithout([]),
      onKafka({ name: 'kafka', include: ['test/kafka/*.test.ts'], exclude: EVICTING, maxConcurrency: 4 }),
      onKafka({
        name: 'kafka-faults',
        include: EVICTING,
        fileParallelism: false,
        sequence: { groupOrder: 1 },
      }),
    ],
  },
});
