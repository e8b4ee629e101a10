import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { expect, it } from 'vitest';
import { BUNDLED, MAIN, cli, jsonLines, scratch } from '../support/cli.js';
import { runIn } from '../support/journals.js';
import { CAFE, CHAIN, TEA, clock, edit, messagesOf, on, sale, tradingDays } from '../support/shop-events.js';

const FIXTURE = 'test/fixtures/journal-v2-shop.jsonl';
const file = scratch();
const linesOf = (events) => events.map((event) => `${JSON.stringify(event)}\n`).join('');
const [cafe, chain] = [file('cafe.json', CAFE), file('chain.json', CHAIN)];

/** Sends the events, kills the command once it has answered a bad line after them, and gives its actions. */
async function killedAfter(journal, events) {
  const child = spawn(process.execPath, [BUNDLED, 'run', chain, '--journal', journal]);
  const exit = once(child, 'close');
  child.stdin.write(linesOf([...events, { type: 'last' }]));
  const actions = [];
  for await (const line of createInterface({ input: child.stdout })) {
    const message = JSON.parse(line);
    if (message.type === 'action') actions.push(message);
    else child.kill('SIGKILL');
  }
  expect(await exit).toEqual([null, 'SIGKILL']);
  return actions;
}

it('speaks as the library does, and says which line is bad', () => {
  const events = [sale(on(1), 2), edit(on(2), { unitCost: 3 }), clock(2)];
  const { stdout, status } = cli(['run', cafe], `${linesOf(events)}{oops\n\n${linesOf([sale(on(2), 'x')])}`);
  const messages = jsonLines(stdout);
  expect(messages.filter(({ type }) => type !== 'error')).toEqual(messagesOf(CAFE, events));
  expect(messages.filter(({ type }) => type === 'error')).toMatchObject([
    { round: 2, line: 4 },
    { round: 2, line: 6, message: 'line 6: quantity must be a number, not "x"' },
  ]);
  expect(status).toBe(0);
});

it('gives the actions and books of an unbroken run, though killed in the middle of every day', async () => {
  const days = tradingDays(4, 6);
  const lives = days.map(({ day, notices, lines }, k) => [
    ...(k > 0 ? [...days[k - 1].lines.slice(3), clock(day), ...days[k - 1].lines] : []),
    ...notices,
    ...lines.slice(0, 6),
    sale(on(day + 1), 1, { store: 'north' }),
  ]);
  const [broken, unbroken] = [file('broken.jsonl'), file('unbroken.jsonl')];
  const actions = [];
  for (const events of lives) {
    const sent = await killedAfter(broken, events);
    if (actions.length > 0) expect(sent.shift()).toEqual(actions.at(-1));
    actions.push(...sent);
  }
  const { stdout } = cli(['run', chain, '--journal', unbroken], linesOf(lives.flat()));
  expect(actions).toEqual(jsonLines(stdout).slice(0, -1));
  const [books, expected] = [broken, unbroken].map((path) => runIn(path).past.ledger.books());
  expect(books.rounds).toHaveLength(5);
  expect(books).toStrictEqual(expected);
  expect(cli(['replay', broken]).stdout).toBe(
    "5 rounds replayed. Today's actions are the same as those recorded.\n",
  );
});

const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000).toISOString();

it('takes old sales by the wall clock, and ends with the action for today', () => {
  const problem = file('old.json', { ...CAFE, clock: undefined, from: daysAgo(100.5) });
  const journal = file('old.jsonl');
  const { stdout } = cli(['run', problem, '--journal', journal], linesOf([sale(daysAgo(99), 3)]));
  expect(jsonLines(stdout).map(({ round, rounds }) => round ?? rounds)).toEqual([1, 101, 100]);
  expect(runIn(journal).past.ledger.books().rounds).toMatchObject([{ round: 2 }]);
});

it('ends by the wall clock while its input is open and silent', async () => {
  const problem = file('live.json', {
    ...CAFE,
    clock: undefined,
    from: daysAgo(1 - 2 / 86_400),
    grace: 0,
    maxRounds: 1,
  });
  const child = spawn(process.execPath, [MAIN, 'run', problem]);
  let stdout = '';
  child.stdout.on('data', (text) => (stdout += text));
  expect(await once(child, 'close')).toEqual([0, null]);
  expect(jsonLines(stdout)).toMatchObject([{ round: 1 }, { reason: 'maxRounds', rounds: 1 }]);
});

it('warns of terms that were surely not meant', () => {
  const goods = [
    { ...TEA, unitCost: 9 },
    { ...TEA, name: 'a', maxStep: 0.001 },
    { ...TEA, name: 'b', maxStep: 5 },
  ];
  expect(cli(['run', file('odd.json', { ...CAFE, goods })]).stderr).toMatch(
    /no allowed price[^]*can never move[^]*write 0.05/,
  );
});

it("shows where today's actions differ from a journal's", () => {
  const altered = file(
    'altered.jsonl',
    readFileSync(FIXTURE, 'utf8').replace('"price":2.5,"was"', '"price":77,"was"'),
  );
  const { differences } = JSON.parse(cli(['replay', altered, '--json']).stdout);
  expect(differences.flatMap(({ prices }) => prices)).toContainEqual(
    expect.objectContaining({ good: 'tea', store: 'north', recorded: 77 }),
  );
  expect(cli(['replay', altered]).stdout).toMatch(/differ in \d, first in round \d[^]*recorded +today/);
});

const recorded = readFileSync(FIXTURE, 'utf8');
const pricing = file('pricing.json', { kind: 'pricing', goods: [TEA] });

it.each([
  ['a newer format', chain, recorded.replace('"version":2', '"version":5'), 'from a newer release'],
  ['damage before its end', chain, recorded.replace('"lines":[', '"lines":[['), 'not valid JSON'],
  ['an unknown line', chain, recorded.replace('"lines":[0', '"lines":[99'), 'unknown good or store'],
  [
    'a round past all time',
    chain,
    recorded.replace('"clock","round":2', '"clock","round":2e12'),
    "past the calendar's end",
  ],
  ['no problem', chain, 'date,units', 'this is not a journal'],
  ['a pricing run', chain, readFileSync('test/fixtures/journal-v1.jsonl', 'utf8'), 'the kind has changed'],
  ['a shop, for a pricing run', pricing, recorded, 'the kind has changed'],
])('refuses a journal with %s, and leaves it as it was', (_, problem, text, message) => {
  const journal = file('refused.jsonl', text);
  expect(cli(['run', problem, '--journal', journal])).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
  expect(readFileSync(journal, 'utf8')).toBe(text);
});

it('replays a shop exported from Kafka, which ends with its result', () => {
  const exported = file('exported.jsonl', `${readFileSync(FIXTURE, 'utf8')}{"type":"result","rounds":3}\n`);
  expect(cli(['replay', exported])).toMatchObject({ status: 0, stdout: cli(['replay', FIXTURE]).stdout });
});
