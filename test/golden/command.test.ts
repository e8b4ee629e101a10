import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { it } from 'vitest';
import { cli, scratch } from '../support/cli.js';
import { linesOf } from '../support/server.js';
import { CASES, POLICY, expectTrace, flagsFor, restartsOf } from './cases.js';

const file = scratch();
const LOG = 'examples/synthetic-sales.csv';
/** Only a run that takes over two seconds says these, as on a busy machine. */
const PROGRESS = /^(reading: .*|(day|round|market) \d+( of \d+)?|round \d+: [a-z ]+ [-\d.,e]+)\n/gm;

/** Gives the status, and adds to the trace all that a user would see. */
function command(trace: string[], args: string[], input = '') {
  const { status, stdout, stderr } = cli(args, input);
  const text = `$ ${args.join(' ')}\n${stdout}${stderr.replace(PROGRESS, '')}status ${status}`;
  trace.push(text.replaceAll(`${dirname(file('any'))}/`, '').replaceAll(POLICY, 'policy.mjs'));
  return status;
}

it.each(CASES)('run and replay: $name', async (each) => {
  const [trace, journal, flags] = [[], file(`${each.name}.jsonl`), flagsFor(each.policy)];
  const run = (problem, inputs) =>
    command(
      trace,
      ['run', file('problem.json', problem), '--journal', journal, ...flags],
      `${linesOf(inputs)}{oops\n`,
    );
  let accepted;
  for (const { problem, inputs } of restartsOf(each)) {
    if (run(problem, inputs) === 0) accepted = problem;
    else run(accepted, inputs);
  }
  command(trace, ['replay', journal, '--json', ...flags]);
  await expectTrace(`${each.name}.run`, trace);
});

it('advises on a log, and starts a shop from it', async () => {
  const [trace, shop] = [[], file('shop.json')];
  command(trace, ['replay', LOG, '--write-shop', shop]);
  command(trace, ['replay', LOG, '--json', '--holdout', '0.2']);
  command(trace, ['replay', LOG, '--csv', '--endings', '0.49,0.99']);
  const problem = { ...JSON.parse(readFileSync(shop, 'utf8')), clock: 'events' };
  trace.push(problem);
  command(trace, ['run', file('shop.json', problem), '--history', LOG]);
  await expectTrace('log.run', trace);
});

it('simulates', async () => {
  const trace = [];
  command(trace, ['simulate', 'corner-shop', '--rounds', '30', '--json']);
  command(trace, ['simulate', 'shop', '--json']);
  command(trace, ['simulate', 'braess']);
  await expectTrace('simulate', trace);
});
