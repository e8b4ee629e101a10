import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';

const node = (...args) => execFileSync(process.execPath, args, { encoding: 'utf8' });

const OUTPUTS = {
  'shop.js': /best prices: /,
  'sell-stock.js': /sell 120,45/,
  'tolls.js': /worth 10\.0 minutes/,
  'own-game.js': /taxes 1\.0 and 0\.5/,
  'swap-inner.js': /^(\w+: profit 0\.062 .*\n){3}$/,
  'event-emitter.js': /best price 5\.00/,
};

it.each(readdirSync('examples').filter((name) => /(?<!test)\.js$/.test(name)))('runs examples/%s', (name) => {
  expect(node(`examples/${name}`)).toMatch(OUTPUTS[name]);
});

it("wins 99 percent of the example shop's best profit", () => {
  const [tea, cake] = /best prices: (\S+) and (\S+),/.exec(node('examples/shop.js')).slice(1).map(Number);
  expect(((tea - 0.9) / tea ** 2 + (cake - 2) / cake ** 2) / (1 / 3.6 + 1 / 8)).toBeGreaterThan(0.99);
});

it.skipIf(spawnSync('python3', ['--version']).status !== 0 && process.env.CI !== 'true')(
  'runs the Python follower',
  () => {
    expect(execFileSync('python3', ['examples/follower.py'], { encoding: 'utf8' })).toBe('best price 5.00\n');
  },
);

it.each(['README.md', 'docs/operators.md'])(
  'runs the code in %s, which prints what its comment says',
  (page) => {
    const blocks = readFileSync(page, 'utf8').match(/(?<=```js\n)[^]*?(?=```)/g);
    for (const code of blocks)
      expect(node('--input-type=module', '-e', code).trim()).toBe(/\/\/ prints (.*)/.exec(code)[1]);
  },
);

it.each([
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
])('has no broken link in %s', (page) => {
  for (const [, path, anchor] of readFileSync(page, 'utf8').matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
    const target = path === '' ? page : join(dirname(page), path);
    expect(existsSync(target), target).toBe(true);
    if (!anchor) continue;
    const headings = readFileSync(target, 'utf8').match(/(?<=^#+ ).*/gm);
    expect(
      headings.map((heading) =>
        heading
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      ),
    ).toContain(anchor);
  }
});
