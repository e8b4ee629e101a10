import { mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { isThorough } from './thorough.js';

/** What threads load by path. Each becomes a file of the bundle, beside its chunks. */
const FOR_THREADS = /(-main|\bwork)\.js$/;

/** Any other path, such as the console's, still leads into dist/. */
function withPaths({ path }) {
  const contents = readFileSync(path, 'utf8').replace(
    /new URL\((['"`])([^'"`]+)\1, import\.meta\.url\)/g,
    (whole, _, target) =>
      FOR_THREADS.test(target)
        ? `new URL('./${basename(target)}', import.meta.url)`
        : whole.replace('import.meta.url', JSON.stringify(pathToFileURL(path))),
  );
  // A pool in the tests' own process names its jobs' modules in dist/.
  const moved = String.raw`import(job.module.replace(/.*\/dist\/.*\/(.*work\.js)$/, './$1'))`;
  return { contents: contents.replace('import(job.module)', () => moved) };
}

/** The command takes a second to load its many files, so most tests start a bundle of dist/ instead. */
export default async function bundleCommand() {
  if (isThorough) return undefined;
  mkdirSync('.cache', { recursive: true });
  const outdir = mkdtempSync(resolve('.cache/command-'));
  const forThreads = readdirSync('dist', { recursive: true }).filter((name) => FOR_THREADS.test(name));
  await build({
    entryPoints: ['cli/main.js', ...forThreads].map((name) => join('dist', name)),
    entryNames: '[name]',
    outdir,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    // jsonc-parser hides its own `require` calls from a bundler.
    external: ['#kafkajs', 'jsonc-parser'],
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
    },
    plugins: [
      {
        name: 'paths',
        setup: (bundler) => bundler.onLoad({ filter: /[\\/]dist[\\/](streams|cli)[\\/]/ }, withPaths),
      },
    ],
    logLevel: 'error',
  });
  process.env.BUNDLED_COMMAND = join(outdir, 'main.js');
  return () => rmSync(outdir, { recursive: true, force: true });
}
