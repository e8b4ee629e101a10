import { expect, it } from 'vitest';
import { cli, jsonLines, scratch } from '../support/cli.js';
import { clock, linesOf, pricing, shop } from '../support/server.js';

const file = scratch();
const [problem, journal] = [file('shop.json', shop), file('shop.jsonl')];
const policy = file(
  'dearer.mjs',
  `export default async ({ goods }) => goods.map(({ good, price }) => ({ good, price: 2 * price }));
   export const approve = ({ round }) => round !== 2;`,
);

it('prices by a policy and a veto from a file, under the rules, and replays it', () => {
  const { stdout } = cli(
    ['run', problem, '--journal', journal, '--policy', policy],
    linesOf([clock(2), clock(3)]),
  );
  const messages = jsonLines(stdout);
  expect(messages.slice(0, 3).map(({ changes }) => changes[0]?.price)).toEqual([3.3, undefined, 3.63]);
  expect(messages[3]).toMatchObject({ type: 'result', gain: null });
  expect(cli(['replay', journal, '--policy', policy]).stdout).toContain('are the same');
  expect(cli(['replay', journal])).toMatchObject({
    stdout: expect.stringContaining('differ in 2'),
    stderr: expect.stringContaining('was under --policy dearer.mjs'),
  });
  expect(cli(['run', problem, '--journal', journal]).stderr).toContain('is now under the learner alone');
});

it.each([
  [problem, file('empty.mjs', 'export const price = 3;'), 'must export a function named policy or approve'],
  [file('budget.json', { ...shop, budget: 5 }), policy, 'cannot go with a policy'],
  [file('pricing.json', pricing), policy, 'only a shop takes --policy'],
])('refuses a policy that does not suit: %#', (given, module, message) =>
  expect(cli(['run', given, '--policy', module])).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  }),
);
