import type { Command } from 'commander';
import { at } from '../src/games/input-error.js';
import { parseProblem } from '../src/games/problem.js';
import { NO_PAST } from '../src/operators/past.js';
import { resume } from '../src/operators/resume.js';
import { JournalFile } from '../streams/journal/journal-file.js';
import { journaled } from '../streams/journal/journaled.js';
import { readJsonFile } from '../streams/json-file.js';
import { converseOverLines } from '../streams/stdio.js';
import { counted } from './format.js';

interface Options {
  readonly journal?: string;
}

export function addRun(program: Command): void {
  program
    .command('run')
    .description('learn from a real follower: actions on stdout, observations on stdin, as JSON Lines')
    .argument('<problem.json>', 'the problem file')
    .option('--journal <file>', 'record each round in this file, and resume from it')
    .action(run);
}

async function run(path: string, options: Options): Promise<void> {
  const problem = readJsonFile(path, parseProblem);
  let leader = at(path, () => resume(problem, NO_PAST));

  if (options.journal !== undefined) {
    const journal = new JournalFile(options.journal);
    process.once('exit', () => journal.close());
    leader = journaled(journal, options.journal, problem, []);
    const { transcript, tornLine } = journal.contents;
    if (tornLine)
      console.error(`${options.journal}: line ${tornLine} was cut short by a crash, and is dropped`);
    if (transcript)
      console.error(`${options.journal}: resuming after ${counted(transcript.rounds.length, 'round')}`);
  }

  if (process.stdin.isTTY) console.error('Answer each action with one line of JSON. Ctrl-D ends the run.');
  await converseOverLines(leader, process.stdin.setEncoding('utf8'), process.stdout);
}
