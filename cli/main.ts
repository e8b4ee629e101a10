#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { InputError } from '../src/games/input-error.js';
import { causeOf, errorCode } from '../streams/text-file.js';
import { addRun } from './run.js';
import { addSimulate } from './simulate.js';

const BAD_INPUT = 2;
const FAILURE = 1;

const { version, description } = JSON.parse(
  readFileSync(new URL('../../package.json', import.meta.url), 'utf8'),
) as {
  version: string;
  description: string;
};

const program = new Command('watch-and-learn')
  .description(description)
  .version(version)
  .showHelpAfterError('Add --help to see the usage.')
  .exitOverride();
for (const add of [addRun, addSimulate]) add(program);

process.stdout.on('error', (error) => {
  // A reader that has seen enough, such as `head`, needs no message.
  if (errorCode(error) !== 'EPIPE') console.error(`error: cannot write the output: ${causeOf(error)}`);
  process.exit(FAILURE);
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  } else {
    console.error(`error: ${causeOf(error)}`);
    process.exitCode = error instanceof InputError ? BAD_INPUT : FAILURE;
  }
}
