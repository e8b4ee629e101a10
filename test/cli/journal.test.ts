import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { learn } from 'watch-and-learn';
import { seeded } from '../../src/math/random.js';
import { BUILT_IN } from '../../src/simulate/built-in.js';
import { MAIN, cli, converse, jsonLines, scratch } from '../support/cli.js';
import { recordsIn } from '../support/journals.js';
import { playOut } from '../support/runs.js';
import { noisySales, randomShop } from '../support/shops.js';
import { isThorough } from '../support/thorough.js';

const file = scratch();
const VERSION_1 = readFileSync('test/fixtures/journal-v1.jsonl', 'utf8');
const records = jsonLines(VERSION_1);
const { problem } = records[0];
const openAction = records.at(-1);
const run = (journal, given = problem, input = '') =>
  cli(['run', file('problem.json', given), '--journal', journal], input);

describe('killed at random moments, a run ends as an unbroken one does', () => {
  const shop = randomShop('logit', 3);
  const sales =
    (sd) =>
    ({ round, prices }) =>
      round === 5 ? { skip: true } : noisySales(shop, sd, round)(prices);
  const example1 = ({ prices: [price] }) => ({
    quantities: [1 / (4 * price ** 2)],
    profit: (price - 1) / (4 * price ** 2),
  });

  it.each([
    ['noisy', { ...shop.problem, noisy: true, maxRounds: 40 }, sales(0.1), isThorough ? 6 : 14],
    ['exact', shop.problem, sales(0), 2],
    ['opro', { ...BUILT_IN.get('example-1')().problem, maxRounds: 200 }, example1, isThorough ? 40 : 80],
  ])('%s', async (name, given, answer, stride) => {
    const random = seeded(name);
    const args = ['run', file(`${name}.json`, given), '--journal', file(`${name}.jsonl`)];
    const sent = [];
    let lives = 0;
    while (sent.at(-1)?.type !== 'result') {
      let left = 1 + Math.floor(stride * random());
      lives++;
      const { messages } = await converse(args, (action, child) => {
        if (--left === 0) setTimeout(() => child.kill('SIGKILL'), 4 * random());
        return left >= 0 ? answer(action) : undefined;
      });
      for (const message of messages) {
        if (message.round && message.round === sent.at(-1)?.round) expect(message).toEqual(sent.at(-1));
        else sent.push(message);
      }
    }
    const { actions, result } = playOut(learn(given), answer);
    expect(lives).toBeGreaterThan(2);
    expect(sent).toEqual([...actions, result]);
    expect(JSON.parse(cli(['replay', args[3], '--json']).stdout)).toMatchObject({
      rounds: result.rounds,
      firstDifference: null,
    });
  });
});

describe('a version 1 journal', () => {
  it('resumes with the open action unchanged, and learns from every round recorded', () => {
    const journal = file('v1.jsonl', VERSION_1);
    const { stdout, status } = run(journal, problem, '{"round":7,"quantities":[40,30]}\n');
    const [again, next, result] = jsonLines(stdout);
    expect([status, again, next.round, result.rounds]).toEqual([0, openAction, 8, 7]);
    // Its sales were made with elasticities of −2 and −3.
    expect(jsonLines(run(file('v1.jsonl', VERSION_1)).stdout)[1].elasticities).toEqual([
      expect.closeTo(-2, 0),
      expect.closeTo(-3, 0),
    ]);
  });

  it("replays, and names the rounds in which today's actions differ", () => {
    const report = JSON.parse(cli(['replay', file('v1.jsonl', VERSION_1), '--json']).stdout);
    expect(report).toMatchObject({ rounds: 6, firstDifference: 2 });
    expect(report.differences[0].recorded).toEqual(records[3].prices);
    expect(cli(['replay', file('v1.jsonl')]).stdout).toContain('first in round 2');
  });

  it('drops a torn last line with a notice', () => {
    const journal = file('torn.jsonl', `${VERSION_1}{"type":"observation","rou`);
    const { stdout, stderr } = run(journal);
    expect(jsonLines(stdout)[0]).toEqual(openAction);
    expect(stderr).toContain('line 15 was cut short');
    expect(recordsIn(journal).slice(1)).toEqual(records.slice(1));
  });

  it('keeps a whole last line that lacks its newline', () => {
    const journal = file('bare.jsonl', VERSION_1.trimEnd());
    run(journal, problem, '{"round":7,"skip":true}');
    expect(jsonLines(readFileSync(journal, 'utf8'))).toHaveLength(16);
  });

  it('takes edited limits and costs, from the next action on', () => {
    const edited = {
      ...problem,
      goods: [{ ...problem.goods[0], start: 4, min: 4, unitCost: 1.5 }, problem.goods[1]],
    };
    const journal = file('edited.jsonl', VERSION_1);
    const [again, next] = jsonLines(run(journal, edited, '{"round":7,"quantities":[40,30]}').stdout);
    expect(again).toEqual(openAction);
    expect(next.prices[0]).toBeGreaterThanOrEqual(4);
    expect(
      JSON.parse(cli(['replay', journal, '--json']).stdout).differences.map(({ round }) => round),
    ).not.toContain(8);
  });

  it.each([
    [
      'earlier damage',
      VERSION_1.replace('"round":2,"prices"', '"round":2,"pri'),
      problem,
      'line 4: not valid JSON',
    ],
    [
      'a missing line',
      VERSION_1.split('\n').toSpliced(4, 1).join('\n'),
      problem,
      'line 5: expected the observation of round 2',
    ],
    [
      'a bad observation',
      VERSION_1.replace('"quantities":[', '"quantities":[1,'),
      problem,
      'round 1: quantities has 3 entries',
    ],
    [
      'a newer format',
      VERSION_1.replace('"version":1', '"version":5'),
      problem,
      'format version 5, from a newer release',
    ],
    [
      'a different problem',
      `${VERSION_1}{"torn`,
      { ...problem, goods: problem.goods.toReversed() },
      'a different problem: the list of names has changed',
    ],
    ['some other file', 'my notes', problem, 'this is not a journal'],
  ])('refuses %s, and leaves the file as it was', (_, content, given, message) => {
    const journal = file('refused.jsonl', content);
    const { status, stdout, stderr } = run(journal, given);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toContain(message);
    expect(readFileSync(journal, 'utf8')).toBe(content);
  });

  it('refuses a second writer', async () => {
    const journal = file('busy.jsonl', VERSION_1);
    let second;
    await converse(['run', file('problem.json', problem), '--journal', journal], (_, child) => {
      second = run(journal);
      child.stdin.end();
    });
    expect([second.status, second.stdout]).toEqual([2, '']);
    expect(second.stderr).toContain('is writing to it');
    expect(run(journal).status).toBe(0);
  });
});

it.skipIf(process.platform === 'win32')(
  'stops clearly when it cannot write, having sent nothing that it did not record',
  () => {
    const journal = file('full.jsonl');
    const input = Array.from({ length: 200 }, (_, k) => `{"round":${k + 1},"skip":true}\n`).join('');
    const args = [process.execPath, MAIN, 'run', file('problem.json', problem), '--journal', journal];
    const { status, stdout, stderr } = spawnSync(
      'sh',
      ['-c', 'trap "" XFSZ; ulimit -f 2; exec "$@"', 'sh', ...args],
      { input, encoding: 'utf8' },
    );
    const last = jsonLines(stdout).at(-1);
    expect([status, last.type]).toEqual([1, 'action']);
    expect(stderr).toContain('cannot write the journal');
    expect([last.round, last.round + 1]).toContain(jsonLines(run(journal).stdout)[0].round);
  },
);
