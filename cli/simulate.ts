import type { Command } from 'commander';
import type { Scenario } from '../src/followers/scenario.js';
import { worldOf } from '../src/followers/world.js';
import { InputError, at } from '../src/games/input-error.js';
import type { Vector } from '../src/math/vector.js';
import { builtInNames, loadScenario, tntpScenario } from '../streams/scenarios.js';
import { actionIn, simulateRun } from '../streams/simulation.js';
import { formatNumber, printable } from './format.js';
import { wholeNumber } from './options.js';
import { progress } from './progress.js';
import { type Standing, WORDS, roundLine, roundsHeading, summary } from './simulation-text.js';

interface Options {
  readonly net?: string;
  readonly trips?: string;
  readonly rounds?: number;
  readonly seed?: string;
  readonly json?: boolean;
}

/** A noisy run never stops by itself. */
const NOISY_ROUNDS = 200;

export function addSimulate(program: Command): void {
  program
    .command('simulate')
    .description('play against a simulated follower')
    .argument('[scenario]', `a scenario file, or one of: ${builtInNames} (default: shop)`)
    .option('--net <file>', 'a road network in TNTP format')
    .option('--trips <file>', 'its trips')
    .option('--rounds <n>', 'stop after this many rounds', wholeNumber)
    .option('--seed <seed>', "replace the scenario's seed")
    .option('--json', 'print one JSON object')
    .action(simulate);
}

function chosenScenario(name: string | undefined, { net, trips }: Options): Scenario {
  if (net === undefined && trips === undefined) return loadScenario(name ?? 'shop');
  if (name !== undefined) throw new InputError('give a scenario or --net and --trips, not both');
  if (net === undefined || trips === undefined) throw new InputError('--net and --trips go together');
  return tntpScenario(net, trips);
}

/** Every round at first, then ever fewer: 50, 100, 200, 500, … */
const isMilestone = (round: number): boolean =>
  round <= 30 || (round % 10 === 0 && /^[125]0+$/.test(String(round)));

function simulate(name: string | undefined, options: Options): void {
  const scenario = chosenScenario(name, options);
  const endless = scenario.problem.noisy !== false && !scenario.problem.algorithm;
  const problem = {
    ...scenario.problem,
    maxRounds: options.rounds ?? scenario.problem.maxRounds ?? (endless ? NOISY_ROUNDS : undefined),
    seed: options.seed ?? scenario.problem.seed,
  };
  const source = name ?? options.trips ?? 'shop';
  const world = at(source, () => worldOf({ ...scenario, problem }));
  const { game } = world;
  const title = problem.name ?? source;
  const status = progress();
  const say = (text: string): void => {
    status.clear();
    if (!options.json) console.log(text);
  };
  const standing = (action: Vector): Standing => ({ action, ...world.reply(action) });

  say(`${printable(title)}\n\n${roundsHeading(game)}`);
  const [start, optimum] = [standing(game.rails.start), standing(world.bestAction())];
  const result = simulateRun(problem, world, (played) => {
    if (isMilestone(played.round)) say(roundLine(played, start, optimum));
    status.update(
      () => `round ${played.round}: ${WORDS[game.actionField].objective} ${formatNumber(played.objective)}`,
    );
  });
  const final = standing(actionIn(result, game.actionField));

  say(`\n${summary({ title, game, start, optimum, final, result })}`);
  if (options.json) {
    const objectives = { start: start.objective, final: final.objective, optimum: optimum.objective };
    console.log(JSON.stringify({ ...result, ...objectives, names: game.names }));
  }
}
