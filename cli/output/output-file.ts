import { accessSync, constants, existsSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../../src/core/input-error.js';
import { onPath } from '../../streams/io/text-file.js';

interface Outputs {
  readonly json?: boolean;
  readonly csv?: string | true;
  readonly report?: string;
  readonly writeProblem?: string;
  readonly writeShop?: string;
  readonly saveFormat?: string;
}

/** Refuses, before any work is done, outputs that clash with each other or with a file that the command reads. */
export function checkOutputs(
  { json, csv, report, saveFormat, writeShop, writeProblem = writeShop }: Outputs,
  inputs: readonly (string | undefined)[],
): void {
  if (json && csv === true) throw new InputError('--json and --csv cannot share stdout; give --csv a file');
  const taken = [writeProblem, saveFormat].find((path) => path !== undefined && existsSync(path));
  if (taken)
    throw new InputError(`${taken} exists, and may hold your edits; delete it or choose another name`);
  const outputs = [csv, report, saveFormat, writeProblem].filter((path) => typeof path === 'string');
  for (const path of outputs) onPath(path, () => accessSync(dirname(path), constants.W_OK));
  const real = (path: unknown): string[] =>
    typeof path === 'string' && existsSync(path) && !path.startsWith('/dev/') ? [realpathSync(path)] : [];
  const clash = outputs.flatMap(real).find((path) => inputs.flatMap(real).includes(path));
  if (clash) throw new InputError(`${clash}: it is an input, and would be overwritten`);
}

export function writeOutput(path: string, text: string): void {
  onPath(path, () => writeFileSync(path, text));
  console.error(`Wrote ${path}`);
}
