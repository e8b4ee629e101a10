import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { MAIN, cli, converse, scratch, skipsPython } from '../support/cli.js';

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

/** Runs a command in a terminal, and types each answer once it is asked for. */
const IN_TERMINAL = `
import os, pty, sys
answers = sys.argv[1].split(',')
pid, terminal = pty.fork()
if pid == 0:
    os.execv(sys.argv[2], sys.argv[2:])
seen, asked = b'', 0
while True:
    try:
        chunk = os.read(terminal, 4096)
    except OSError:
        break
    if not chunk:
        break
    seen += chunk
    if seen.count(b'to stop: ') > asked and answers:
        asked = seen.count(b'to stop: ')
        os.write(terminal, answers.pop(0).encode() + b'\\n')
sys.stdout.buffer.write(seen)
sys.exit(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))`;

it.skipIf(skipsPython())('asks in a terminal what a log leaves open, a question at a time', () => {
  const log = file('unclear.csv', 'date,item,zork,price\n01/02/2026,tea,7,3');
  const typing = (answers) =>
    spawnSync('python3', ['-c', IN_TERMINAL, answers, process.execPath, MAIN, 'replay', log], {
      encoding: 'utf8',
      timeout: 60_000,
    });
  expect(typing('9,2,2')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(
      /01\/02\/2026 +tea[^]*2\. 2 Jan 2026[^]*give --dates mdy --quantity zork[^]*7 units.* from 2 Jan 2026/,
    ),
  });
  expect(typing('').status).toBe(2);
});
