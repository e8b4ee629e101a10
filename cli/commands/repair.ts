import { statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../src/core/input-error.js';
import {
  JOURNAL_ENDING,
  MarketFiles,
  STATE_ENDING,
  stemsIn,
} from '../../streams/http/folder/market-files.js';
import { onPath } from '../../streams/io/text-file.js';
import { writing } from '../../streams/store/file/disk.js';
import { Locked, lock } from '../../streams/store/file/lock.js';
import { type Repair, carryOut, examine } from '../../streams/store/file/repair.js';
import { BAD_INPUT } from './exit-status.js';

interface Options {
  readonly dryRun?: boolean;
}

export function addRepair(program: Command): void {
  program
    .command('repair')
    .description('keep what is sound of a damaged journal, and a copy of the file as it was')
    .argument('<path>', "a journal, or a server's folder")
    .option('--dry-run', 'say what is damaged and what would be lost, and change nothing')
    .action(repair);
}

const journalOf = (path: string): string =>
  path.endsWith(STATE_ENDING)
    ? path.slice(0, -STATE_ENDING.length) + JOURNAL_ENDING
    : path.replace(/\.(inbox|checkpoint)$/, '');

function repair(path: string, options: Options): void {
  if (!onPath(path, () => statSync(path)).isDirectory()) {
    repairRun(journalOf(path), options);
    return;
  }
  const names = stemsIn(path).map((stem) => stem + JOURNAL_ENDING);
  if (names.length === 0) throw new InputError(`${path}: it holds no journal`);
  for (const name of names) {
    try {
      repairRun(join(path, name), options);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // A market that is running has read its files whole.
      if (error instanceof Locked) console.log(`${join(path, name)}: in use, and not checked`);
      else {
        console.error(`error: ${error.message}`);
        process.exitCode = BAD_INPUT;
      }
    }
  }
}

function repairRun(journal: string, { dryRun }: Options): void {
  const release = writing(journal, () => lock(journal));
  try {
    const files = new MarketFiles(dirname(journal), basename(journal, JOURNAL_ENDING));
    const nextRepair = (): Repair | undefined => {
      const { run, repair } = examine(journal);
      return repair ?? (run && files.stateRepair(run));
    };
    let repair = nextRepair();
    if (!repair) console.log(`${journal}: no damage found`);
    // Each part can be judged only once those before it are sound.
    for (; repair; repair = dryRun ? undefined : nextRepair()) {
      console.log(`Damaged: ${repair.finding}.`);
      console.log(
        dryRun
          ? '  Nothing was changed. After a repair:'
          : `  Repaired. The file as it was is ${carryOut(repair)}`,
      );
      console.log(`  ${repair.outcome}.`);
    }
  } finally {
    release();
  }
}
