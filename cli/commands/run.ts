import type { Command } from 'commander';
import type { Fields } from '../../src/core/fields.js';
import { InputError, at } from '../../src/core/input-error.js';
import { oddRules } from '../../src/pricing/price-game.js';
import { gameOf } from '../../src/problems/game-of.js';
import { checkSameLearner, whyNoOwnLearner } from '../../src/problems/own-learner.js';
import { type Problem, parseAnyProblem } from '../../src/problems/problem.js';
import { resume } from '../../src/problems/resume.js';
import { RoundMachine } from '../../src/problems/round-machine.js';
import { Transcript } from '../../src/problems/transcript.js';
import { oddTerms } from '../../src/shop/problem/problem.js';
import { type LearnerFile, findLearner, loadLearner } from '../../streams/host/learner-file.js';
import { type Listener, Market, type StoredMachine } from '../../streams/host/market.js';
import { policiesInPlace } from '../../streams/host/policies.js';
import { converseOverLines } from '../../streams/host/stdio.js';
import { readJsonFile } from '../../streams/io/json-file.js';
import { type Beginning, openRun } from '../../streams/store/open-run.js';
import { refuseLogOptions, withLogOptions } from '../options/log-options.js';
import { readAndTell } from '../options/read-log.js';
import { POLICY_HELP } from '../options/pool-options.js';
import { announceResume, openJournal } from './open-journal.js';
import { type RunOptions, runShop } from './run-shop.js';

export function addRun(program: Command): void {
  const command = program
    .command('run')
    .description('run live: actions on stdout, observations or events on stdin, as JSON Lines')
    .argument('<problem.json>', 'the problem file')
    .option('--journal <file>', 'record each round in this file, and resume from it')
    .option('--history <log>', 'start from what a sales log teaches')
    .option(
      '--learner <module>',
      'decide with a learner of your own, the default export of this JavaScript file',
    )
    .option('--policy <module>', POLICY_HELP);
  withLogOptions(command).action(run);
}

async function readHistory(problem: Problem, options: RunOptions): Promise<Fields[]> {
  const path = options.history;
  if (path === undefined) return [];
  const { observationsOf, pricingFor } = await import('../../streams/logs/shop/past.js');
  const pricing = at(path, () => pricingFor(problem));
  const log = await readAndTell(path, options);
  return at(path, () => observationsOf(log, pricing));
}

async function run(path: string, options: RunOptions & { readonly learner?: string }): Promise<void> {
  const problem = readJsonFile(path, parseAnyProblem);
  if (options.history === undefined) refuseLogOptions(options, '--history');
  const objection = options.learner !== undefined && whyNoOwnLearner(problem);
  if (objection) throw new InputError(`${path}: ${objection}`);
  if (options.policy !== undefined && problem.kind !== 'shop')
    throw new InputError(`${path}: only a shop takes --policy; a ${problem.kind} problem takes --learner`);
  if (problem.kind !== 'shop') return runRounds(path, problem, options, await findLearner(options.learner));
  for (const oddity of oddTerms(problem)) console.error(`${path}: warning: ${oddity}`);
  return runShop(problem, options);
}

function record(path: string, beginning: Beginning): StoredMachine {
  const { store, stored } = openJournal(path);
  const recorded = stored?.past instanceof Transcript ? stored.past : undefined;
  if (recorded) at(path, () => checkSameLearner(recorded.learner, beginning.learner));
  const { machine, recorder } = openRun(store, stored, beginning, { source: 'stdin', place: path });
  announceResume(store, recorded?.rounds.length);
  return { machine, store: recorder };
}

async function runRounds(
  path: string,
  problem: Problem,
  options: RunOptions,
  learner?: LearnerFile,
): Promise<void> {
  const history = await readHistory(problem, options);
  // Refuses a history that does not suit the problem, under the problem's name.
  at(path, () => resume(problem, { history, rounds: [] }));
  for (const oddity of oddRules(gameOf(problem))) console.error(`${path}: warning: ${oddity}`);

  const origin = { history, learner: learner?.name };
  const stored =
    options.journal === undefined
      ? { machine: new RoundMachine(problem, origin) }
      : record(options.journal, { problem, ...origin });
  const policies = policiesInPlace(await loadLearner(learner));
  const open = (listener: Listener): Market => new Market(stored, policies, listener);
  if (process.stdin.isTTY) console.error('Answer each action with one line of JSON. Ctrl-D ends the run.');
  await converseOverLines(open, process.stdin.setEncoding('utf8'), process.stdout);
}
