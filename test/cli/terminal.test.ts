import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { MAIN, cli, converse, scratch } from '../support/cli.js';

const file = scratch();

it('shows its usage when given no command', () => {
  expect(cli([])).toMatchObject({ status: 2, stderr: expect.stringContaining('simulate') });
});

it('says nothing when its reader closes the pipe', () => {
  const { stdout, stderr } = spawnSync(
    'sh',
    ['-c', '"$0" "$1" simulate noisy-shop | head -1', process.execPath, MAIN],
    { encoding: 'utf8' },
  );
  expect([stdout.split('\n').length, stderr.includes('rror')]).toEqual([2, false]);
});

it('on Ctrl-C, keeps the journal and frees its lock', async () => {
  const journal = file('journal.jsonl');
  const { status, stderr } = await converse(
    ['run', 'examples/tea.json', '--journal', journal],
    (_, child) => void child.kill('SIGINT'),
  );
  expect([status, stderr, existsSync(journal), existsSync(`${journal}.lock`)]).toEqual([
    130,
    '',
    true,
    false,
  ]);
});

it("writes no escape codes of its own or of a user's", () => {
  const log = file('log.csv', 't,good,price,qty\n1,\x1b[31mred,2,3');
  const { stdout, stderr } = cli(['replay', log]);
  expect(stdout).toContain('red');
  expect(stdout + stderr).not.toContain('\x1b');
});
