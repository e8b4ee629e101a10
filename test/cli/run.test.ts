import { expect, it } from 'vitest';
import { cli, converse, jsonLines, scratch } from '../support/cli.js';

const file = scratch();
const tea = {
  kind: 'pricing',
  noisy: false,
  goods: [{ name: 'thé', start: 3, min: 1, max: 9, unitCost: 2 }],
};

it('learns against an outside process and exits while its input is still open', async () => {
  const { messages, status } = await converse(['run', file('tea.json', tea)], ({ prices }) => ({
    quantities: [Math.max(0, 8 - prices[0])],
  }));
  expect(status).toBe(0);
  expect(messages.at(-1)).toMatchObject({
    type: 'result',
    reason: 'converged',
    rounds: messages.length - 1,
    prices: [expect.closeTo(5, 2)],
  });
});

it('names each bad line, and goes on as if it had not come', () => {
  const good = '{"round":1,"quantities":[5]}';
  const noise = [
    'oops',
    '',
    '{"quantities":[5]}',
    '{"type":"note"}',
    '{"round":1,"quantities":["5"]}',
    'x'.repeat(17e6),
  ];
  const messages = jsonLines(
    cli(['run', file('tea.json', tea)], `\ufeff${[...noise, good, good].join('\r\n')}`).stdout,
  );
  expect(messages.filter(({ type }) => type === 'error').map(({ message }) => message)).toEqual([
    'line 1: not valid JSON: "oops"',
    'line 3: round is missing',
    'line 5: quantities[0] must be a number, not "5"',
    'line 6: it is longer than 16 MB',
  ]);
  expect(messages.filter(({ type }) => type !== 'error')).toEqual(
    jsonLines(cli(['run', file('tea.json')], good).stdout),
  );
  expect(messages.at(-1)).toMatchObject({ reason: 'endOfInput', rounds: 1 });
});

it.each([
  ['a byte-order mark', Buffer.from(`\ufeff${JSON.stringify(tea)}`)],
  ['UTF-16', Buffer.from(JSON.stringify(tea), 'utf16le')],
  ['a Windows code page', Buffer.from(JSON.stringify(tea), 'latin1')],
  ['comments and a trailing comma', `// mine\n${JSON.stringify(tea).replace('}]', '},]')}`],
])('reads a problem saved with %s', (_, content) => {
  expect(jsonLines(cli(['run', file('saved.json', content)]).stdout)[0]).toEqual({
    type: 'action',
    round: 1,
    prices: [3],
  });
});

it.each([
  [['run'], 'missing required argument'],
  [['run', file('absent.json')], 'absent.json: no such file'],
  [['run', file('empty.json', '')], 'empty.json: the file is empty'],
  [
    ['run', file('broken.json', '{\n "kind" 1}')],
    'broken.json: line 2, column 9: not valid JSON: colon expected',
  ],
  [['run', file('wrong.json', { kind: 'pricing' })], 'wrong.json: goods is missing'],
  [['simulate', 'nowhere'], 'neither a file nor a built-in scenario'],
  [['simulate', '--net', 'a'], '--net and --trips go together'],
  [['simulate', file('problem.json', tea)], 'a scenario needs a "problem" and a "follower"'],
  [
    [
      'simulate',
      file('short.json', { problem: tea, follower: { type: 'logit', qualities: [1, 2], sensitivity: 1 } }),
    ],
    'follower.qualities has 2 entries, and needs 1',
  ],
  [['frobnicate'], 'unknown command'],
])('exits with 2 and a plain message on bad use %#', (args, message) => {
  const { status, stdout, stderr } = cli(args);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

it("runs Opro on the paper's Example 1 within 300,000 rounds", async () => {
  const goods = [{ name: 'good', start: 5, min: 0.1, max: 10, maxQuantity: 1 }];
  const path = file('example-1.json', {
    kind: 'pricing',
    noisy: false,
    algorithm: 'opro',
    maxRounds: 300_000,
    goods,
  });
  const profit = (price) => (price - 1) / (4 * price ** 2);
  const { messages } = await converse(['run', path], ({ prices: [price] }) => ({
    quantities: [1 / (4 * price ** 2)],
    profit: profit(price),
  }));
  expect(messages.at(-1).reason).toBe('converged');
  expect(profit(messages.at(-1).prices[0])).toBeGreaterThan(0.99 / 16);
});

it('warns of a price that its rules freeze', () => {
  const frozen = { ...tea, goods: [{ ...tea.goods[0], tick: 0.25, maxStep: 0.05 }] };
  expect(cli(['run', file('frozen.json', frozen)]).stderr).toContain('"thé" can never move');
});
