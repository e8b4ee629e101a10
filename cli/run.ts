import type { Command } from 'commander';
import { parseProblem } from '../src/games/problem.js';
import { learn } from '../src/operators/learn.js';
import { readJsonFile } from '../streams/json-file.js';
import { converseOverLines } from '../streams/stdio.js';

export function addRun(program: Command): void {
  program
    .command('run')
    .description('learn from a real follower: actions on stdout, observations on stdin, as JSON Lines')
    .argument('<problem.json>', 'the problem file')
    .action(run);
}

async function run(path: string): Promise<void> {
  const leader = readJsonFile(path, (json) => learn(parseProblem(json)));
  if (process.stdin.isTTY) console.error('Answer each action with one line of JSON. Ctrl-D ends the run.');
  await converseOverLines(leader, process.stdin.setEncoding('utf8'), process.stdout);
}
