// Loaded into each process that a test starts, to note which mutants that reaches.
import { appendFileSync } from 'node:fs';

process.on('exit', () => {
  const reached = Object.keys(globalThis.__stryker__?.mutantCoverage?.static ?? {});
  appendFileSync(process.env.MUTANT_CHILDREN, `${reached.join('\n')}\n`);
});
