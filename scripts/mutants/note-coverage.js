import { appendFileSync } from 'node:fs';
import { relative } from 'node:path';
import { afterAll, expect } from 'vitest';

const began = Date.now();

afterAll(() => {
  const file = relative('.', expect.getState().testPath).replaceAll('\\', '/');
  const reached = Object.keys(globalThis.__stryker__?.mutantCoverage?.static ?? {});
  appendFileSync(
    process.env.MUTANT_COVERAGE,
    `${JSON.stringify({ file, milliseconds: Date.now() - began, reached })}\n`,
  );
});
