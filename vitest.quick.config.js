import { existsSync, readFileSync } from 'node:fs';
import { defineConfig } from 'vitest/config';
import { nameSlowFiles } from './test/support/name-slow-files.ts';
import { projectsWithout } from './vitest.config.js';

const slow = readFileSync('test/slow.txt', 'utf8').match(/^[^#\s]+/gm);
const gone = slow.filter((path) => !existsSync(path));
if (gone.length > 0) throw new Error(`test/slow.txt lists what does not exist: ${gone.join(', ')}`);

export default defineConfig({
  test: {
    maxWorkers: '100%',
    reporters: ['dot', nameSlowFiles],
    projects: projectsWithout(slow.map((path) => (path.endsWith('/') ? `${path}**` : path))),
  },
});
